#pragma once

// Open tours as the search sees them. A team's robots are alike, so it does not say which runs
// which tour: only in what order the transport robot drops and collects them. That is valid if no
// more are ever out than the team has.

#include <vector>

#include "core/refine/search_space.h"

namespace linecover {

struct OpenTour {
  std::vector<Visit> visits;
  Site drop;  // None if it is resumed.
  Site collect;
  int resumed_robot = kNone;
  Cost cost = {};
  Demand load = {};

  bool resumed() const { return resumed_robot != kNone; }
};

// A drop or a collect. Those in a row at one site make a stop.
struct Event {
  int tour = 0;
  bool drop = false;

  friend bool operator==(const Event&, const Event&) = default;
};

// One team's day.
struct EventList {
  std::vector<OpenTour> tours;
  std::vector<Event> events;

  Site SiteOf(Event event) const {
    return event.drop ? tours[event.tour].drop : tours[event.tour].collect;
  }
  // Removes the tours, but for resumed ones, that cover nothing.
  void DropIdleTours();
};

using OpenMission = std::vector<EventList>;

// The last on which some team has events.
int LastDayOf(const Problem& problem, const OpenMission& mission);

TourStart StartOf(const Problem& problem, int team, const OpenTour& tour);
// Whether a measured tour is within its range, payload and radius.
bool IsWithin(const Problem& problem, int team, const OpenTour& tour);
// Sets its cost and load. The cost is infinite if there is no such walk.
void MeasureTour(const SearchSpace& space, int team, OpenTour& tour);

// In the order of their times.
EventList EventsOf(const Problem& problem, int team, const DraftItinerary& itinerary);
OpenMission EventsOf(const Problem& problem, const Mission& mission);
// Each tour goes to the robot that has been on board the longest.
DraftItinerary ItineraryOf(const SearchSpace& space, int team, const EventList& list);
Mission MissionOf(const SearchSpace& space, const OpenMission& mission);

// Whether roads lead from each stop to the next.
bool IsDrivable(const DraftItinerary& itinerary);

// The robots that are on board at the start, those that are ready first in front.
std::vector<int> RobotsAboard(const Job& job, int team);

}  // namespace linecover
