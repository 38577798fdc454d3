#include "clients/cli/commands/delivery.h"

#include "clients/cli/print/json.h"
#include "clients/cli/print/summary.h"
#include "clients/cli/print/text.h"

namespace linecover::cli {

absl::Status Deliver(const v1::Plan& plan, const Invocation& run) {
  run.console.Alert(BaseAlert(plan.base_warning()));
  run.console.Say(Summarise(plan));
  if (!run.connection.is_private()) run.console.Say(Row("Plan id", Printable(plan.id())));
  run.console.SayJson(ToJson(plan));
  run.console.Warn(RequestWarnings(plan.warnings()) + SkippedWarning(plan));
  return run.connection.ExportPlan(plan.id());
}

}  // namespace linecover::cli
