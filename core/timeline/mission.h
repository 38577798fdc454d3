#pragma once

// A mission while it is being planned: a Plan's tours, regions and itineraries, in terms of a
// Problem's tasks and sites. Between two visits, robots take a best path.

#include <algorithm>
#include <vector>

#include "core/model/problem.h"
#include "core/model/sight.h"
#include "core/timeline/timeline.h"

namespace linecover {

struct DraftTour {
  std::vector<Visit> visits;
  Cost cost = {};
  Demand load = {};
  int robot = 0;
  // Its robot is out already, so it starts there and not at the depot. It is that robot's first
  // tour, and has to be run even with no visits. Only with drop and collect can it be in another
  // than the team's first region.
  bool resumed = false;
  int span = 0;  // How many stops later it is collected. The search of closed tours knows only 0.

  bool idle() const { return visits.empty() && !resumed; }
};

// The tours that one stop drops.
struct DraftRegion {
  Site depot;
  std::vector<DraftTour> tours = {};
  bool frozen = false;  // The search leaves its depot and tours as they are.
  Distance drive = {};  // From the depot before it, or from the base.

  bool idle() const { return std::ranges::all_of(tours, &DraftTour::idle); }
  // Robots are on their way back to it, so its depot, its team and its place in the order stay.
  bool pinned() const { return std::ranges::any_of(tours, &DraftTour::resumed); }
};

// A robot's whole day in a job of routes.
struct DraftRoute {
  struct Stop {
    Visit visit;
    Site station = {};  // In place of a visit.
    Seconds start{0};   // Of the cover or the refill, on the day's clock.
  };

  std::vector<Stop> stops = {};
  // Twice the position of the stop that the break comes before, plus one if it comes after the way
  // there. The end counts as a last stop. kNone without a break.
  int break_at = kNone;
  Weight weight = {};
  Seconds finish{0};  // Zero if it stays where it is.
  Seconds idle{0};    // Before its first move.
};

struct DraftItinerary {
  std::vector<DraftRegion> regions;
  Distance drive_home = {};
  std::vector<DraftRoute> routes = {};  // In a job of routes, for each robot, in place of regions.
};

// An itinerary for each team and day.
using Mission = std::vector<DraftItinerary>;

// The last day on which any team has a tour.
int LastDayOf(const Problem& problem, const Mission& mission);

// Appends `region`, or adds its tours to an earlier one at its depot, which saves a stop. With
// priorities that is only the last one, for the order of the stops counts.
// Returns the region that has its tours.
std::vector<DraftRegion>::iterator AddRegion(const Problem& problem, DraftRegion region,
                                             std::vector<DraftRegion>& regions);

// With `loose`, only those of the regions that are not frozen.
int CountVisits(const Mission& mission, bool loose = false);
// For each task, whether a tour of the mission covers it.
std::vector<bool> CoveredTasks(const Problem& problem, const Mission& mission);

inline TourStart StartOf(const Problem& problem, int team, Site depot, const DraftTour& tour) {
  if (tour.resumed) return problem.team_sites[team].resumes[tour.robot];
  return {problem.Leave(depot), problem.job.teams[team].range, problem.job.payload};
}

// Whether a tour is within its range and payload.
inline bool IsWithin(const TourStart& limits, const DraftTour& tour) {
  return tour.cost.energy <= limits.range && tour.load <= limits.payload;
}
// Whether that holds for every tour, and none gets beyond the radius.
bool AreToursWithin(const Problem& problem, const Mission& mission);
// Whether no robot waits too long, and the day ends in time. One that only brings the robots home
// may end late.
bool IsOnTime(const Problem& problem, int team, const DraftItinerary& itinerary);
// Both, for every team.
bool IsFeasible(const Problem& problem, const Mission& mission);

// The itinerary as the timeline takes it: a stop for each region, and the tours that are not idle,
// tagged with their positions in their regions.
Day DayOf(const Problem& problem, int team, const DraftItinerary& itinerary);

Seconds FinishOf(const Problem& problem, int team, const DraftItinerary& itinerary);
// The times if no tour were held back. Holding back for waits that cannot all be kept makes days
// endless, so these tell more of an itinerary that is not valid yet.
DayTimes UnheldTimes(const Problem& problem, int team, const DraftItinerary& itinerary);
// Of tours, without the priorities' part of the score, which takes the distances between visits.
Score Evaluate(const Problem& problem, const Mission& mission);

// Gives the tours of one region to the robots of a team that arrives there charged.
void AssignRobots(const TeamSpec& team, std::vector<DraftTour>& tours);
// Deals out a whole itinerary's tours anew, where that ends it sooner. It may have no idle or
// open tour.
void ReassignRobots(const Problem& problem, int team, DraftItinerary& itinerary);

}  // namespace linecover
