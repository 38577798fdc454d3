#include "clients/cli/commands/delivery.h"

#include "clients/cli/print/json.h"
#include "clients/cli/print/status_rows.h"
#include "clients/cli/print/summary.h"
#include "clients/cli/print/text.h"

namespace linecover::cli {

absl::Status Deliver(const v1::Plan& plan, const Invocation& run, const std::string& rows) {
  run.console.Alert(BaseAlert(plan.base_warning()));
  run.console.Say(Summarise(plan) + rows);
  if (!run.connection.is_private()) run.console.Say(Row("Plan id", Printable(plan.id())));
  run.console.SayJson(ToJson(plan));
  if (plan.provisional())
    run.console.Warn("warning: this is the best plan so far; its search goes on\n");
  run.console.Warn(RequestWarnings(plan.warnings()) + SkippedWarning(plan));
  return run.connection.ExportPlan(plan.id());
}

absl::Status DeliverStatus(const absl::StatusOr<v1::PlanStatus>& status, const Invocation& run) {
  RETURN_IF_ERROR(status.status());
  run.console.Say(StatusRows(*status));
  run.console.SayJson(
      JsonObject({{"plan_id", JsonString(status->id())}, {"status", ToJson(*status)}}));
  return absl::OkStatus();
}

absl::Status CheckDetach(const Settings& settings) {
  if (!settings.plans.detach) return absl::OkStatus();
  if (settings.server.address.empty())
    return UsageError("--detach needs --server: a private server ends with the command");
  if (settings.validate_only)
    return UsageError("--validate-only makes no plan for --detach to queue");
  if (settings.outputs.files.empty()) return absl::OkStatus();
  return UsageError("--detach has no plan yet for --out to write; give --out to linecover wait");
}

}  // namespace linecover::cli
