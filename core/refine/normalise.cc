#include "core/refine/normalise.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/refine/deadlines.h"
#include "core/timeline/outlook.h"
#include "core/transport/assemble.h"

namespace linecover {

void Normalise(const SearchSpace& space, bool keep_footholds, Mission& mission) {
  const Problem& problem = space.problem();
  for (int team = 0; team < problem.team_count(); ++team) {
    DraftItinerary& itinerary = mission[team];
    std::vector<DraftRegion> regions;
    for (DraftRegion& region : itinerary.regions) {
      std::erase_if(region.tours, [](const DraftTour& tour) { return tour.idle(); });
      const bool is_last_chance = regions.empty() && &region == &itinerary.regions.back();
      const bool is_foothold = is_last_chance || problem.job.depot_rule == DepotRule::kFixed;
      if (!region.tours.empty() || (keep_footholds && is_foothold))
        AddRegion(problem, std::move(region), regions);
    }
    itinerary.regions = std::move(regions);
    ConnectRegions(space, team, itinerary);
    if (problem.job.keeps_routes()) continue;
    if (problem.job.priorities.empty()) {
      ReassignRobots(problem, team, itinerary);
    } else {
      DraftItinerary dealt = itinerary;
      ReassignRobots(problem, team, dealt);
      Completions before(space);
      Completions after(space);
      before.Add(team, itinerary);
      after.Add(team, dealt);
      if (after.IsNoLaterThan(before)) itinerary = std::move(dealt);
    }
  }
}

void AddFootholds(const SearchSpace& space, Mission& mission) {
  const Problem& problem = space.problem();
  const Seconds end = Evaluate(problem, mission).mission;
  const int teams = (LastDayOf(problem, mission) + 1) * problem.job.teams_per_day();
  for (int team = 0; team < teams; ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    const Seconds longest = std::min(spec.day_end, end - spec.day_start) / 2;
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

void OrderDays(const SearchSpace& space, Mission& mission) {
  const Problem& problem = space.problem();
  const Job& job = problem.job;
  const int first = LastDayOf(problem, mission) * job.teams_per_day();
  const auto are_alike = [&](int a, int b) {
    return (!job.keeps_routes() || (a - b) % job.teams_per_day() == 0) &&
           job.teams[a].WorksLike(job.teams[b]) && (job.teams[a].day > 0 || !job.under_way) &&
           job.teams[a].transport_speed_mps == job.teams[b].transport_speed_mps &&
           problem.team_sites[a].start == problem.team_sites[b].start &&
           problem.team_sites[a].end == problem.team_sites[b].end &&
           problem.team_sites[a].absent == problem.team_sites[b].absent;
  };
  std::vector<Seconds> finishes;
  for (int team = 0; first > 0 && team < first + job.teams_per_day(); ++team)
    finishes.push_back(FinishOf(problem, team, mission[team]));
  for (int late = first; late < std::ssize(finishes); ++late) {
    int least = late;
    for (int team = 0; team < first; ++team) {
      if (finishes[team] <= finishes[least] && finishes[team] < finishes[late] &&
          are_alike(team, late))
        least = team;
    }
    if (least == late) continue;
    const Completions before(space, mission);
    std::swap(mission[least], mission[late]);
    if (Completions(space, mission).IsNoLaterThan(before)) {
      std::swap(finishes[least], finishes[late]);
    } else {
      std::swap(mission[least], mission[late]);
    }
  }
}

void AddEmptyTours(const SearchSpace& space, int spares, Mission& mission) {
  const Problem& problem = space.problem();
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
      if (problem.job.spreads_work() || region.tours.empty()) {
        for (int robot = 0, added = 0; robot < spec.robot_count && added < space.few_robots();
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
