#pragma once

// A plan from a caller's routes. It may break any rule, but can be scheduled and exported.

#include <span>
#include <vector>

#include "core/follow/given_legs.h"

namespace linecover {

struct GivenPlan {
  // Only the regions and the itineraries, for as many days as the routes have. Teams that the job
  // lacks have regions, but no itineraries.
  std::vector<Region> regions;
  std::vector<Itinerary> teams;
  // The caller's times, for each region's tours and for each itinerary's drives.
  using Times = std::vector<GivenLeg::Times>;
  std::vector<std::vector<Times>> tour_times;
  std::vector<std::vector<Times>> drive_times;
  bool timed = false;
};

// `bases` has each team's, or kNone for one that starts where its routes do.
GivenPlan PlanOfRoutes(const GivenRoutes& routes, std::span<const VertexId> bases,
                       const RouteReading& reading);

// Moves `given` into `plan` and schedules it, with the caller's times where those differ from the
// timeline's. Without times, vehicles wait for their windows and take their breaks. `job` has its
// days, and all its teams and robots.
void ScheduleGiven(const Job& job, GivenPlan given, Plan& plan);

// A steps table has its times to the millisecond.
inline constexpr double kTableRoundingS = 0.002;

}  // namespace linecover
