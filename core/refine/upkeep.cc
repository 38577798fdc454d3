#include "core/refine/upkeep.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/transport/routing.h"

namespace linecover {

void Tidy(const Atlas& atlas, bool keep_footholds, Mission& mission) {
  const Job& job = atlas.problem().job;
  for (int team = 0; team < std::ssize(mission); ++team) {
    Journey& journey = mission[team];
    std::vector<Stop> stops;
    for (Stop& stop : journey.stops) {
      std::erase_if(stop.routes, [](const Route& route) { return route.visits.empty(); });
      const bool is_last_chance = stops.empty() && &stop == &journey.stops.back();
      if (stop.routes.empty() &&
          !(keep_footholds && (is_last_chance || job.depot_rule == DepotRule::kFixed)))
        continue;
      AddStop(std::move(stop), stops);
    }
    const Crew& crew = job.teams[team];
    for (Stop& stop : stops) {
      const auto busy = [&](const Route& route) {
        return std::ranges::count(stop.routes, route.robot, &Route::robot) > 1;
      };
      if (std::ranges::none_of(stop.routes, busy)) continue;
      Stop other = stop;
      AssignRobots(job, crew, other.routes);
      if (StopSeconds(job, crew, other) < StopSeconds(job, crew, stop)) stop = std::move(other);
    }
    journey.stops = std::move(stops);
    journey.drive = atlas.Drive(team, journey.stops);
  }
}

int CountLooseVisits(const Mission& mission) {
  size_t count = 0;
  for (const Journey& journey : mission) {
    for (const Stop& stop : journey.stops) {
      for (const Route& route : stop.routes) count += stop.frozen ? 0 : route.visits.size();
    }
  }
  return static_cast<int>(count);
}

void AddEmptyRoutes(const Problem& problem, int spares, Mission& mission) {
  for (int team = 0; team < problem.team_count(); ++team) {
    const Crew& crew = problem.job.teams[team];
    for (Stop& stop : mission[team].stops) {
      if (stop.frozen) continue;
      std::vector<Shift> shifts(crew.robot_count);
      bool near_limit = false;
      for (const Route& route : stop.routes) {
        shifts[route.robot].Add(route.cost.time);
        near_limit |= route.cost.energy > crew.range / 2 || route.load > problem.job.payload / 2;
      }
      const auto add = [&](int robot) {
        stop.routes.push_back({.visits = {}, .cost = {}, .robot = robot});
      };
      if (problem.job.objective == Objective::kMissionTime || stop.routes.empty()) {
        for (int robot = 0; robot < crew.robot_count; ++robot) {
          if (shifts[robot].tours == 0) add(robot);
        }
      }
      for (int i = 0; near_limit && i < spares; ++i) {
        add(static_cast<int>(std::ranges::min_element(shifts, {}, &Shift::time) - shifts.begin()));
      }
    }
  }
}

int64_t Reroute(const Atlas& atlas, double softness, Mission& mission, const Context& context) {
  const Problem& problem = atlas.problem();
  const Job& job = problem.job;
  std::vector<Stop> stops;
  std::vector<Site> depots;
  std::vector<int> owners;
  std::vector<double> stays_s;
  Orders orders(mission.size());
  for (int team = 0; team < problem.team_count(); ++team) {
    for (Stop& stop : mission[team].stops) {
      orders[team].push_back(static_cast<int>(stops.size()));
      depots.push_back(stop.depot);
      owners.push_back(team);
      stays_s.push_back(StopSeconds(job, job.teams[team], stop));
      stops.push_back(std::move(stop));
    }
  }
  const auto measure = [&](Site from, std::span<const Site> to, std::span<Length> lengths) {
    for (size_t i = 0; i < to.size(); ++i) lengths[i] = atlas.Drive(from, to[i]);
  };
  const auto stay_s = [&](int team, int stop) {
    if (!job.teams[team].WorksLike(job.teams[owners[stop]])) return RoutingProblem::kForbiddenS;
    return stays_s[stop];
  };
  const RoutingProblem routing(problem, depots, measure, stay_s, context);
  const double softness_s = job.teams[0].RobotSeconds(std::llround(softness));
  const int64_t tried = context.stopped() ? 0 : ImproveOrders(routing, softness_s, orders, context);
  for (int team = 0; team < problem.team_count(); ++team) {
    mission[team].stops.clear();
    for (const int stop : orders[team]) mission[team].stops.push_back(std::move(stops[stop]));
    mission[team].drive = atlas.Drive(team, mission[team].stops);
  }
  return tried / 8 + std::ssize(depots) * std::ssize(depots);
}

void ShareWithIdleTeams(const Problem& problem, Mission& mission) {
  const Job& job = problem.job;
  for (int team = 0; team < problem.team_count(); ++team) {
    for (Stop& stop : mission[team].stops) {
      std::vector<Stop*> sharers = {&stop};
      for (int other = 0; other < problem.team_count(); ++other) {
        const Station& station = problem.stations[other];
        if (mission[other].stops.empty() && station.base == stop.depot &&
            mission[other].drive == 0 && job.teams[other].WorksLike(job.teams[team])) {
          sharers.push_back(&mission[other].stops.emplace_back(Stop{stop.depot, {}}));
        }
      }
      if (sharers.size() == 1) continue;
      const int robots = job.teams[team].robot_count;
      Crew together = job.teams[team];
      together.robot_count *= static_cast<int>(sharers.size());
      std::vector<Route> routes = std::exchange(stop.routes, {});
      AssignRobots(job, together, routes);
      for (Route& route : routes) {
        Stop& sharer = *sharers[route.robot / robots];
        route.robot %= robots;
        sharer.routes.push_back(std::move(route));
      }
    }
  }
}

}  // namespace linecover
