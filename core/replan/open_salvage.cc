#include "core/replan/open_salvage.h"

#include <algorithm>
#include <optional>

#include "core/open/chaining.h"
#include "core/replan/salvage.h"

namespace linecover {
namespace {

// Drops visits from its end until it is within its limits. Returns whether it is.
bool Shorten(const SearchSpace& space, int team, OpenTour& tour) {
  for (;; tour.visits.pop_back()) {
    MeasureTour(space, team, tour);
    if (IsWithin(space.problem(), team, tour)) return true;
    if (tour.visits.empty()) return false;
  }
}

// Given routes, or robots that are behind, may have more tours under way than the team has robots.
void DropSurplusTours(const Job& job, int team, EventList& list) {
  size_t aboard = RobotsAboard(job, team).size();
  for (const Event event : list.events) {
    OpenTour& tour = list.tours[event.tour];
    if (event.drop && aboard == 0) tour.visits.clear();
    if (tour.visits.empty() && !tour.resumed()) continue;
    event.drop ? --aboard : ++aboard;
  }
  list.DropIdleTours();
}

DraftItinerary OldStops(const SearchSpace& space, int team, const Plan& rest,
                        const VisitFinder& finder, std::vector<bool>& taken) {
  const Problem& problem = space.problem();
  const TeamAtStart& state = problem.job.starts[team];
  const std::vector<int>& regions = rest.teams[team].regions;
  DraftItinerary itinerary;
  Site at = problem.team_sites[team].base;
  for (int stop = 0; stop < std::ssize(regions); ++stop) {
    const Region& old = rest.regions[regions[stop]];
    const Site depot = problem.SiteAt(old.depot);
    DraftRegion& region = itinerary.regions.emplace_back(DraftRegion{depot});
    if (depot == kNone || !problem.CanStop(team, depot)) continue;
    region.drive = space.Drive(std::exchange(at, depot), depot);
    for (const Tour& tour : old.tours) {
      const int robot = state.Find(tour.robot);
      if (robot == kNone || (tour.resumed && !state.robots[robot].out())) continue;
      const int collect = tour.collect_region != kNone ? tour.collect_region : regions[stop];
      OpenTour kept = {finder.VisitsOf(tour, taken), tour.resumed ? Site() : depot,
                       problem.SiteAt(rest.regions[collect].depot), tour.resumed ? robot : kNone};
      if (kept.collect == kNone || !problem.CanStop(team, kept.collect) ||
          !Shorten(space, team, kept) || (kept.visits.empty() && !tour.resumed)) {
        continue;
      }
      for (const Visit visit : kept.visits) taken[TaskOf(visit)] = true;
      const auto span = std::ranges::find(regions, collect) - regions.begin() - stop;
      region.tours.push_back({std::move(kept.visits), kept.cost, kept.load, robot, tour.resumed,
                              static_cast<int>(span)});
    }
  }
  return itinerary;
}

}  // namespace

std::vector<std::pair<int, int>> FindOutOfReach(const Problem& problem) {
  std::vector<std::pair<int, int>> stranded;
  for (int team = 0; team < problem.team_count(); ++team) {
    const std::vector<RobotAtStart>& robots = problem.job.starts[team].robots;
    for (int robot = 0; robot < std::ssize(robots); ++robot) {
      if (robots[robot].out() && NearestStop(problem, team, robot) == kNone)
        stranded.emplace_back(team, robots[robot].number);
    }
  }
  return stranded;
}

Mission SalvageOpen(const SearchSpace& space, const Plan& rest) {
  const Problem& problem = space.problem();
  const VisitFinder finder(problem);
  std::vector<bool> taken(problem.tasks.size());
  Mission old(problem.team_count());
  for (int team = 0; team < std::min<int>(problem.team_count(), std::ssize(rest.teams)); ++team)
    old[team] = OldStops(space, team, rest, finder, taken);

  OpenMission mission = EventsOf(problem, old);
  for (int team = 0; team < problem.team_count(); ++team) {
    EventList& list = mission[team];
    const EventList fetch = FetchRobots(space, team);
    std::vector<Event> first;
    for (const Event event : fetch.events) {
      const OpenTour& tour = fetch.tours[event.tour];
      if (std::ranges::count(list.tours, tour.resumed_robot, &OpenTour::resumed_robot) > 0)
        continue;
      first.push_back({static_cast<int>(list.tours.size()), false});
      list.tours.push_back(tour);
    }
    list.events.insert(list.events.begin(), first.begin(), first.end());
    DropSurplusTours(problem.job, team, list);
    if (!IsDrivable(ItineraryOf(space, team, list))) list = fetch;
  }
  return MissionOf(space, mission);
}

}  // namespace linecover
