#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/mission/best_so_far.h"
#include "core/mission/planner.h"
#include "core/mission/solve.h"
#include "core/replan/fleet_state.h"
#include "core/replan/old_orders.h"
#include "core/replan/remainder.h"
#include "core/replan/salvage.h"
#include "core/routes/first_routes.h"

namespace linecover {
namespace {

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

// Takes the better of going on as before, and of a search that starts from there.
class Replanner {
 public:
  // `walkable` is whether the steps of `rest` follow on from each other.
  Replanner(const Plan& old, Plan rest, bool walkable, PlannerCall& call)
      : old_(old), rest_(std::move(rest)), call_(call), tries_going_on_(walkable) {}

  absl::StatusOr<Plan> Run() && {
    call_.followed = &rest_;
    call_.kept = &old_;
    call_.amend = [this](Plan& plan) { ReportChanges(rest_, plan); };
    ASSIGN_OR_RETURN(Plan plan, Choose());
    call_.amend(plan);
    return OrEarlier(call_.job, call_.context.best_so_far, std::move(plan), kWorthAChange);
  }

 private:
  absl::StatusOr<Plan> Choose() {
    while (true) {
      StartFrom(rest_, call_.job);
      RETURN_IF_ERROR(call_.Prepare(SalvageVertices(rest_)));
      const std::vector<std::pair<int, int>> stranded = call_.job.routed
                                                            ? FindStrandedVehicles(*call_.problem)
                                                            : FindStranded(*call_.problem, rest_);
      if (stranded.empty()) return SearchFromTheRest();
      // The planner's own way back is the fastest, where the old one may take less energy.
      if (std::optional<Plan> plan = GoingOn()) return *std::move(plan);
      for (const auto& [team, number] : stranded) {
        rest_.teams[team].start.value().robots[number].status = RobotStatus::kStranded;
      }
      tries_going_on_ = false;
    }
  }

  // The rest of the old plan, if the fleet can still carry it out and it leaves nothing undone.
  std::optional<Plan> GoingOn() {
    Plan plan = call_.plan;
    // Only the search tells what routes have to leave out.
    const std::span<const SkippedEdge> left_out =
        call_.job.routed ? old_.skipped : std::span<const SkippedEdge>();
    if (!tries_going_on_ || !GoOn(*call_.problem, rest_, left_out, plan)) return std::nullopt;
    // The bounds are for the problem's tasks, and a robot that is out may reach more.
    const bool bounded = !call_.job.routed && plan.skipped.size() == call_.problem->skipped.size();
    if (!call_.Conclude(plan, bounded ? call_.bounds : Bounds()).ok()) return std::nullopt;
    return plan;
  }

  absl::StatusOr<Plan> SearchFromTheRest() {
    Plan blank = call_.plan;  // The call's plan goes into the result.
    ASSIGN_OR_RETURN(Plan plan, Solve(call_, &rest_, HasFleetChanged()));
    // The old routes could win only by skipping less.
    if (call_.job.routed && plan.skipped.empty()) return plan;
    call_.plan = std::move(blank);
    return Pick(std::move(plan), GoingOn());
  }

  Plan Pick(Plan plan, std::optional<Plan> going_on) const {
    if (!going_on || Beats(plan, *going_on)) return plan;

    const bool as_good =
        !call_.job.goal.Prefers(ScoreOf(call_.job, plan), ScoreOf(call_.job, *going_on));
    going_on->stop_reason = plan.stop_reason == StopReason::kOptimal && !as_good
                                ? StopReason::kConverged
                                : plan.stop_reason;
    going_on->first_plan_s = plan.first_plan_s;
    going_on->timings = std::move(plan.timings);
    return *std::move(going_on);
  }

  bool Beats(const Plan& plan, const Plan& going_on) const {
    // Routes that still hold have come through the search as they are.
    if (call_.job.routed) return plan.metrics.skipped_length <= going_on.metrics.skipped_length;
    const double longest_wait_s =
        std::max(call_.job.teams[0].max_wait.count(), going_on.metrics.longest_wait_s);
    return plan.skipped.size() <= going_on.skipped.size() &&
           plan.metrics.longest_wait_s <= longest_wait_s + 1e-6 &&
           plan.metrics.mission_time_s <= going_on.metrics.mission_time_s &&
           IsBetter(call_.job, plan, going_on, kWorthAChange);
  }

  // Whether some team has more or fewer robots than before, or cannot get where it was going.
  bool HasFleetChanged() const {
    for (int team = 0; team < call_.problem->team_count(); ++team) {
      if (call_.job.teams[team].robot_count != old_.teams[team].robot_count ||
          call_.problem->team_sites[team].cut_off != StateAtStart(old_.teams[team]).cut_off) {
        return true;
      }
    }
    return false;
  }

  const Plan& old_;
  Plan rest_;
  PlannerCall& call_;
  bool tries_going_on_;
};

}  // namespace

absl::StatusOr<Plan> ReplanMission(const Plan& old, const Situation& situation,
                                   const PlanOptions& options, const Context& context) {
  if (old.stage != Stage::kComplete) {
    return absl::FailedPreconditionError(
        "only a complete plan can be re-planned; assign its teams first");
  }
  RETURN_IF_ERROR(RequireSound(old));
  const Clock::time_point begin = Clock::now();
  std::vector<Fault> faults;
  Remainder remainder = FindRemainder(old, situation, context, faults);
  if (options.method != Method::kRefined) {
    faults.push_back({"options.method", "only the refined method re-plans"});
  }
  if (options.region_count) {
    faults.push_back({"options.region_count", "a re-plan starts from the old regions"});
  }
  remainder.request.options = options;
  if (!options.objective) remainder.request.options.objective = old.request.options.objective;
  if (!options.territory) remainder.request.options.territory = old.request.options.territory;

  PlannerCall call(old.network, remainder.request, std::move(remainder.rest.done), context,
                   NetworkOrigin::kPlan, begin);
  call.faults.insert(call.faults.begin(), faults.begin(), faults.end());
  std::ranges::move(remainder.rest.warnings, std::back_inserter(call.plan.warnings));
  RETURN_IF_ERROR(Reword(ToStatus(call.faults)));
  absl::StatusOr<Plan> plan =
      Replanner(old, std::move(remainder.rest), !situation.only_reported, call).Run();
  if (!plan.ok()) return Reword(plan.status());
  return plan;
}

}  // namespace linecover
