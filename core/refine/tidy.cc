#include "core/refine/tidy.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/refine/tuning.h"
#include "core/timeline/outlook.h"
#include "core/transport/assemble.h"

namespace linecover {

void Tidy(const SearchSpace& space, bool keep_footholds, Mission& mission) {
  const Problem& problem = space.problem();
  for (int team = 0; team < problem.team_count(); ++team) {
    DraftItinerary& itinerary = mission[team];
    std::vector<DraftRegion> regions;
    for (DraftRegion& region : itinerary.regions) {
      std::erase_if(region.tours, [](const DraftTour& tour) { return tour.idle(); });
      const bool is_last_chance = regions.empty() && &region == &itinerary.regions.back();
      const bool is_foothold = is_last_chance || problem.job.depot_rule == DepotRule::kFixed;
      if (!region.tours.empty() || (keep_footholds && is_foothold))
        AddRegion(std::move(region), regions);
    }
    itinerary.regions = std::move(regions);
    ConnectRegions(space, team, itinerary);
    ReassignRobots(problem, team, itinerary);
  }
}

void AddFootholds(const SearchSpace& space, Mission& mission) {
  const Problem& problem = space.problem();
  const Seconds end = Evaluate(problem, mission).mission;
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    const Seconds longest = tuning::kFootholdShare * std::min(spec.day_end, end - spec.day_start);
    if (!mission[team].regions.empty() || longest <= Seconds(0)) continue;
    DraftItinerary best = mission[team];
    Seconds least = longest - spec.setup;
    for (const DraftItinerary& other : mission) {
      for (const DraftRegion& region : other.regions) {
        if (region.frozen || region.idle() || !problem.CanStop(team, region.depot)) continue;
        DraftItinerary tried = {{{region.depot}}};
        ConnectRegions(space, team, tried);
        const Seconds driving = spec.DriveTime(tried.regions[0].drive + tried.drive_home);
        if (driving >= least) continue;
        least = driving;
        best = std::move(tried);
      }
    }
    mission[team] = std::move(best);
  }
}

void ConnectRegions(const SearchSpace& space, int team, DraftItinerary& itinerary) {
  ConnectRegions(
      space.problem(), team, [&](Node from, Node to) { return space.Drive(from, to); }, itinerary);
}

int CountLooseVisits(const Mission& mission) {
  size_t count = 0;
  for (const DraftItinerary& itinerary : mission) {
    for (const DraftRegion& region : itinerary.regions) {
      for (const DraftTour& tour : region.tours) count += region.frozen ? 0 : tour.visits.size();
    }
  }
  return static_cast<int>(count);
}

void AddEmptyTours(const Problem& problem, int spares, Mission& mission) {
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    for (DraftRegion& region : mission[team].regions) {
      if (region.frozen) continue;
      const std::vector<Workload> workloads = WorkloadsOf(spec, region);
      const bool near_limit = std::ranges::any_of(region.tours, [&](const DraftTour& tour) {
        const TourStart limits = StartOf(problem, team, region.depot, tour);
        return tour.cost.energy > limits.range / 2 || tour.load > limits.payload / 2;
      });
      const auto add = [&](int robot) { region.tours.push_back({.visits = {}, .robot = robot}); };
      if (problem.job.goal.rewards_balance() || region.tours.empty()) {
        for (int robot = 0, added = 0; robot < spec.robot_count && added < tuning::kFewRobots;
             ++robot) {
          if (workloads[robot].tours > 0) continue;
          add(robot);
          ++added;
        }
      }
      const auto least_busy = std::ranges::min_element(workloads, {}, &Workload::weight);
      for (int i = 0; near_limit && i < spares; ++i)
        add(static_cast<int>(least_busy - workloads.begin()));
    }
  }
}

}  // namespace linecover
