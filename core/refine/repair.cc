#include "core/refine/repair.h"

#include <map>
#include <utility>
#include <vector>

#include "core/tours/resume.h"
#include "core/tours/split.h"

namespace linecover {
namespace {

using RegionRef = std::pair<int, size_t>;  // A team, and a position in its itinerary.

// The nearest region that reaches the task. One with a priority goes to the earliest day that has
// any.
RegionRef FindHost(const SearchSpace& space, TaskId task, Mission& mission) {
  const Problem& problem = space.problem();
  RegionRef host;
  Weight least = Weight::Infinite();
  const bool urgent = problem.tasks[task].level < problem.job.priorities.timed_levels();
  for (int team = 0; team < problem.team_count(); ++team) {
    if (urgent && least.finite() && team % problem.job.teams_per_day() == 0) break;
    for (size_t i = 0; i < mission[team].regions.size(); ++i) {
      const Weight weight = space.Alone(team, mission[team].regions[i].depot, task);
      if (weight < least) host = {team, i};
      least = std::min(least, weight);
    }
  }
  if (least.finite()) return host;
  const Site home = problem.tasks[task].home;
  int team = 0;
  while (!problem.CanStop(team, home) || problem.job.teams[team].range < problem.depot_ranges[home])
    ++team;
  mission[team].regions.push_back({home, {}});
  return {team, mission[team].regions.size() - 1};
}

void AddTours(const Problem& problem, int team, const std::vector<Visit>& visits, int robot,
              bool split, DraftRegion& region) {
  if (visits.empty()) return;
  const Energy range = problem.job.teams[team].range;
  const Circuit circuit = MeasureCircuit(problem, region.depot, visits, range);
  const TourLimits limits =
      split ? TourLimits{.range = range, .payload = problem.job.payload} : TourLimits();
  for (DraftTour& tour : UlusoySplit(circuit, limits)) {
    tour.robot = robot;
    region.tours.push_back(std::move(tour));
  }
  region.frozen = false;
}

// A resumed tour cannot be cut in two, so its end goes to other tours.
void CutShort(const Problem& problem, const TourStart& start, Site depot, DraftTour& tour,
              std::vector<Visit>& strays) {
  std::optional<DraftTour> kept = ResumeTour(problem, start, depot, tour.robot, tour.visits);
  if (!kept) return;
  strays.insert(strays.end(), tour.visits.begin() + std::ssize(kept->visits), tour.visits.end());
  tour = *std::move(kept);
}

}  // namespace

void Repair(const SearchSpace& space, bool split, Mission& mission) {
  const Problem& problem = space.problem();
  std::vector<Visit> strays;
  for (int team = 0; team < problem.team_count(); ++team) {
    for (DraftRegion& region : mission[team].regions) {
      for (DraftTour& tour : std::exchange(region.tours, {})) {
        const TourStart start = StartOf(problem, team, region.depot, tour);
        const bool over =
            !IsWithin(start, tour) || !StaysInSight(problem, start, region.depot, tour.visits);
        if (tour.resumed) {
          if (over && split) CutShort(problem, start, region.depot, tour, strays);
          region.tours.push_back(std::move(tour));
          continue;
        }
        std::vector<Visit> kept;
        for (size_t i = 0; over && i < tour.visits.size(); ++i) {
          const Visit visit = tour.visits[i];
          (space.Alone(team, region.depot, TaskOf(visit)).finite() ? kept : strays)
              .push_back(visit);
        }
        if (over && (split || kept.size() < tour.visits.size())) {
          AddTours(problem, team, kept, tour.robot, split, region);
        } else {
          region.tours.push_back(std::move(tour));
        }
      }
    }
  }
  std::map<RegionRef, std::vector<Visit>> guests;
  for (const Visit visit : strays) guests[FindHost(space, TaskOf(visit), mission)].push_back(visit);
  for (const auto& [host, visits] : guests) {
    AddTours(problem, host.first, visits, 0, true, mission[host.first].regions[host.second]);
  }
}

}  // namespace linecover
