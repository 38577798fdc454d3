#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/delivery.h"
#include "clients/cli/commands/requests.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunGetPlan(const Invocation& run) {
  ASSIGN_OR_RETURN(const auto request, RequestOnStored<v1::GetPlanRequest>(run));
  ASSIGN_OR_RETURN(const v1::Plan plan, run.connection.client().GetPlan(request));
  return Deliver(plan, run);
}

}  // namespace linecover::cli
