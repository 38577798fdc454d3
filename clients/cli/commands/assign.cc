#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/later_stage.h"

namespace linecover::cli {

absl::Status RunAssign(const Invocation& run) { return RunLaterStage(&Client::AssignTeams, run); }

}  // namespace linecover::cli
