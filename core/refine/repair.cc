#include "core/refine/repair.h"

#include <map>
#include <utility>
#include <vector>

#include "core/tours/split.h"

namespace linecover {
namespace {

using StopRef = std::pair<int, size_t>;  // A team, and a position in its journey.

StopRef FindHost(const Atlas& atlas, TaskId task, Mission& mission) {
  const Problem& problem = atlas.problem();
  StopRef host;
  int64_t least = kInfinite;
  for (int team = 0; team < problem.team_count(); ++team) {
    for (size_t i = 0; i < mission[team].stops.size(); ++i) {
      const int64_t time = atlas.Alone(team, mission[team].stops[i].depot, task);
      if (time < least) host = {team, i};
      least = std::min(least, time);
    }
  }
  if (least < kInfinite) return host;
  const Site home = problem.tasks[task].home;
  int team = 0;
  while (!problem.CanStop(team, home) || problem.job.teams[team].range < problem.depot_ranges[home])
    ++team;
  mission[team].stops.push_back({home, {}});
  return {team, mission[team].stops.size() - 1};
}

void AddRoutes(const Problem& problem, int team, const std::vector<Visit>& visits, int robot,
               bool split, Stop& stop) {
  if (visits.empty()) return;
  const Length range = problem.job.teams[team].range;
  const Circuit circuit = MeasureCircuit(problem, stop.depot, visits, range);
  const TourLimits limits =
      split ? TourLimits{.range = range, .payload = problem.job.payload} : TourLimits();
  for (Route& route : UlusoySplit(circuit, limits)) {
    route.robot = robot;
    stop.routes.push_back(std::move(route));
  }
  stop.frozen = false;
}

}  // namespace

void Repair(const Atlas& atlas, bool split, Mission& mission) {
  const Problem& problem = atlas.problem();
  std::vector<Visit> strays;
  for (int team = 0; team < problem.team_count(); ++team) {
    for (Stop& stop : mission[team].stops) {
      for (Route& route : std::exchange(stop.routes, {})) {
        const bool over = !IsFeasible(problem, team, route);
        std::vector<Visit> kept;
        for (size_t i = 0; over && i < route.visits.size(); ++i) {
          const Visit visit = route.visits[i];
          (atlas.Alone(team, stop.depot, TaskOf(visit)) < kInfinite ? kept : strays)
              .push_back(visit);
        }
        if (over && (split || kept.size() < route.visits.size())) {
          AddRoutes(problem, team, kept, route.robot, split, stop);
        } else {
          stop.routes.push_back(std::move(route));
        }
      }
    }
  }
  std::map<StopRef, std::vector<Visit>> guests;
  for (const Visit visit : strays) guests[FindHost(atlas, TaskOf(visit), mission)].push_back(visit);
  for (const auto& [host, visits] : guests) {
    AddRoutes(problem, host.first, visits, 0, true, mission[host.first].stops[host.second]);
  }
}

}  // namespace linecover
