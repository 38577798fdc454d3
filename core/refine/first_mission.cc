#include "core/refine/first_mission.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

#include "core/base/status_macros.h"
#include "core/partition/balanced.h"
#include "core/refine/team_shares.h"
#include "core/refine/tuning.h"
#include "core/refine/walk_cuts.h"
#include "core/tours/circuit.h"
#include "core/tours/split.h"
#include "core/transport/assemble.h"
#include "core/transport/stop_order.h"

namespace linecover {

namespace {

// Puts each of `tasks` that `visits` lacks after the visit that ends nearest to its start.
void AddMissing(const Problem& problem, std::span<const TaskId> tasks, std::vector<Visit>& visits) {
  std::vector<bool> present(tasks.size());
  for (const Visit visit : visits)
    present[std::ranges::lower_bound(tasks, TaskOf(visit)) - tasks.begin()] = true;
  for (size_t i = 0; i < tasks.size(); ++i) {
    if (present[i]) continue;
    const Visit visit = VisitOf(tasks[i], !problem.Allowed(VisitOf(tasks[i], false)));
    const Point start = problem.layout[problem.LinkOf(tasks[i]).tail(IsBackward(visit))];
    const auto nearest = std::ranges::min_element(visits, {}, [&](Visit other) {
      const Point end = problem.layout[problem.LinkOf(TaskOf(other)).head(IsBackward(other))];
      return std::abs(end.x - start.x) + std::abs(end.y - start.y);
    });
    visits.insert(nearest == visits.end() ? nearest : nearest + 1, visit);
  }
}

// Once tours are about as short as the way to the farthest task and back, more of them gain
// nothing.
int UsefulRobots(const Problem& problem, const TeamSpec& spec, Site depot, const Walk& walk) {
  if (spec.robot_count <= tuning::kFewRobots) return spec.robot_count;
  Distance farthest(1);
  for (const Site site : walk.sites)
    farthest = std::max(farthest, StraightDrive(problem, depot, site));
  return static_cast<int>(
      std::clamp<double>(tuning::kToursPerRadius * walk.weight().real() / farthest.real(),
                         tuning::kFewRobots, spec.robot_count));
}

// For more regions than can be routed. They come in the order of their cuts, so a run of them lies
// together. Each team takes its share of the work, and then the one that has least.
Assignment DealOut(const Problem& problem, const std::vector<RegionOutline>& regions,
                   const std::vector<Workload>& totals) {
  const Job& job = problem.job;
  const auto rate = [&](int team) {
    return job.teams[team].robot_count * job.teams[team].travel_speed_mps;
  };
  double work = 0;
  double rates = 0;
  for (const Workload& total : totals) work += total.weight.real();
  for (int team = 0; team < problem.team_count(); ++team) rates += job.Helps(team) ? rate(team) : 0;
  Assignment assignment(problem.team_count());
  std::vector<double> times(problem.team_count());
  for (int region = 0; region < std::ssize(regions); ++region) {
    std::tuple best(true, true, std::numeric_limits<double>::infinity(), 0);
    for (int team = 0; team < problem.team_count(); ++team) {
      if (!problem.CanStop(team, regions[region].depot) ||
          regions[region].energy > job.teams[team].range)
        continue;
      const bool full = times[team] >= work / rates;
      best = std::min(best, {!job.Helps(team), full, full ? times[team] : 0, team});
    }
    const int team = std::get<3>(best);
    assignment[team].push_back(region);
    times[team] += totals[region].weight.real() / rate(team);
  }
  return assignment;
}

}  // namespace

CutRegion RegionOfWalk(const Problem& problem, int team, Site depot, const Walk& walk,
                       std::span<const TaskId> tasks, const Context& context) {
  const Job& job = problem.job;
  const TeamSpec& spec = job.teams[team];
  const TourLimits limits = {.range = spec.range, .payload = job.payload};
  const auto measure = [&](std::vector<Visit> visits) {
    std::erase_if(visits,
                  [&](Visit visit) { return !std::ranges::binary_search(tasks, TaskOf(visit)); });
    if (visits.size() < tasks.size()) AddMissing(problem, tasks, visits);
    return MeasureCircuit(problem, depot, visits, spec.range);
  };
  const auto region = [&](std::vector<DraftTour> tours) {
    AssignRobots(spec, tours);
    return DraftRegion{depot, std::move(tours)};
  };
  if (!job.goal.rewards_balance()) return {region(UlusoySplit(measure(walk.Visits()), limits))};

  Random random(walk.strides.size());
  const auto cut = [&](int count) {
    const int most = static_cast<int>(walk.strides.size()) / tuning::kLeastStridesPerTour;
    return measure(CutIntoTours(problem, walk, depot, std::clamp(most, 1, count), random));
  };
  const int robots = UsefulRobots(problem, spec, depot, walk);
  const Circuit circuit = cut(robots);
  const int fewest = static_cast<int>(UlusoySplit(circuit, limits).size());
  if (fewest <= robots)
    return {region(BalancedSplit(circuit, robots, limits, tuning::kShrink, context))};

  const int count = (fewest + spec.robot_count - 1) / spec.robot_count * spec.robot_count;
  CutRegion result = {
      region(BalancedSplit(cut(count), spec.robot_count, limits, tuning::kShrink, context))};
  const double fill = circuit.CostOf(0, circuit.size()).energy.real() / spec.range.real() / robots;
  if (fill < 1 && !job.payload.limited())
    result.stretched = region(BalancedSplit(circuit, robots, {}, tuning::kShrink, context)).tours;
  return result;
}

absl::StatusOr<DraftRegion> BuildRegion(const Problem& problem, int team, Site depot,
                                        std::span<const TaskId> tasks, const Context& context) {
  // One circuit over everything may be the optimum, so it gets the whole network to travel on.
  const double detour = std::ssize(tasks) == problem.task_count() ? 1000 : tuning::kDetour;
  ASSIGN_OR_RETURN(const Walk walk, BuildWalk(problem, depot, tasks, detour, context));
  std::vector<TaskId> sorted(tasks.begin(), tasks.end());
  std::ranges::sort(sorted);
  return RegionOfWalk(problem, team, depot, walk, sorted, context).valid;
}

namespace {

absl::StatusOr<Mission> FromEvenRegions(const Problem& problem, const Shape& shape,
                                        const Context& context) {
  const Job& job = problem.job;
  Random random(shape.seed);
  // Regions fit the shortest range where they can, so that any team can take any of them.
  Energy range = Energy::Unlimited();
  for (int team = 0; team < problem.team_count(); ++team) {
    if (job.Helps(team)) range = std::min(range, job.teams[team].range);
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
                     .anchors = problem.has_detours() && job.depot_rule != DepotRule::kFixed};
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
  const bool many =
      regions.size() > (job.options.region_count ? tuning::kMostReassigned : tuning::kMostRouted);
  const Assignment assignment =
      many ? DealOut(problem, regions, totals)
           : RouteTeams(RoutingProblem::ByNearSearch(problem, depots, workloads, context),
                        tuning::kRoutingEffortPerTask * problem.task_count(), random, context);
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
    if (many) ShortenOrder(problem, team, itinerary.regions);
    ConnectRegions(problem, team, itinerary);
    ReassignRobots(problem, team, itinerary);
  });
  return mission;
}

// Whether the range has broken the shares into far more regions than their work needs, as it does
// on long, thin lines. The shares' sizes then say little of the teams' times.
bool IsSplintered(const Mission& mission, const Shape& shape) {
  double regions = 0;
  for (const DraftItinerary& itinerary : mission)
    regions += static_cast<double>(itinerary.regions.size());
  return regions > tuning::kSplinters * std::max<double>(shape.region_count, std::ssize(mission));
}

}  // namespace

absl::StatusOr<Starts> BuildStarts(const Problem& problem, const Shape& shape,
                                   const Context& context) {
  std::optional<Starts> shared;
  if (shape.extra_rounds) {
    ASSIGN_OR_RETURN(shared, ShareOut(problem, shape, context));
    if (!IsSplintered(shared.value().valid, shape)) return std::move(shared).value();
  }
  const absl::StatusOr<Mission> even = FromEvenRegions(problem, shape, context);
  if (shared && (!even.ok() || problem.job.goal.Prefers(Evaluate(problem, shared->valid),
                                                        Evaluate(problem, *even))))
    return *std::move(shared);
  RETURN_IF_ERROR(even.status());
  return Starts{*even, *even};
}

absl::StatusOr<Mission> BuildFirstMission(const Problem& problem, const Shape& shape,
                                          const Context& context) {
  ASSIGN_OR_RETURN(Starts starts, BuildStarts(problem, shape, context));
  return std::move(starts.valid);
}

}  // namespace linecover
