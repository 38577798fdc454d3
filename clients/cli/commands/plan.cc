#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/delivery.h"
#include "clients/cli/commands/requests.h"
#include "clients/cli/commands/review.h"
#include "clients/cli/print/json.h"
#include "clients/cli/print/summary.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

absl::Status Validate(v1::PlanMissionRequest request, const Invocation& run) {
  request.set_view(v1::PLAN_VIEW_FULL);
  ASSIGN_OR_RETURN(const v1::Review review, Review(request, run));
  run.console.Alert(BaseAlert(review.base_warning()));
  run.console.Warn(RequestWarnings(review.warnings()));
  run.console.SayJson(ToJson(review));
  RETURN_IF_ERROR(RefuseFaults(review));
  run.console.Say(Summarise(review));
  return absl::OkStatus();
}

}  // namespace

absl::Status RunPlan(const Invocation& run) {
  if (run.settings.validate_only && !run.settings.outputs.files.empty()) {
    return UsageError("--validate-only makes no plan for --out to write");
  }
  RETURN_IF_ERROR(CheckDetach(run.settings));
  ASSIGN_OR_RETURN(const v1::PlanMissionRequest request, RequestOnMap(run));
  RETURN_IF_ERROR(CheckPartExists(run.settings.outputs, request.fleet()));
  if (run.settings.validate_only) return Validate(run.settings.plans.Tagged(request), run);
  if (run.settings.plans.detach) {
    const auto job = run.settings.plans.Tagged(WithRequestOf<v1::StartMissionRequest>(request));
    return DeliverStatus(run.connection.client().StartMission(job), run);
  }
  ASSIGN_OR_RETURN(const v1::Plan plan, run.connection.Search(request, "Planning"));
  return Deliver(plan, run);
}

}  // namespace linecover::cli
