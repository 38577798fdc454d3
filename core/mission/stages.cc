#include "core/mission/stages.h"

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

constexpr int kPolishRounds = 60;
constexpr int64_t kRoutingEffort = 20'000'000;

absl::StatusOr<std::vector<Route>> PlanRoutes(const Problem& problem, Method method,
                                              const District& district, const Context& context) {
  const Crew& crew = problem.job.teams[0];
  const TourLimits limits = {.range = crew.range, .payload = problem.job.payload};
  const std::vector<TaskId> tasks = TasksOf(problem, district.links);
  if (method == Method::kBgpPathScanning)
    return ScanPaths(problem, district.depot, tasks, limits, context);
  if (method == Method::kBgpMem)
    return MergeEmbedMerge(problem, district.depot, tasks, limits, context);
  ASSIGN_OR_RETURN(const Circuit circuit,
                   BuildCircuit(problem, district.depot, tasks, crew.range, 1, context));
  if (method == Method::kBgpUp) return UlusoySplit(circuit, limits);
  return BalancedSplit(circuit, crew.robot_count, limits, problem.job.tuning.beta, context);
}

}  // namespace

int RoundRegionCount(const Problem& problem, std::optional<Length> postman) {
  constexpr double kTypicalPostman = 1.3;  // Against the length of the streets.
  constexpr double kSlack = 1.08;  // For getting out from the depots, and for uneven regions.
  double energy = 0;
  double length = 0;
  for (TaskId task = 0; task < problem.task_count(); ++task) {
    energy += static_cast<double>(problem.LeastEnergy(task));
    length += static_cast<double>(problem.links[problem.tasks[task].link].length);
  }
  energy += (postman ? static_cast<double>(*postman) : kTypicalPostman * length) - length;
  double round = 0;
  int teams = 0;
  for (const Crew& crew : problem.job.teams) {
    round += crew.robot_count * static_cast<double>(std::max<Length>(1, crew.range));
    if (crew.robot_count > 0) ++teams;
  }
  const double rounds = std::max(1.0, std::ceil(kSlack * energy / round));
  return static_cast<int>(std::min<double>(rounds * teams, kMaxRegions));
}

absl::StatusOr<std::vector<District>> Partition(const Problem& problem, Method method,
                                                const Context& context) {
  if (problem.tasks.empty()) return std::vector<District>();
  const PlanOptions& options = problem.job.options;
  const std::vector<Site> fixed = FixedDepots(problem);
  std::vector<District> districts;
  if (method == Method::kRefined) {
    Random random(options.seed);
    const int count =
        options.region_count.value_or(fixed.empty() ? RoundRegionCount(problem, std::nullopt) : 1);
    districts = BalancedDistricts(problem, count, kPolishRounds, random, context);
  } else {
    const int count = options.region_count.value_or(PaperRegionCount(problem));
    const std::vector<LinkIds> parts = method == Method::kKmedoidsBup
                                           ? KMedoids(problem, count, fixed, context)
                                           : BalancedGraphPartition(problem, count, fixed, context);
    for (size_t i = 0; i < parts.size(); ++i)
      districts.push_back({parts[i], fixed.empty() ? kNone : fixed[i]});
    if (!fixed.empty()) SplitUpTo(problem, options.region_count.value_or(0), districts, context);
  }
  return FitDistricts(problem, std::move(districts), {.range = problem.job.teams[0].range},
                      context);
}

absl::StatusOr<std::vector<Stop>> PlanStops(const Problem& problem, Method method,
                                            std::span<const District> districts,
                                            const Context& context) {
  std::vector<absl::StatusOr<std::vector<Route>>> routes(districts.size(), std::vector<Route>());
  // A far-flung district has the most streets around it to match over, so it starts first.
  std::vector<int> order(districts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int i) { return -districts[i].energy; });
  context.ParallelFor(static_cast<int>(order.size()), [&](int job) {
    const int i = order[job];
    if (!context.stopped()) routes[i] = PlanRoutes(problem, method, districts[i], context);
  });
  RETURN_IF_ERROR(context.Check());
  std::vector<Stop> stops;
  for (size_t i = 0; i < districts.size(); ++i) {
    RETURN_IF_ERROR(routes[i].status());
    stops.push_back({districts[i].depot, *std::move(routes[i])});
    AssignRobots(problem.job, problem.job.teams[0], stops.back().routes);
  }
  return stops;
}

absl::StatusOr<Orders> RouteBetween(const Problem& problem, std::span<const Site> depots,
                                    std::span<const double> stays_s, const Context& context) {
  const RoutingProblem routing = RoutingProblem::BySearch(
      problem, depots, [&](int /*team*/, int stop) { return stays_s[stop]; }, context);
  Random random(problem.job.options.seed);
  Orders orders = RouteTeams(routing, kRoutingEffort, random, context);
  RETURN_IF_ERROR(context.Check());
  return orders;
}

}  // namespace linecover
