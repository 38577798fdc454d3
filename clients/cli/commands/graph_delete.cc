#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/requests.h"

namespace linecover::cli {

absl::Status RunDeleteGraph(const Invocation& run) { return RunDelete(&Client::DeleteGraph, run); }

}  // namespace linecover::cli
