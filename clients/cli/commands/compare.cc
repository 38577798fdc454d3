#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/comparison.h"
#include "clients/cli/commands/requests.h"
#include "clients/cli/commands/review.h"
#include "clients/cli/print/summary.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunCompare(const Invocation& run) {
  const bool writes = !run.settings.outputs.files.empty();
  if (writes && !run.settings.compare.target_s && !run.settings.compare.target_days) {
    return UsageError("--out writes the plan of the smallest fleet that meets --target");
  }
  ASSIGN_OR_RETURN(const std::vector<FleetSize> fleets, FleetsOf(run.settings.compare));
  ASSIGN_OR_RETURN(const v1::PlanMissionRequest request, RequestOnMap(run));
  std::optional<double> target_s = run.settings.compare.target_s;
  std::optional<double> shift_s;
  if (request.fleet().has_shift_s()) shift_s = request.fleet().shift_s();
  if (const std::optional<int>& days = run.settings.compare.target_days) {
    if (target_s || !shift_s)
      return UsageError("--target-days needs --shift, and takes the place of --target");
    target_s = *days * *shift_s;
  }
  // The largest comes last, and its refusal must not wait for all the others.
  ASSIGN_OR_RETURN(const v1::Review review, Review(WithFleet(request, fleets.back()), run));
  run.console.Alert(BaseAlert(review.base_warning()));
  run.console.Warn(RequestWarnings(review.warnings()));
  bool alerted = review.has_base_warning();
  RETURN_IF_ERROR(RefuseFaults(review));

  Comparison comparison(target_s, shift_s, !run.connection.is_private());
  run.console.Say(comparison.Heading());
  for (size_t i = 0; i < fleets.size() && !run.connection.interrupted(); ++i) {
    ASSIGN_OR_RETURN(const v1::Plan plan,
                     run.connection.Search(WithFleet(request, fleets[i]),
                                           absl::StrCat("Fleet ", i + 1, "/", fleets.size())));
    if (plan.has_base_warning() && !std::exchange(alerted, true)) {
      run.console.Alert(BaseAlert(plan.base_warning()));
    }
    run.console.Say(comparison.Add(fleets[i], plan));
    if (run.connection.is_private() && plan.id() != comparison.chosen_plan_id()) {
      v1::DeletePlanRequest unwanted;  // Or the server's memory would grow with each fleet.
      unwanted.set_plan_id(plan.id());
      RETURN_IF_ERROR(run.connection.client().DeletePlan(unwanted));
    }
  }
  run.console.Say(comparison.Verdict(fleets.size()));
  run.console.SayJson(comparison.Json(fleets.size()));
  run.console.Warn(comparison.skipped_warning());
  if (writes && comparison.chosen_plan_id().empty()) {
    return absl::FailedPreconditionError("no fleet met the target, so there is no plan to write");
  }
  return run.connection.ExportPlan(comparison.chosen_plan_id());
}

}  // namespace linecover::cli
