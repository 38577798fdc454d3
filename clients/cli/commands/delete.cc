#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/requests.h"

namespace linecover::cli {

absl::Status RunDeletePlan(const Invocation& run) { return RunDelete(&Client::DeletePlan, run); }

}  // namespace linecover::cli
