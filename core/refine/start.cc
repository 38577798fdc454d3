#include "core/refine/start.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "core/partition/balanced.h"
#include "core/tours/circuit.h"
#include "core/tours/split.h"
#include "core/transport/assemble.h"

namespace linecover {
namespace {

constexpr int kPolishRounds = 2;
constexpr double kDetour = 0.15;
constexpr double kShrink = 0.99;
constexpr double kTimePerWork = 1.35;  // Typical of tours on streets.
constexpr int64_t kRoutingEffortPerTask = 100;

}  // namespace

absl::StatusOr<Stop> BuildStop(const Problem& problem, int team, Site depot,
                               std::span<const TaskId> tasks, const Context& context) {
  const Job& job = problem.job;
  const Crew& crew = job.teams[team];
  const TourLimits limits = {.range = crew.range, .payload = job.payload};
  // One circuit over everything may be the optimum, so it gets the whole network to travel on.
  const double detour = std::ssize(tasks) == problem.task_count() ? 1000 : kDetour;
  ASSIGN_OR_RETURN(const Circuit circuit,
                   BuildCircuit(problem, depot, tasks, crew.range, detour, context));
  Stop stop = {depot, job.objective == Objective::kTotalDistance
                          ? UlusoySplit(circuit, limits)
                          : BalancedSplit(circuit, crew.robot_count, limits, kShrink, context)};
  AssignRobots(job, crew, stop.routes);
  return stop;
}

absl::StatusOr<Mission> BuildStart(const Problem& problem, const Shape& shape,
                                   const Context& context) {
  const Job& job = problem.job;
  Random random(shape.seed);
  // Regions fit the shortest range where they can, so that any team can take any of them.
  Length range = kUnlimited;
  for (const Crew& crew : job.teams) {
    if (crew.robot_count > 0) range = std::min(range, crew.range);
  }
  std::vector<District> parts;
  if (!problem.tasks.empty())
    parts = BalancedDistricts(problem, shape.region_count, kPolishRounds, random, context);
  for (District& part : parts) {
    const Site base = problem.stations[0].base;
    if (shape.at_base && part.depot == kNone && problem.IsDepot(base)) part.depot = base;
  }
  Fitting fitting = {.range = range,
                     .medoid_searches = kQuickMedoid,
                     .anchors = !problem.robots.symmetric() && job.depot_rule != DepotRule::kFixed};
  absl::StatusOr<std::vector<District>> fitted = FitDistricts(problem, parts, fitting, context);
  if (!fitted.ok() && !job.HasUniformTeams()) {
    fitting.range = kUnlimited;
    fitted = FitDistricts(problem, parts, fitting, context);
  }
  ASSIGN_OR_RETURN(const std::vector<District> districts, std::move(fitted));

  std::vector<Site> depots;
  std::vector<int64_t> works;
  for (const District& district : districts) {
    depots.push_back(district.depot);
    works.push_back(WorkOf(problem, district.links));
  }
  const auto stay_s = [&](int team, int stop) {
    const Crew& crew = job.teams[team];
    if (districts[stop].energy > crew.range) return RoutingProblem::kForbiddenS;
    return job.setup_s + kTimePerWork * crew.RobotSeconds(works[stop]) / crew.robot_count;
  };
  const RoutingProblem routing = RoutingProblem::ByNearSearch(problem, depots, stay_s, context);
  const Orders orders =
      RouteTeams(routing, kRoutingEffortPerTask * problem.task_count(), random, context);
  RETURN_IF_ERROR(context.Check());

  std::vector<int> teams(districts.size());
  for (int team = 0; team < problem.team_count(); ++team) {
    for (const int stop : orders[team]) teams[stop] = team;
  }
  std::vector<absl::StatusOr<Stop>> stops(districts.size());
  context.ParallelFor(static_cast<int>(districts.size()), [&](int i) {
    if (!context.stopped())
      stops[i] =
          BuildStop(problem, teams[i], depots[i], TasksOf(problem, districts[i].links), context);
  });
  RETURN_IF_ERROR(context.Check());
  for (const absl::StatusOr<Stop>& stop : stops) RETURN_IF_ERROR(stop.status());
  Mission mission(problem.team_count());
  context.ParallelFor(problem.team_count(), [&](int team) {
    Journey& journey = mission[team];
    for (const int stop : orders[team]) AddStop(*std::move(stops[stop]), journey.stops);
    for (Stop& stop : journey.stops) AssignRobots(job, job.teams[team], stop.routes);
    journey.drive = MeasureDrive(problem, team, journey.stops);
  });
  return mission;
}

}  // namespace linecover
