#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/delivery.h"
#include "clients/cli/commands/requests.h"
#include "clients/cli/print/status_rows.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunWait(const Invocation& run) {
  ASSIGN_OR_RETURN(const auto request, RequestOnStored<v1::WatchPlanRequest>(run));
  run.console.status().Show("Waiting");
  ASSIGN_OR_RETURN(const v1::PlanStatus status,
                   run.connection.client().WatchPlan(request, [&](const v1::PlanStatus& now) {
                     run.console.status().SetDetail(Describe(now));
                   }));
  run.console.status().Hide();
  if (status.has_error()) {
    return {static_cast<absl::StatusCode>(status.error().code()),
            status.error().message() +
                (status.has_plan() ? "\nlinecover get has the best plan that it saved" : "")};
  }
  if (!status.has_plan()) return absl::CancelledError("it was cancelled before it had a plan");
  if (status.state() == v1::PLAN_STATE_CANCELLED)
    run.console.Warn("warning: it was cancelled, and this is the best plan that it had\n");
  v1::GetPlanRequest wanted;
  wanted.set_plan_id(status.id());
  ASSIGN_OR_RETURN(const v1::Plan plan, run.connection.client().GetPlan(wanted));
  return Deliver(plan, run);
}

}  // namespace linecover::cli
