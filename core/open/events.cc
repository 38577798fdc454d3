#include "core/open/events.h"

#include <algorithm>
#include <deque>
#include <tuple>
#include <utility>

#include "core/timeline/battery.h"

namespace linecover {
EventList EventsOf(const Problem& problem, int team, const DraftItinerary& itinerary) {
  const Day day = DayOf(problem, team, itinerary);
  const DayTimes times = Replay(problem.job.teams[team], problem.job.starts[team], day);
  EventList list;
  // A robot's tours are in order, so sorting by these keeps its events in order too.
  std::vector<std::tuple<int, Seconds, int, bool>> keys;
  for (int i = 0; i < std::ssize(day.tours); ++i) {
    const TourDecision& decision = day.tours[i];
    const bool resumed = decision.drop == TourDecision::kUnderWay;
    const DraftRegion& region = itinerary.regions[decision.listed_at()];
    const DraftTour& tour = region.tours[decision.tag];
    list.tours.push_back({tour.visits, resumed ? Site() : region.depot,
                          itinerary.regions[decision.collect].depot, resumed ? tour.robot : kNone,
                          tour.cost, tour.load});
    if (!resumed) keys.emplace_back(decision.drop, times.tours[i].start, i, false);
    keys.emplace_back(decision.collect, times.tours[i].boarding, i, true);
  }
  std::ranges::sort(keys);
  for (const auto& [stop, time, tour, collects] : keys) list.events.push_back({tour, !collects});
  return list;
}

void EventList::DropIdleTours() {
  std::vector<int> numbers;
  for (OpenTour& tour : std::exchange(tours, {})) {
    const bool idle = tour.visits.empty() && !tour.resumed();
    numbers.push_back(idle ? kNone : static_cast<int>(tours.size()));
    if (!idle) tours.push_back(std::move(tour));
  }
  for (Event& event : events) event.tour = numbers[event.tour];
  std::erase_if(events, [](Event event) { return event.tour == kNone; });
}

int LastDayOf(const Problem& problem, const OpenMission& mission) {
  int team = problem.team_count() - 1;
  while (team > 0 && mission[team].events.empty()) --team;
  return problem.job.teams[team].day;
}

TourStart StartOf(const Problem& problem, int team, const OpenTour& tour) {
  if (tour.resumed()) return problem.team_sites[team].resumes[tour.resumed_robot];
  return {problem.Leave(tour.drop), problem.job.teams[team].range, problem.job.payload};
}

bool IsWithin(const Problem& problem, int team, const OpenTour& tour) {
  const TourStart limits = StartOf(problem, team, tour);
  return tour.cost.finite() && tour.cost.energy <= limits.range && tour.load <= limits.payload &&
         StaysInSight(problem, limits, tour.collect, tour.visits);
}

void MeasureTour(const SearchSpace& space, int team, OpenTour& tour) {
  const Problem& problem = space.problem();
  tour.cost = {};
  tour.load = {};
  Node at = StartOf(problem, team, tour).node;
  for (const Visit visit : tour.visits) {
    const Service& service = problem.services[visit];
    tour.cost += space.travel()(std::exchange(at, service.to), service.from) + service.cost;
    tour.load += problem.tasks[TaskOf(visit)].demand;
    if (!tour.cost.finite()) return;
  }
  tour.cost += space.travel()(at, problem.Arrive(tour.collect));
}

OpenMission EventsOf(const Problem& problem, const Mission& mission) {
  OpenMission lists;
  for (int team = 0; team < problem.team_count(); ++team)
    lists.push_back(EventsOf(problem, team, mission[team]));
  return lists;
}

std::vector<int> RobotsAboard(const Job& job, int team) {
  const TeamSpec& spec = job.teams[team];
  const std::vector<RobotAtStart>& robots = job.starts[team].robots;
  std::vector<int> aboard;
  for (int robot = 0; robot < std::ssize(robots); ++robot) {
    if (!robots[robot].out()) aboard.push_back(robot);
  }
  std::ranges::stable_sort(
      aboard, {}, [&](int robot) { return Battery::Of(spec, robots[robot]).FullAt(spec); });
  return aboard;
}

namespace {

// Robots that need no pause are all ready, so the one that is to keep most of `tour` may as well
// run it.
void PutOwnerFirst(const Problem& problem, int team, const OpenTour& tour,
                   std::deque<int>& aboard) {
  const Job& job = problem.job;
  const TeamSpec& spec = job.teams[team];
  if (!job.keeps_routes() || job.under_way || spec.recharge + spec.charge_time > Seconds(0)) return;
  const auto owner = std::ranges::max_element(aboard, {}, [&](int robot) {
    return std::ranges::count(tour.visits, job.KeyOf(team, robot),
                              [&](Visit visit) { return problem.tasks[TaskOf(visit)].owner; });
  });
  std::rotate(aboard.begin(), owner, owner + 1);
}

}  // namespace

DraftItinerary ItineraryOf(const SearchSpace& space, int team, const EventList& list) {
  const Problem& problem = space.problem();
  const std::vector<int> first = RobotsAboard(problem.job, team);
  std::deque<int> aboard(first.begin(), first.end());
  DraftItinerary itinerary;
  std::vector<DraftRegion>& stops = itinerary.regions;
  const TeamSites& ends = problem.team_sites[team];
  Node at = ends.start;
  std::vector<std::pair<size_t, size_t>> places(list.tours.size());  // Each tour's stop, and there.
  for (const Event event : list.events) {
    const Site site = list.SiteOf(event);
    if (stops.empty() || stops.back().depot != site) {
      const Node stop =
          stops.empty() && site == ends.base ? at : problem.transport_nodes.Stop(site);
      stops.push_back({.depot = site, .drive = space.Drive(std::exchange(at, stop), stop)});
    }
    const OpenTour& tour = list.tours[event.tour];
    if (event.drop) PutOwnerFirst(problem, team, tour, aboard);
    if (event.drop || tour.resumed()) {
      places[event.tour] = {stops.size() - 1, stops.back().tours.size()};
      stops.back().tours.push_back({tour.visits, tour.cost, tour.load,
                                    event.drop ? aboard.front() : tour.resumed_robot, !event.drop});
    }
    if (event.drop) {
      aboard.pop_front();
      continue;
    }
    const auto [stop, index] = places[event.tour];
    stops[stop].tours[index].span = static_cast<int>(stops.size() - 1 - stop);
    aboard.push_back(stops[stop].tours[index].robot);
  }
  if (ends.end != kNone) itinerary.drive_home = space.Drive(at, ends.end);
  return itinerary;
}

bool IsDrivable(const DraftItinerary& itinerary) {
  return itinerary.drive_home.limited() &&
         std::ranges::all_of(itinerary.regions,
                             [](const DraftRegion& stop) { return stop.drive.limited(); });
}

Mission MissionOf(const SearchSpace& space, const OpenMission& mission) {
  Mission itineraries;
  for (int team = 0; team < std::ssize(mission); ++team)
    itineraries.push_back(ItineraryOf(space, team, mission[team]));
  return itineraries;
}

}  // namespace linecover
