#include "core/refine/first_mission.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/status_macros.h"
#include "core/partition/balanced.h"
#include "core/refine/tuning.h"
#include "core/tours/circuit.h"
#include "core/tours/split.h"
#include "core/transport/assemble.h"

namespace linecover {

absl::StatusOr<DraftRegion> BuildRegion(const Problem& problem, int team, Site depot,
                                        std::span<const TaskId> tasks, const Context& context) {
  const Job& job = problem.job;
  const TeamSpec& spec = job.teams[team];
  const TourLimits limits = {.range = spec.range, .payload = job.payload};
  // One circuit over everything may be the optimum, so it gets the whole network to travel on.
  const double detour = std::ssize(tasks) == problem.task_count() ? 1000 : tuning::kDetour;
  ASSIGN_OR_RETURN(const Circuit circuit,
                   BuildCircuit(problem, depot, tasks, spec.range, detour, context));
  DraftRegion region = {
      depot, job.goal.rewards_balance()
                 ? BalancedSplit(circuit, spec.robot_count, limits, tuning::kShrink, context)
                 : UlusoySplit(circuit, limits)};
  AssignRobots(spec, region.tours);
  return region;
}

absl::StatusOr<Mission> BuildFirstMission(const Problem& problem, const Shape& shape,
                                          const Context& context) {
  const Job& job = problem.job;
  Random random(shape.seed);
  // Regions fit the shortest range where they can, so that any team can take any of them.
  Energy range = Energy::Unlimited();
  for (const TeamSpec& spec : job.teams) {
    if (spec.robot_count > 0) range = std::min(range, spec.range);
  }
  std::vector<RegionOutline> parts;
  if (!problem.tasks.empty())
    parts = BalancedRegions(problem, shape.region_count, tuning::kPolishRounds, random, context);
  for (RegionOutline& part : parts) {
    const Site base = problem.team_sites[0].base;
    if (shape.at_base && part.depot == kNone && problem.IsDepot(base)) part.depot = base;
  }
  Fitting fitting = {.range = range,
                     .medoid_searches = kQuickMedoid,
                     .anchors = !problem.robots.symmetric() && job.depot_rule != DepotRule::kFixed};
  absl::StatusOr<std::vector<RegionOutline>> fitted = FitRegions(problem, parts, fitting, context);
  if (!fitted.ok() && !job.HasUniformTeams()) {
    fitting.range = Energy::Unlimited();
    fitted = FitRegions(problem, parts, fitting, context);
  }
  ASSIGN_OR_RETURN(const std::vector<RegionOutline> regions, std::move(fitted));

  std::vector<Site> depots;
  std::vector<Workload> totals;
  for (const RegionOutline& region : regions) {
    depots.push_back(region.depot);
    const int64_t weight =
        std::llround(kTypicalTourPerCover * WorkOf(problem, region.links).real());
    totals.push_back({Weight(weight), Energy(weight)});
  }
  Workload each;
  const auto workloads = [&](int team, int region) -> std::optional<std::span<const Workload>> {
    const TeamSpec& spec = job.teams[team];
    if (regions[region].energy > spec.range) return std::nullopt;
    each = {totals[region].weight / spec.robot_count, totals[region].energy / spec.robot_count, 1};
    return std::span(&each, 1);
  };
  const RoutingProblem routing = RoutingProblem::ByNearSearch(problem, depots, workloads, context);
  const Assignment assignment =
      RouteTeams(routing, tuning::kRoutingEffortPerTask * problem.task_count(), random, context);
  RETURN_IF_ERROR(context.Check());

  std::vector<int> teams(regions.size());
  for (int team = 0; team < problem.team_count(); ++team) {
    for (const int region : assignment[team]) teams[region] = team;
  }
  std::vector<absl::StatusOr<DraftRegion>> drafts(regions.size());
  context.ParallelFor(static_cast<int>(regions.size()), [&](int i) {
    if (context.stopped()) return;
    drafts[i] =
        BuildRegion(problem, teams[i], depots[i], TasksOf(problem, regions[i].links), context);
  });
  RETURN_IF_ERROR(context.Check());
  for (const absl::StatusOr<DraftRegion>& draft : drafts) RETURN_IF_ERROR(draft.status());

  Mission mission(problem.team_count());
  context.ParallelFor(problem.team_count(), [&](int team) {
    DraftItinerary& itinerary = mission[team];
    for (const int region : assignment[team])
      AddRegion(*std::move(drafts[region]), itinerary.regions);
    ConnectRegions(problem, team, itinerary);
    ReassignRobots(problem, team, itinerary);
  });
  return mission;
}

}  // namespace linecover
