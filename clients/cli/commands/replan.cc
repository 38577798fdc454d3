#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/delivery.h"
#include "clients/cli/commands/requests.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunReplan(const Invocation& run) {
  ASSIGN_OR_RETURN(auto request, RequestOnStored<v1::ReplanMissionRequest>(run));
  *request.mutable_situation() = run.settings.situation;
  *request.mutable_options() = run.settings.request.request.options();
  return PlanAndDeliver(&Client::ReplanMission, request, run);
}

}  // namespace linecover::cli
