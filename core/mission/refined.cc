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
#include "core/refine/tidy.h"
#include "core/transport/assemble.h"

namespace linecover {
namespace {

// What bgp-bup would return.
absl::StatusOr<Mission> PaperMission(const Problem& problem, const Context& context) {
  ASSIGN_OR_RETURN(const std::vector<RegionOutline> outlines,
                   Partition(problem, Method::kBgpBup, context));
  ASSIGN_OR_RETURN(std::vector<DraftRegion> regions,
                   PlanRegions(problem, Method::kBgpBup, outlines, context));
  std::vector<Site> depots;
  std::vector<std::vector<Workload>> workloads;
  for (const DraftRegion& region : regions) {
    depots.push_back(region.depot);
    workloads.push_back(WorkloadsOf(problem.job.teams[0], region));
  }
  ASSIGN_OR_RETURN(const Assignment assignment, RouteBetween(problem, depots, workloads, context));
  return Assemble(problem, std::move(regions), assignment);
}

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

}  // namespace

double DefaultSeconds(const Problem& problem) {
  constexpr double kTasksPerSecond = 700;
  return std::clamp(problem.task_count() / kTasksPerSecond, 2.0, 60.0);
}

std::vector<Shape> ShapesFor(const Problem& problem, const Bounds& bounds) {
  const Job& job = problem.job;
  const int teams = WorkingTeams(job);
  const int count = RegionCount(job, RoundRegionCount(problem, bounds.distance));
  std::vector<Shape> shapes;
  const auto add = [&](int regions, bool at_base) {
    if (regions < 1 || regions > kMaxRegions) return;
    shapes.push_back({regions, at_base, job.options.seed});
  };
  add(count, false);
  const bool fixed = job.depot_rule == DepotRule::kFixed;
  // The search gives each shape its own seed, and two cuts of a city can differ by a percent.
  if (!fixed) add(count, count <= teams);
  if (job.options.region_count || (fixed && !job.goal.rewards_balance())) return shapes;
  add(count + teams, false);
  if (!fixed) add(count - teams, false);
  if (!job.goal.rewards_balance()) add(1, true);
  return shapes;
}

absl::StatusOr<Plan> PlanRefined(PlannerCall& call) {
  if (call.job.drop_and_collect || call.job.has_shift())
    return PlanDaysAndDrops(call, nullptr, DefaultSeconds(*call.problem));
  const Problem& problem = *call.problem;
  const Context& context = call.context;
  SearchWindow window(call, DefaultSeconds(problem));

  const Shape first_shape = {RegionCount(call.job, RoundRegionCount(problem, std::nullopt)), false,
                             call.job.options.seed};
  absl::StatusOr<Mission> start;
  RETURN_IF_ERROR(call.BoundBeside([&] {
    start = call.Timed("tours", [&] { return BuildFirstMission(problem, first_shape, context); });
  }));
  RETURN_IF_ERROR(start.status());
  Incumbent best = window.MakeIncumbent();
  if (!best.Offer(*start)) return absl::InternalError("the first plan is not feasible");
  call.plan.first_plan_s = SecondsSince(call.start);
  if (problem.tasks.empty()) return window.Finish(best, true);

  std::vector<Shape> shapes = ShapesFor(problem, call.bounds);
  for (const Shape& shape : shapes) {
    // Any other shape waits for the search, unless it may be the optimum as it stands.
    const bool likeliest = &shape == shapes.data();
    if (best.proven() ||
        !(shape.at_base || (likeliest && shape.region_count != first_shape.region_count)))
      continue;
    absl::StatusOr<Mission> other =
        call.Timed("tours", [&] { return BuildFirstMission(problem, shape, window.context()); });
    if (other.ok()) best.Offer(*other);
    if (other.ok() && likeliest) start = std::move(other);
  }
  if (best.proven()) return window.Finish(best, false);

  const Context limited = window.Limited();
  const Clock::time_point begin = Clock::now();
  std::optional<SearchSpace> space;
  context.ParallelFor(2, [&](int job) {
    if (job == 0 && window.wanted()) space.emplace(problem, limited);
    if (job == 1 && call.job.HasUniformTeams()) {
      absl::StatusOr<Mission> paper = PaperMission(problem, window.context());
      if (paper.ok()) best.Offer(*std::move(paper));
    }
  });
  call.AddTiming("refine", SecondsSince(begin));
  if (!space || limited.stopped()) return window.Finish(best, false);

  if (call.job.depot_rule == DepotRule::kFixed && shapes.size() == 1) shapes.clear();
  const bool converged = call.Timed("refine", [&] {
    const auto build = [&](const Shape& shape, const Context& own) {
      return BuildFirstMission(problem, shape, own);
    };
    return Search(*space, *start, shapes, build, window.Left(), call.job.options.seed, best,
                  limited);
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
