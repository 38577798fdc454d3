#include "core/mission/refined.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/mission/search_window.h"
#include "core/mission/stages.h"
#include "core/refine/cool.h"
#include "core/refine/search.h"
#include "core/refine/upkeep.h"
#include "core/transport/assemble.h"

namespace linecover {
namespace {

double DefaultSeconds(const Problem& problem) {
  constexpr double kTasksPerSecond = 700;
  return std::clamp(problem.task_count() / kTasksPerSecond, 2.0, 60.0);
}

// What bgp-bup would return.
absl::StatusOr<Mission> PaperMission(const Problem& problem, const Context& context) {
  ASSIGN_OR_RETURN(const std::vector<District> districts,
                   Partition(problem, Method::kBgpBup, context));
  ASSIGN_OR_RETURN(std::vector<Stop> stops,
                   PlanStops(problem, Method::kBgpBup, districts, context));
  std::vector<Site> depots;
  std::vector<double> stays_s;
  for (const Stop& stop : stops) {
    depots.push_back(stop.depot);
    stays_s.push_back(StopSeconds(problem.job, problem.job.teams[0], stop));
  }
  ASSIGN_OR_RETURN(const Orders orders, RouteBetween(problem, depots, stays_s, context));
  return Assemble(problem, std::move(stops), orders);
}

int WorkingTeams(const Job& job) {
  return static_cast<int>(
      std::ranges::count_if(job.teams, [](const Crew& crew) { return crew.robot_count > 0; }));
}

// The likeliest number of regions, given how many one round of tours needs.
int RegionCount(const Job& job, int round_count) {
  if (job.options.region_count) return *job.options.region_count;
  if (job.depot_rule != DepotRule::kFixed) return round_count;
  if (job.objective == Objective::kTotalDistance) return 1;
  const int teams = WorkingTeams(job);
  return (static_cast<int>(job.depots.size()) + teams - 1) / teams * teams;
}

}  // namespace

std::vector<Shape> ShapesFor(const PlannerCall& call) {
  const Job& job = call.job;
  const int teams = WorkingTeams(job);
  const int count = RegionCount(job, RoundRegionCount(*call.problem, call.bounds.distance));
  std::vector<Shape> shapes;
  const auto add = [&](int regions, bool at_base) {
    if (regions < 1 || regions > kMaxRegions) return;
    shapes.push_back({regions, at_base, job.options.seed});
  };
  add(count, false);
  const bool fixed = job.depot_rule == DepotRule::kFixed;
  // The search gives each shape its own seed, and two cuts of a city can differ by a percent.
  if (!fixed) add(count, count <= teams);
  if (job.options.region_count || (fixed && job.objective == Objective::kTotalDistance))
    return shapes;
  add(count + teams, false);
  if (!fixed) add(count - teams, false);
  if (job.objective == Objective::kTotalDistance) add(1, true);
  return shapes;
}

absl::StatusOr<Plan> PlanRefined(PlannerCall& call) {
  const Problem& problem = *call.problem;
  const Context& context = call.context;
  SearchWindow window(call, DefaultSeconds(problem));

  const Shape first_shape = {RegionCount(call.job, RoundRegionCount(problem, std::nullopt)), false,
                             call.job.options.seed};
  absl::StatusOr<Mission> start;
  RETURN_IF_ERROR(call.BoundBeside([&] {
    start = call.Timed("tours", [&] { return BuildStart(problem, first_shape, context); });
  }));
  RETURN_IF_ERROR(start.status());
  Incumbent best = window.MakeIncumbent();
  if (!best.Offer(*start)) return absl::InternalError("the first plan is not feasible");
  call.plan.first_plan_s = SecondsSince(call.start);
  if (problem.tasks.empty()) return window.Finish(best, true);

  std::vector<Shape> shapes = ShapesFor(call);
  for (const Shape& shape : shapes) {
    // Any other shape waits for the search, unless it may be the optimum as it stands.
    const bool likeliest = &shape == shapes.data();
    if (best.proven() ||
        !(shape.at_base || (likeliest && shape.region_count != first_shape.region_count)))
      continue;
    absl::StatusOr<Mission> other =
        call.Timed("tours", [&] { return BuildStart(problem, shape, window.context()); });
    if (other.ok()) best.Offer(*other);
    if (other.ok() && likeliest) start = std::move(other);
  }
  if (best.proven()) return window.Finish(best, false);

  const Context limited = window.Limited();
  const Clock::time_point begin = Clock::now();
  std::optional<Atlas> atlas;
  context.ParallelFor(2, [&](int job) {
    if (job == 0 && window.wanted()) atlas.emplace(problem, limited);
    if (job == 1 && call.job.HasUniformTeams()) {
      absl::StatusOr<Mission> paper = PaperMission(problem, window.context());
      if (paper.ok()) best.Offer(*std::move(paper));
    }
  });
  call.AddTiming("refine", SecondsSince(begin));
  if (!atlas || limited.stopped()) return window.Finish(best, false);

  if (call.job.depot_rule == DepotRule::kFixed && shapes.size() == 1) shapes.clear();
  const bool converged = call.Timed("refine", [&] {
    return Search(*atlas, *start, shapes, window.Left(), call.job.options.seed, best, limited);
  });
  return window.Finish(best, converged);
}

void RefineStops(PlannerCall& call, std::vector<Stop>& stops) {
  const Problem& problem = *call.problem;
  SearchWindow window(call, DefaultSeconds(problem));
  if (!window.wanted() || stops.empty()) return;
  const Context limited = window.Limited();
  const Atlas atlas(problem, limited);
  if (limited.stopped()) return;
  const Allowance left = window.Left();
  const int count = static_cast<int>(stops.size());
  const Allowance each =
      left *
      (1.0 / (left.timed() ? (count + limited.concurrency() - 1) / limited.concurrency() : count));
  // Teams may stand anywhere, so each stop is annealed as the only one of a team that can make it.
  limited.ParallelFor(count, [&](int i) {
    int team = 0;
    while (!problem.CanStop(team, stops[i].depot)) ++team;
    Mission mission(problem.team_count());
    mission[team].stops = {stops[i]};
    Tidy(atlas, false, mission);
    const double tasks = CountLooseVisits(mission);
    Incumbent best(problem, {});
    best.Offer(mission);
    Cool(atlas, mission,
         {.allowance = each.AtMost(1000 * tasks * tasks),
          .seed = call.job.options.seed + i,
          .tours_only = true},
         best, limited);
    stops[i] = best.mission()[team].stops[0];
  });
  call.plan.stop_reason =
      call.context.wrap_up.stop_requested() ? StopReason::kInterrupted : StopReason::kLimit;
}

}  // namespace linecover
