#include "core/mission/salvage.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/status_macros.h"
#include "core/model/reach.h"
#include "core/partition/balanced.h"
#include "core/refine/start.h"
#include "core/tours/split.h"
#include "core/transport/assemble.h"

namespace linecover {
namespace {

constexpr double kEnergyPerCover = 1.4;  // Typical of tours on streets.

double RoundEnergy(const Crew& crew) { return crew.robot_count * static_cast<double>(crew.range); }

class Salvager {
 public:
  Salvager(const Problem& problem, const Context& context)
      : problem_(problem),
        context_(context),
        visits_(2 * problem.job.network->edge_count(), kNone),
        placed_(problem.tasks.size()),
        orders_(problem.team_count()),
        loads_(problem.team_count()) {
    for (Visit visit = 0; visit < std::ssize(problem.services); ++visit) {
      if (!problem.Allowed(visit)) continue;
      const Leg& leg = problem.links[problem.tasks[TaskOf(visit)].link].legs[0];
      visits_[2 * leg.edge + (leg.backward != IsBackward(visit) ? 1 : 0)] = visit;
    }
  }

  absl::StatusOr<Mission> Run(const Plan& old) && {
    for (int team = 0; team < problem_.team_count(); ++team) {
      loads_[team].first = old.teams[team].robot_count > problem_.job.teams[team].robot_count;
      for (const int region : old.teams[team].regions) {
        RETURN_IF_ERROR(context_.Check());
        Keep(team, old.regions[region], old.teams[team].robot_count);
      }
    }
    RETURN_IF_ERROR(PlaceTheRest());
    return Assemble(problem_, std::move(stops_), orders_);
  }

 private:
  // The visits of an old tour that are still needed and within range.
  std::vector<Visit> VisitsOf(const Tour& tour, Site depot, Length range) {
    const auto workspace = problem_.workspaces.Borrow();
    DepotReach reach(problem_, depot, *workspace);
    std::vector<Visit> visits;
    for (const Step& step : tour.steps) {
      if (step.action != Action::kCover) continue;
      const Visit visit = visits_[2 * step.edge + (step.backward ? 1 : 0)];
      if (visit == kNone || !reach.Alone(TaskOf(visit), range)) continue;
      placed_[TaskOf(visit)] = true;
      visits.push_back(visit);
    }
    return visits;
  }

  void Keep(int team, const Region& region, int old_robot_count) {
    const Crew& crew = problem_.job.teams[team];
    Stop stop = {problem_.sites[region.depot], {}, old_robot_count == crew.robot_count};
    if (!problem_.CanStop(team, stop.depot)) return;
    for (const Tour& tour : region.tours) {
      if (tour.robot >= crew.robot_count) continue;
      const std::vector<Visit> visits = VisitsOf(tour, stop.depot, crew.range);
      const Circuit circuit = MeasureCircuit(problem_, stop.depot, visits, crew.range);
      std::vector<Route> routes;
      if (!visits.empty()) routes = {circuit.RouteOf(0, circuit.size())};
      if (routes.empty() || routes[0].cost.energy != tour.energy) stop.frozen = false;
      if (!routes.empty() && routes[0].cost.energy > crew.range) {
        routes = UlusoySplit(circuit, {.range = crew.range, .payload = problem_.job.payload});
      }
      for (Route& route : routes) {
        route.robot = tour.robot;
        stop.routes.push_back(std::move(route));
      }
    }
    if (stop.routes.empty()) return;
    if (stop.routes.size() != region.tours.size()) AssignRobots(problem_.job, crew, stop.routes);
    Add(team, std::move(stop));
  }

  void Add(int team, Stop stop) {
    loads_[team].second += StopSeconds(problem_.job, problem_.job.teams[team], stop);
    orders_[team].push_back(static_cast<int>(stops_.size()));
    stops_.push_back(std::move(stop));
  }

  // What is left, such as the tours of lost robots, gets new stops. These go to teams that have
  // lost none if they can: annealing moves work only between neighbours, so a team that is to help
  // another needs a stop among the other's streets.
  absl::Status PlaceTheRest() {
    LinkIds links;
    double energy = 0;
    for (TaskId task = 0; task < problem_.task_count(); ++task) {
      if (placed_[task]) continue;
      energy += kEnergyPerCover * static_cast<double>(problem_.LeastEnergy(task));
      const LinkId link = problem_.tasks[task].link;
      if (links.empty() || links.back() != link) links.push_back(link);
    }
    const double round =
        std::max(1.0, RoundEnergy(std::ranges::max(problem_.job.teams, {}, RoundEnergy)));
    std::vector<District> parts = {{.links = links}};
    SplitUpTo(problem_, static_cast<int>(std::min<double>(std::ceil(energy / round), kMaxRegions)),
              parts, context_);
    ASSIGN_OR_RETURN(
        const std::vector<District> districts,
        FitDistricts(problem_, std::move(parts), {.medoid_searches = kQuickMedoid}, context_));
    for (const District& district : districts) {
      int best = kNone;
      for (int team = 0; team < problem_.team_count(); ++team) {
        if (!problem_.CanStop(team, district.depot) ||
            problem_.job.teams[team].range < district.energy)
          continue;
        if (best == kNone || loads_[team] < loads_[best]) best = team;
      }
      std::vector<TaskId> tasks = TasksOf(problem_, district.links);
      std::erase_if(tasks, [&](TaskId task) { return placed_[task]; });
      ASSIGN_OR_RETURN(Stop stop, BuildStop(problem_, best, district.depot, tasks, context_));
      Add(best, std::move(stop));
    }
    return absl::OkStatus();
  }

  const Problem& problem_;
  const Context& context_;
  std::vector<Visit> visits_;  // For the first edge of each link, in each direction.
  std::vector<bool> placed_;
  std::vector<Stop> stops_;
  Orders orders_;
  // For each team, whether it has lost robots, and its seconds at its stops so far.
  std::vector<std::pair<bool, double>> loads_;
};

}  // namespace

std::vector<VertexId> SalvageVertices(const Plan& old) {
  std::vector<VertexId> vertices;
  for (const Region& region : old.regions) {
    vertices.push_back(region.depot);
    for (const Tour& tour : region.tours) {
      for (size_t i = 1; i < tour.steps.size(); ++i) {
        const Step& before = tour.steps[i - 1];
        if (before.action != tour.steps[i].action || before.edge == tour.steps[i].edge)
          vertices.push_back(before.to);
      }
    }
  }
  return vertices;
}

absl::StatusOr<Mission> Salvage(const Problem& problem, const Plan& old, const Context& context) {
  return Salvager(problem, context).Run(old);
}

}  // namespace linecover
