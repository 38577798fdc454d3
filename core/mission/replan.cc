#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/mission/best_so_far.h"
#include "core/mission/by_priority.h"
#include "core/mission/days_and_drops.h"
#include "core/mission/planner.h"
#include "core/mission/refined.h"
#include "core/mission/search_window.h"
#include "core/refine/annealing_run.h"
#include "core/refine/search.h"
#include "core/refine/tidy.h"
#include "core/replan/fleet_state.h"
#include "core/replan/old_orders.h"
#include "core/replan/open_salvage.h"
#include "core/replan/placement.h"
#include "core/replan/remainder.h"
#include "core/replan/salvage.h"

namespace linecover {
namespace {

// A plan that changes more has to be better by this share to be preferred.
constexpr double kWorthAChange = 0.01;
// Of the search, for mending only the regions that were touched.
constexpr double kMendingShare = 0.15;

double DefaultReplanSeconds(const Problem& problem) {
  constexpr double kTasksPerSecond = 5000;
  return std::clamp(problem.task_count() / kTasksPerSecond, 0.9, 20.0);
}

bool IsWorthAChange(const Goal& goal, const Score& changed, const Score& kept) {
  return goal.Value(changed) < (1 - kWorthAChange) * goal.Value(kept);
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

// Four plans are made, each changing more than the last: going on as before, the old tours with
// only what they need to be valid, those with the touched regions annealed, and a search over
// everything. With days, drop and collect or priorities there are two: going on, and one planned
// anew.
class Replanner {
 public:
  Replanner(const Plan& old, Plan rest, PlannerCall& call)
      : old_(old), rest_(std::move(rest)), call_(call) {}

  absl::StatusOr<Plan> Run() && {
    call_.followed = &rest_;
    call_.amend = [this](Plan& plan) { ReportChanges(rest_, plan); };
    ASSIGN_OR_RETURN(Plan plan, Choose());
    call_.amend(plan);
    return OrEarlier(call_.job.goal, call_.context.best_so_far, std::move(plan), kWorthAChange);
  }

 private:
  absl::StatusOr<Plan> Choose() {
    while (true) {
      StartFrom(rest_, call_.job);
      RETURN_IF_ERROR(call_.Prepare(SalvageVertices(rest_)));
      const Job& job = call_.job;
      Salvaged salvaged = call_.Timed("tours", [&] {
        return job.drop_and_collect ? Salvaged{{}, FindStranded(*call_.problem)}
                                    : Salvage(*call_.problem, rest_, call_.context);
      });
      RETURN_IF_ERROR(call_.context.Check());
      if (salvaged.stranded.empty()) {
        const bool plain = !job.drop_and_collect && !job.has_shift() && job.priorities.empty();
        return plain ? Improve(std::move(salvaged.mission)) : PlanAnew();
      }

      // The planner's own way back is the fastest, where the old one may take less energy.
      if (std::optional<Plan> plan = GoingOn()) return *std::move(plan);
      for (const auto& [team, number] : salvaged.stranded) {
        rest_.teams[team].start.value().robots[number].status = RobotStatus::kStranded;
      }
      tries_going_on_ = false;
    }
  }

  // The rest of the old plan, if the fleet can still carry it out and it leaves nothing undone.
  std::optional<Plan> GoingOn() {
    Plan plan = call_.plan;
    if (!tries_going_on_ || !GoOn(*call_.problem, rest_, plan)) return std::nullopt;
    // The bounds are for the problem's tasks, and a robot that is out may reach more.
    const bool bounded = plan.skipped.size() == call_.problem->skipped.size();
    if (!call_.Conclude(plan, bounded ? call_.bounds : Bounds()).ok()) return std::nullopt;
    return plan;
  }

  absl::StatusOr<Plan> Improve(Mission salvaged) {
    const Problem& problem = *call_.problem;
    SearchWindow window(call_, DefaultReplanSeconds(problem));
    const Context limited = window.Limited();
    absl::StatusOr<Mission> valid;
    absl::Status bounded;
    std::optional<Plan> going_on;
    std::optional<SearchSpace> space;
    call_.context.ParallelFor(2, [&](int job) {
      if (job == 0) {
        valid = call_.Timed(
            "tours", [&] { return PlaceTheRest(problem, std::move(salvaged), call_.context); });
        bounded = call_.Bound(AllTasks(problem));
        going_on = GoingOn();
      } else if (window.wanted() && !problem.tasks.empty()) {
        space.emplace(problem, limited);
      }
    });
    RETURN_IF_ERROR(valid.status());
    RETURN_IF_ERROR(bounded);

    Incumbent best = window.MakeIncumbent();
    if (!best.Offer(*std::move(valid)))
      return absl::InternalError("the salvaged plan is not feasible");
    call_.plan.first_plan_s = SecondsSince(call_.start);
    bool converged = false;
    if (space && !limited.stopped() && !best.proven()) {
      converged =
          call_.Timed("refine", [&] { return Refine(*space, window.Left(), best, limited); });
    }
    ASSIGN_OR_RETURN(Plan plan, window.Finish(best, converged));
    return Pick(std::move(plan), std::move(going_on));
  }

  absl::StatusOr<Plan> PlanAnew() {
    const double default_s = DefaultReplanSeconds(*call_.problem);
    // The call's plan goes into the result.
    Plan blank = call_.plan;
    ASSIGN_OR_RETURN(Plan plan, call_.job.priorities.empty()
                                    ? PlanDaysAndDrops(call_, &rest_, default_s)
                                    : PlanByPriority(call_, &rest_, default_s));
    call_.plan = std::move(blank);
    return Pick(std::move(plan), GoingOn());
  }

  Plan Pick(Plan plan, std::optional<Plan> going_on) const {
    if (!going_on || Beats(plan, *going_on)) return plan;

    const bool as_good = !call_.job.goal.Prefers(ScoreOf(plan), ScoreOf(*going_on));
    going_on->stop_reason = plan.stop_reason == StopReason::kOptimal && !as_good
                                ? StopReason::kConverged
                                : plan.stop_reason;
    going_on->first_plan_s = plan.first_plan_s;
    going_on->timings = std::move(plan.timings);
    return *std::move(going_on);
  }

  bool Beats(const Plan& plan, const Plan& going_on) const {
    const double longest_wait_s =
        std::max(call_.job.teams[0].max_wait.count(), going_on.metrics.longest_wait_s);
    return plan.skipped.size() <= going_on.skipped.size() && KeepsPriorities(plan, going_on) &&
           plan.metrics.longest_wait_s <= longest_wait_s + 1e-6 &&
           plan.metrics.mission_time_s <= going_on.metrics.mission_time_s &&
           IsWorthAChange(call_.job.goal, ScoreOf(plan), ScoreOf(going_on));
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

  // Returns whether the search converged.
  bool Refine(const SearchSpace& space, Allowance allowance, Incumbent& best,
              const Context& context) {
    const Problem& problem = space.problem();
    const Goal& goal = problem.job.goal;
    const uint64_t seed = problem.job.options.seed;
    const Mission salvaged = best.mission();
    const auto build = [&](const Shape& shape, const Context& own) {
      return ShareOutAnew(problem, salvaged, call_.bounds, shape, own);
    };

    Meter meter(allowance);
    Mission start = salvaged;
    const double loose = CountLooseVisits(salvaged);
    if (HasFleetChanged()) {
      // That shifts work between teams, which no mending of single regions does.
      if (goal.rewards_balance()) start = build({.seed = seed}, context).value_or(salvaged);
    } else if (loose > 0 && loose < problem.task_count()) {
      Incumbent mended = best.Fork();
      const AnnealOptions mending = {
          .allowance = (meter.Left() * kMendingShare).AtMost(1000 * loose * loose),
          .seed = seed,
          .workers = WorkersFor(meter.Left(), context),
          .tours_only = true};
      meter.Add(Anneal(space, salvaged, mending, mended, context));
      if (!mended.empty() && IsWorthAChange(goal, mended.score(), best.score())) best = mended;
      start = best.mission();
    }
    Incumbent searched = best;
    const bool converged = Search(space, start, ShapesFor(problem, call_.bounds.distance), build,
                                  meter.Left(), seed, searched, context);
    if (IsWorthAChange(goal, searched.score(), best.score())) best = std::move(searched);
    return converged;
  }

  const Plan& old_;
  Plan rest_;
  PlannerCall& call_;
  bool tries_going_on_ = true;
};

}  // namespace

absl::StatusOr<Plan> ReplanMission(const Plan& old, const Situation& situation,
                                   const PlanOptions& options, const Context& context) {
  if (old.stage != Stage::kComplete) {
    return absl::FailedPreconditionError(
        "only a complete plan can be re-planned; assign its teams first");
  }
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

  PlannerCall call(old.network, remainder.request, std::move(remainder.rest.done), context, begin);
  call.faults.insert(call.faults.begin(), faults.begin(), faults.end());
  std::ranges::move(remainder.rest.warnings, std::back_inserter(call.plan.warnings));
  RETURN_IF_ERROR(Reword(ToStatus(call.faults)));
  absl::StatusOr<Plan> plan = Replanner(old, std::move(remainder.rest), call).Run();
  if (!plan.ok()) return Reword(plan.status());
  return plan;
}

}  // namespace linecover
