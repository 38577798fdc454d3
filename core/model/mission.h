#pragma once

// A solution in terms of a Problem's tasks and sites. Between two visits, robots take a best path.

#include <algorithm>
#include <vector>

#include "core/model/problem.h"

namespace linecover {

// A closed tour from its stop's depot.
struct Route {
  std::vector<Visit> visits;
  Cost cost;
  Load load = 0;
  int robot = 0;
};

// A team's stay at one depot: a region.
struct Stop {
  Site depot = kNone;
  std::vector<Route> routes;
  bool frozen = false;  // The search leaves its depot and tours as they are.
};

struct Journey {
  std::vector<Stop> stops;
  Length drive = 0;  // From the base, through the depots, to the finish.
};

// A journey for each team.
using Mission = std::vector<Journey>;

// One robot's tours at one stop.
struct Shift {
  int64_t time = 0;
  int tours = 0;

  void Add(int64_t tour_time) {
    time += tour_time;
    ++tours;
  }
  double Seconds(const Job& job, const Crew& crew) const {
    return crew.RobotSeconds(time) + job.recharge_s * std::max(0, tours - 1);
  }
};

// How good a valid mission is; less is better.
struct Score {
  double mission_s = 0;
  int64_t travel = 0;     // Of all tours.
  Length drive = 0;       // Of all transport robots.
  double unevenness = 0;  // The sum of the squares of the robots' times.

  // What the objective of total distance minimises.
  int64_t distance() const { return travel + drive; }
};

// What no mission that covers given tasks can beat.
struct Bounds {
  double mission_s = 0;
  int64_t travel = 0;   // Of all tours together, as in Score.
  Length distance = 0;  // Likewise, by length.
};

// Whether there is nothing to cover from this stop.
inline bool IsIdle(const Stop& stop) {
  return std::ranges::all_of(stop.routes, [](const Route& route) { return route.visits.empty(); });
}

// Appends `stop`, or adds its routes to an earlier one at its depot: two stops there would be one
// stay that leaves out the recharge between them.
void AddStop(Stop stop, std::vector<Stop>& stops);

// Longest first, gives each route to the robot that is free soonest.
void AssignRobots(const Job& job, const Crew& crew, std::vector<Route>& routes);

// The set-up and the time of the busiest robot; zero if there is nothing to cover.
double StopSeconds(const Job& job, const Crew& crew, const Stop& stop);

double JourneySeconds(const Job& job, const Crew& crew, const Journey& journey);

// Whether a route, or every route, is within its team's range and the payload.
inline bool IsFeasible(const Problem& problem, int team, const Route& route) {
  return route.cost.energy <= problem.job.teams[team].range && route.load <= problem.job.payload;
}
bool IsFeasible(const Problem& problem, const Mission& mission);

Score Evaluate(const Problem& problem, const Mission& mission);

// By the job's objective first, then by the other one, then by evenness.
bool IsBetter(const Job& job, const Score& a, const Score& b);

}  // namespace linecover
