#include "core/model/mission.h"

#include <algorithm>
#include <functional>
#include <tuple>

namespace linecover {
namespace {

std::vector<Shift> Shifts(const Crew& crew, const Stop& stop) {
  std::vector<Shift> shifts(crew.robot_count);
  for (const Route& route : stop.routes) {
    if (!route.visits.empty()) shifts[route.robot].Add(route.cost.time);
  }
  return shifts;
}

}  // namespace

void AddStop(Stop stop, std::vector<Stop>& stops) {
  const auto twin = std::ranges::find(stops, stop.depot, &Stop::depot);
  if (twin == stops.end()) return stops.push_back(std::move(stop));
  for (Route& route : stop.routes) twin->routes.push_back(std::move(route));
  twin->frozen = twin->frozen && stop.frozen;
}

void AssignRobots(const Job& job, const Crew& crew, std::vector<Route>& routes) {
  std::ranges::stable_sort(routes, std::greater(),
                           [](const Route& route) { return route.cost.time; });
  std::vector<double> free_at(crew.robot_count);
  for (Route& route : routes) {
    route.robot = static_cast<int>(std::ranges::min_element(free_at) - free_at.begin());
    free_at[route.robot] += crew.RobotSeconds(route.cost.time) + job.recharge_s;
  }
}

double StopSeconds(const Job& job, const Crew& crew, const Stop& stop) {
  double seconds = 0;
  for (const Shift& shift : Shifts(crew, stop)) {
    if (shift.tours > 0) seconds = std::max(seconds, job.setup_s + shift.Seconds(job, crew));
  }
  return seconds;
}

double JourneySeconds(const Job& job, const Crew& crew, const Journey& journey) {
  double seconds = crew.DriveSeconds(journey.drive);
  for (const Stop& stop : journey.stops) seconds += StopSeconds(job, crew, stop);
  return seconds;
}

bool IsFeasible(const Problem& problem, const Mission& mission) {
  for (int team = 0; team < problem.team_count(); ++team) {
    for (const Stop& stop : mission[team].stops) {
      for (const Route& route : stop.routes) {
        if (!IsFeasible(problem, team, route)) return false;
      }
    }
  }
  return true;
}

Score Evaluate(const Problem& problem, const Mission& mission) {
  const Job& job = problem.job;
  Score score;
  for (int team = 0; team < problem.team_count(); ++team) {
    const Crew& crew = job.teams[team];
    score.mission_s = std::max(score.mission_s, JourneySeconds(job, crew, mission[team]));
    score.drive += mission[team].drive;
    for (const Stop& stop : mission[team].stops) {
      for (const Shift& shift : Shifts(crew, stop)) {
        score.travel += shift.time;
        score.unevenness += shift.Seconds(job, crew) * shift.Seconds(job, crew);
      }
    }
  }
  return score;
}

bool IsBetter(const Job& job, const Score& a, const Score& b) {
  const auto key = [&](const Score& score) {
    // Sums of seconds differ in their last bits with the order of their terms.
    const int64_t microseconds = std::llround(std::min(score.mission_s, 1e12) * 1e6);
    return job.objective == Objective::kMissionTime
               ? std::tuple(microseconds, score.travel, score.drive, score.unevenness)
               : std::tuple(score.distance(), microseconds, int64_t{0}, score.unevenness);
  };
  return key(a) < key(b);
}

}  // namespace linecover
