#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/delivery.h"
#include "clients/cli/commands/requests.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunCancel(const Invocation& run) {
  ASSIGN_OR_RETURN(const auto request, RequestOnStored<v1::CancelPlanRequest>(run));
  RETURN_IF_ERROR(run.connection.client().CancelPlan(request).status());
  v1::WatchPlanRequest watch;
  watch.set_plan_id(request.plan_id());
  run.console.status().Show("Cancelling");
  const absl::StatusOr<v1::PlanStatus> status = run.connection.client().WatchPlan(watch, nullptr);
  run.console.status().Hide();
  return DeliverStatus(status, run);
}

}  // namespace linecover::cli
