#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/later_stage.h"

namespace linecover::cli {

absl::Status RunTours(const Invocation& run) { return RunLaterStage(&Client::PlanTours, run); }

}  // namespace linecover::cli
