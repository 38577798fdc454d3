#include "core/mission/paper_method.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/base/status_macros.h"
#include "core/partition/balanced.h"
#include "core/partition/bgp.h"
#include "core/tours/baselines.h"
#include "core/tours/circuit.h"
#include "core/tours/split.h"

namespace linecover {
namespace {

constexpr int kThoroughPolish = 60;
constexpr int64_t kRoutingEffort = 20'000'000;

absl::StatusOr<std::vector<DraftTour>> PlanRegionTours(const Problem& problem, Method method,
                                                       const RegionOutline& region,
                                                       const Context& context) {
  const TeamSpec& spec = problem.job.teams[0];
  const TourLimits limits = {.range = spec.range, .payload = problem.job.payload};
  const std::vector<TaskId> tasks = TasksOf(problem, region.links);
  if (method == Method::kBgpPathScanning)
    return ScanPaths(problem, region.depot, tasks, limits, context);
  if (method == Method::kBgpMem)
    return MergeEmbedMerge(problem, region.depot, tasks, limits, context);
  ASSIGN_OR_RETURN(const Circuit circuit,
                   BuildCircuit(problem, region.depot, tasks, spec.range, 1, context));
  if (method == Method::kBgpUp) return UlusoySplit(circuit, limits);
  return BalancedSplit(circuit, spec.robot_count, limits, problem.job.tuning.beta, context);
}

}  // namespace

int RoundRegionCount(const Problem& problem, std::optional<Distance> postman) {
  constexpr double kTypicalPostman = 1.3;  // Against the length of the streets.
  constexpr double kSlack = 1.08;  // For getting out from the depots, and for uneven regions.
  double energy = 0;
  double length = 0;
  for (const TaskId task : Ids<TaskId>(problem.task_count())) {
    energy += problem.LeastEnergy(task).real();
    length += problem.LinkOf(task).length.real();
  }
  energy += (postman ? postman->real() : kTypicalPostman * length) - length;
  double round = 0;
  int teams = 0;
  for (const TeamSpec& spec : problem.job.teams) {
    round += spec.robot_count * std::max(1.0, spec.range.real());
    if (spec.robot_count > 0) ++teams;
  }
  const double rounds = std::max(1.0, std::ceil(kSlack * energy / std::max(1.0, round)));
  return static_cast<int>(std::min<double>(rounds * teams, kMaxRegions));
}

absl::StatusOr<std::vector<RegionOutline>> Partition(const Problem& problem, Method method,
                                                     const Context& context) {
  if (problem.tasks.empty()) return std::vector<RegionOutline>();
  const PlanOptions& options = problem.job.options;
  const std::vector<Site> fixed = FixedDepots(problem);
  std::vector<RegionOutline> regions;
  if (method == Method::kRefined) {
    Random random(options.seed);
    const int count =
        options.region_count.value_or(fixed.empty() ? RoundRegionCount(problem, std::nullopt) : 1);
    regions = BalancedRegions(problem, count, kThoroughPolish, random, context);
  } else {
    const int count = options.region_count.value_or(PaperRegionCount(problem));
    const std::vector<LinkIds> parts = method == Method::kKmedoidsBup
                                           ? KMedoids(problem, count, fixed, context)
                                           : BalancedGraphPartition(problem, count, fixed, context);
    for (size_t i = 0; i < parts.size(); ++i)
      regions.push_back({parts[i], fixed.empty() ? Site() : fixed[i]});
    if (!fixed.empty()) SplitUpTo(problem, options.region_count.value_or(0), regions, context);
  }
  const Fitting fitting = {.range = problem.job.teams[0].range,
                           .anchors = problem.job.turns.limits_u_turns() && fixed.empty()};
  return FitRegions(problem, std::move(regions), fitting, context);
}

absl::StatusOr<std::vector<DraftRegion>> PlanRegions(const Problem& problem, Method method,
                                                     std::span<const RegionOutline> regions,
                                                     const Context& context) {
  std::vector<absl::StatusOr<std::vector<DraftTour>>> tours(regions.size(),
                                                            std::vector<DraftTour>());
  // A far-flung region has the most streets around it to match over, so it starts first.
  std::vector<int> order(regions.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int i) { return -regions[i].energy; });
  context.ParallelFor(static_cast<int>(order.size()), [&](int job) {
    const int i = order[job];
    if (!context.stopped()) tours[i] = PlanRegionTours(problem, method, regions[i], context);
  });
  RETURN_IF_ERROR(context.Check());
  std::vector<DraftRegion> drafts;
  for (size_t i = 0; i < regions.size(); ++i) {
    RETURN_IF_ERROR(tours[i].status());
    drafts.push_back({regions[i].depot, *std::move(tours[i])});
    AssignRobots(problem.job.teams[0], drafts.back().tours);
  }
  return drafts;
}

absl::StatusOr<Assignment> RouteBetween(const Problem& problem, std::span<const Site> depots,
                                        std::span<const std::vector<Workload>> workloads,
                                        const Context& context) {
  const RoutingProblem routing = RoutingProblem::BySearch(
      problem, depots,
      [&](int /*team*/, int region) { return std::optional(std::span(workloads[region])); },
      context);
  Random random(problem.job.options.seed);
  Assignment assignment = RouteTeams(routing, kRoutingEffort, random, context);
  RETURN_IF_ERROR(context.Check());
  for (int team = 0; team < problem.team_count(); ++team) {
    std::ranges::stable_sort(assignment[team], {},
                             [&](int region) { return problem.StopRank(team, depots[region]); });
  }
  return assignment;
}

}  // namespace linecover
