#include "core/mission/refined.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/mission/days_and_drops.h"
#include "core/mission/paper_method.h"
#include "core/mission/search_window.h"
#include "core/refine/annealing_run.h"
#include "core/refine/search.h"
#include "core/refine/team_shares.h"
#include "core/refine/tidy.h"
#include "core/refine/tuning.h"
#include "core/replan/placement.h"
#include "core/replan/salvage.h"
#include "core/transport/stop_order.h"

namespace linecover {
namespace {

int WorkingTeams(const Job& job) {
  return static_cast<int>(
      std::ranges::count_if(job.teams, [](const TeamSpec& spec) { return spec.robot_count > 0; }));
}

// The likeliest number of regions, given how many one round of tours needs.
int RegionCount(const Job& job, int round_count) {
  if (job.options.region_count) return *job.options.region_count;
  if (job.depot_rule != DepotRule::kFixed) return round_count;
  if (!job.goal.rewards_balance()) return 1;
  const int teams = WorkingTeams(job);
  return (static_cast<int>(job.depots.size()) + teams - 1) / teams * teams;
}

absl::StatusOr<Starts> StartsFrom(const Problem& problem, const Plan& plan,
                                  const Context& context) {
  ASSIGN_OR_RETURN(const Mission mission,
                   PlaceTheRest(problem, Salvage(problem, plan, context).mission, context));
  return Starts{mission, mission};
}

// How long a robot takes from the first base to the task that looks farthest, and back.
Seconds FarthestTour(const Problem& problem) {
  const Site base = problem.team_sites[0].base;
  const Task& farthest = *std::ranges::max_element(problem.tasks, {}, [&](const Task& task) {
    return StraightDrive(problem, base, problem.links[task.link].a);
  });
  const Site site = problem.links[farthest.link].a;
  const auto workspace = problem.workspaces.Borrow();
  workspace->out.From(problem.robots, problem.Leave(base));
  workspace->back.To(problem.robots, problem.Arrive(base));
  const Weight out = workspace->out(problem.Arrive(site)).weight;
  const Weight back =
      problem.robots.symmetric() ? out : workspace->back(problem.Leave(site)).weight;
  return out.finite() && back.finite() ? problem.job.teams[0].RobotTime(out + back) : kNever;
}

}  // namespace

double DefaultSeconds(const Problem& problem) {
  constexpr double kTasksPerSecond = 700;
  return std::clamp(problem.task_count() / kTasksPerSecond, 2.0, 60.0);
}

std::vector<Shape> ShapesFor(const Problem& problem, std::optional<Distance> postman,
                             bool by_shares) {
  const Job& job = problem.job;
  const int teams = WorkingTeams(job);
  const int count = RegionCount(job, RoundRegionCount(problem, postman));
  const bool shares = by_shares && CanShareOut(problem);
  std::vector<Shape> shapes;
  const auto add = [&](int extra_rounds, bool at_base, bool shared) {
    const int regions = count + extra_rounds * teams;
    if (regions < 1 || regions > kMaxRegions) return;
    shapes.push_back({regions, at_base, job.options.seed});
    if (shared) shapes.back().extra_rounds = extra_rounds;
  };
  add(0, false, shares);
  const bool fixed = job.depot_rule == DepotRule::kFixed;
  // The search gives each shape its own seed, and two cuts of a city can differ by a percent.
  if (!fixed) add(0, count <= teams, shares && count > teams);
  if (job.options.region_count || (fixed && !job.goal.rewards_balance())) return shapes;
  for (int i = 0; shares && i < 2; ++i) add(0, false, true);
  add(1, false, shares);
  if (!fixed) add(-1, false, shares);
  if (!job.goal.rewards_balance()) shapes.push_back({1, true, job.options.seed});
  return shapes;
}

absl::StatusOr<Plan> PlanRefined(PlannerCall& call) {
  if (call.job.drop_and_collect || call.job.has_shift())
    return PlanDaysAndDrops(call, nullptr, DefaultSeconds(*call.problem));
  const Problem& problem = *call.problem;
  SearchWindow window(call, DefaultSeconds(problem));

  const Shape first_shape = ShapesFor(problem, std::nullopt, true)[0];
  absl::StatusOr<Starts> first;
  const Plan* const earlier = window.earlier();
  RETURN_IF_ERROR(call.BoundBeside([&] {
    first = call.Timed("tours", [&] {
      return earlier != nullptr ? StartsFrom(problem, *earlier, call.context)
                                : BuildStarts(problem, first_shape, call.context);
    });
  }));
  RETURN_IF_ERROR(first.status());
  Incumbent best = window.MakeIncumbent();
  if (!best.Offer(std::move(first->valid)))
    return absl::InternalError("the first plan is not feasible");
  call.plan.first_plan_s = SecondsSince(call.start);
  if (problem.tasks.empty()) return window.Finish(best, true);

  // Without a search, the limit is no reason to leave these out.
  const Context limited = window.wanted() ? window.Limited() : window.context();
  Mission start = std::move(first->stretched);
  // Where tours have to share their ways out, as in valleys, fewer and even regions do better.
  std::vector<Shape> shapes =
      ShapesFor(problem, call.bounds.distance,
                best.score().mission < tuning::kSharesUpTo * call.bounds.mission);
  if (call.job.goal.rewards_balance() && call.job.HasUniformTeams() &&
      FarthestTour(problem) > best.score().mission) {
    for (Shape& shape : shapes) {
      if (std::exchange(shape.at_base, false)) shape.extra_rounds = shapes[0].extra_rounds;
    }
  }
  for (const Shape& shape : shapes) {
    // Any other shape waits for the search, unless it may be the optimum as it stands.
    const bool likelier =
        &shape == shapes.data() && !shape.extra_rounds &&
        (first_shape.extra_rounds ? problem.task_count() < tuning::kEvenStartTasks
                                  : shape.region_count != first_shape.region_count);
    if (best.proven() || earlier != nullptr || !(shape.at_base || likelier)) continue;
    absl::StatusOr<Mission> other =
        call.Timed("tours", [&] { return BuildFirstMission(problem, shape, limited); });
    if (!other.ok()) continue;
    // The search is not told of a shape at the base if it has no time for a race.
    if (best.Offer(*other) || likelier) start = *std::move(other);
  }
  if (best.proven() || !window.wanted() || limited.stopped()) return window.Finish(best, false);

  if (call.job.depot_rule == DepotRule::kFixed && shapes.size() == 1) shapes.clear();
  const bool converged = call.Timed("refine", [&] {
    const SearchSpace space(problem, limited);
    const auto build = [&](Shape shape, const Context& own) -> absl::StatusOr<Mission> {
      shape.hurried = true;
      ASSIGN_OR_RETURN(Starts starts, BuildStarts(problem, shape, own));
      return std::move(starts.stretched);
    };
    return !limited.stopped() &&
           Search(space, start, shapes, build, window.Left(), call.job.options.seed, best, limited);
  });
  return window.Finish(best, converged);
}

void RefineRegions(PlannerCall& call, std::vector<DraftRegion>& regions) {
  const Problem& problem = *call.problem;
  SearchWindow window(call, DefaultSeconds(problem));
  if (!window.wanted() || regions.empty()) return;
  const Context limited = window.Limited();
  const SearchSpace space(problem, limited);
  if (limited.stopped()) return;
  const Allowance left = window.Left();
  const int count = static_cast<int>(regions.size());
  const Allowance each =
      left *
      (1.0 / (left.timed() ? (count + limited.concurrency() - 1) / limited.concurrency() : count));
  // Teams may stand anywhere, so each region is annealed as the only one of a team that can stop
  // there.
  limited.ParallelFor(count, [&](int i) {
    int team = 0;
    while (!problem.CanStop(team, regions[i].depot)) ++team;
    Mission mission(problem.team_count());
    mission[team].regions = {regions[i]};
    Tidy(space, false, mission);
    const double tasks = CountLooseVisits(mission);
    Incumbent best(problem, {});
    best.Offer(mission);
    Anneal(space, mission,
           {.allowance = each.AtMost(1000 * tasks * tasks),
            .seed = call.job.options.seed + i,
            .tours_only = true},
           best, limited);
    regions[i] = best.mission()[team].regions[0];
  });
  call.plan.stop_reason =
      call.context.wrap_up.stop_requested() ? StopReason::kInterrupted : StopReason::kLimit;
}

}  // namespace linecover
