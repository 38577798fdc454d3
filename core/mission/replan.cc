#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/mission/planner.h"
#include "core/mission/refined.h"
#include "core/mission/remainder.h"
#include "core/mission/salvage.h"
#include "core/mission/search_window.h"
#include "core/refine/cool.h"
#include "core/refine/search.h"
#include "core/refine/upkeep.h"

namespace linecover {
namespace {

// A plan that changes more has to be better by this share to be preferred.
constexpr double kWorthAChange = 0.01;
// Of the search, for mending only the stops that were touched.
constexpr double kMendingShare = 0.15;

double DefaultSeconds(const Problem& problem) {
  constexpr double kTasksPerSecond = 5000;
  return std::clamp(problem.task_count() / kTasksPerSecond, 0.9, 20.0);
}

bool HasLostRobots(const Situation& situation) {
  return std::ranges::any_of(situation.teams,
                             [](const TeamState& team) { return team.lost_robot_count > 0; });
}

bool IsWorthAChange(const Job& job, const Score& changed, const Score& kept) {
  const auto value = [&](const Score& score) {
    return job.objective == Objective::kMissionTime ? score.mission_s
                                                    : static_cast<double>(score.distance());
  };
  return value(changed) < (1 - kWorthAChange) * value(kept);
}

// The fleet and the depots are not the caller's words this time, so their faults are the
// situation's.
absl::Status Reword(const absl::Status& status) {
  std::vector<Fault> faults = FaultsOf(status);
  for (Fault& fault : faults) {
    if (!absl::StartsWith(fault.field, "fleet.") && !absl::StartsWith(fault.field, "depots"))
      continue;
    fault = {"situation", "leaves no plan: " + fault.field + ": " + fault.description};
  }
  return faults.empty() ? status : ToStatus(faults);
}

}  // namespace

// Three plans are made, each changing more than the last: the old tours with only what they need to
// be valid, those with the touched stops annealed, and a search over everything.
absl::StatusOr<Plan> ReplanMission(const Plan& old, const Situation& situation,
                                   const PlanOptions& options, const Context& context) {
  if (old.stage != Stage::kComplete) {
    return absl::FailedPreconditionError(
        "only a complete plan can be re-planned; assign its teams first");
  }
  std::vector<Fault> faults;
  Remainder remainder = FindRemainder(old, situation, faults);
  if (options.method != Method::kRefined)
    faults.push_back({"options.method", "only the refined method re-plans"});
  if (options.region_count)
    faults.push_back({"options.region_count", "a re-plan starts from the old regions"});
  remainder.request.options = options;
  if (!options.objective) remainder.request.options.objective = old.request.options.objective;
  PlannerCall call(old.network, remainder.request, std::move(remainder.done), context);
  call.faults.insert(call.faults.begin(), faults.begin(), faults.end());
  RETURN_IF_ERROR(Reword(call.Prepare(SalvageVertices(old))));

  const Problem& problem = *call.problem;
  SearchWindow window(call, DefaultSeconds(problem));
  const Context limited = window.Limited();
  absl::StatusOr<Mission> salvaged;
  absl::Status bounded;
  std::optional<Atlas> atlas;
  context.ParallelFor(2, [&](int job) {
    if (job == 0) {
      salvaged = call.Timed("tours", [&] { return Salvage(problem, old, context); });
      bounded = call.Bound(AllTasks(problem));
    } else if (window.wanted() && !problem.tasks.empty()) {
      atlas.emplace(problem, limited);
    }
  });
  RETURN_IF_ERROR(Reword(salvaged.status()));
  RETURN_IF_ERROR(bounded);
  Incumbent kept = window.MakeIncumbent();
  if (!kept.Offer(*salvaged)) return absl::InternalError("the salvaged plan is not feasible");
  call.plan.first_plan_s = SecondsSince(call.start);
  if (!atlas || limited.stopped() || kept.proven()) return window.Finish(kept, false);

  const Clock::time_point begin = Clock::now();
  Meter meter(window.Left());
  const double loose = CountLooseVisits(*salvaged);
  // The loss of a robot shifts work between teams, which no mending of single stops does.
  if (loose > 0 && loose < problem.task_count() && !HasLostRobots(situation)) {
    Incumbent mended = kept.Fork();
    const CoolOptions mending = {
        .allowance = (meter.Left() * kMendingShare).AtMost(1000 * loose * loose),
        .seed = options.seed,
        .lanes = LanesFor(meter.Left(), context),
        .tours_only = true};
    meter.Add(Cool(*atlas, *salvaged, mending, mended, limited));
    if (!mended.empty() && IsWorthAChange(call.job, mended.score(), kept.score())) kept = mended;
  }
  Incumbent searched = kept;
  const bool converged = Search(*atlas, kept.mission(), ShapesFor(call), meter.Left(), options.seed,
                                searched, limited);
  call.AddTiming("refine", SecondsSince(begin));
  return window.Finish(IsWorthAChange(call.job, searched.score(), kept.score()) ? searched : kept,
                       converged);
}

}  // namespace linecover
