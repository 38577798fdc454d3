#include "core/refine/reroute.h"

#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "core/refine/tidy.h"
#include "core/refine/tuning.h"
#include "core/transport/routing.h"

namespace linecover {

namespace {

// Days are full, so regions stay in theirs. Stretches of a day are reversed where that drives less.
int64_t ReorderDays(const SearchSpace& space, Mission& mission) {
  int64_t tried = 0;
  for (int team = 0; team < std::ssize(mission); ++team) {
    const std::vector<DraftRegion>& regions = mission[team].regions;
    const auto driving = [&](const std::vector<Site>& depots) {
      Distance length;
      Site at = space.problem().team_sites[team].base;
      for (const Site depot : depots) length += space.Drive(std::exchange(at, depot), depot);
      return length + space.Drive(at, space.problem().team_sites[team].finish);
    };
    std::vector<Site> order;
    for (const DraftRegion& region : regions) order.push_back(region.depot);
    for (size_t to = 0; to < order.size(); ++to) {
      for (size_t from = to + 1; from < order.size() && from < to + tuning::kReorderedRegions;
           ++from, ++tried) {
        std::vector<Site> other = order;
        std::reverse(other.begin() + static_cast<ptrdiff_t>(to),
                     other.begin() + static_cast<ptrdiff_t>(from + 1));
        if (driving(other) < driving(order)) order = std::move(other);
      }
    }
    std::ranges::stable_sort(mission[team].regions, {}, [&](const DraftRegion& region) {
      return std::ranges::find(order, region.depot);
    });
    ConnectRegions(space, team, mission[team]);
  }
  return tried;
}

}  // namespace

int64_t Reroute(const SearchSpace& space, double softness, Mission& mission,
                const Context& context) {
  const Problem& problem = space.problem();
  const Job& job = problem.job;
  if (job.day_count() > 1) return ReorderDays(space, mission);
  std::vector<DraftRegion> regions;
  std::vector<Site> depots;
  std::vector<int> owners;
  std::vector<std::vector<Workload>> loads;
  std::vector<Seconds> finishes;
  Assignment assignment(mission.size());
  for (int team = 0; team < problem.team_count(); ++team) {
    finishes.push_back(FinishOf(problem, team, mission[team]));
    for (DraftRegion& region : std::exchange(mission[team].regions, {})) {
      if (region.pinned()) {
        mission[team].regions.push_back(std::move(region));
        continue;
      }
      assignment[team].push_back(static_cast<int>(regions.size()));
      depots.push_back(region.depot);
      owners.push_back(team);
      loads.push_back(WorkloadsOf(job.teams[team], region));
      regions.push_back(std::move(region));
    }
  }

  const auto measure = [&](Site from, std::span<const Site> to, std::span<Distance> lengths) {
    for (size_t i = 0; i < to.size(); ++i) lengths[i] = space.Drive(from, to[i]);
  };
  const auto workloads = [&](int team, int region) -> std::optional<std::span<const Workload>> {
    if (!job.teams[team].WorksLike(job.teams[owners[region]])) return std::nullopt;
    return loads[region];
  };
  RoutingProblem routing(problem, depots, measure, workloads, context);
  for (int team = 0; team < problem.team_count(); ++team) {
    routing.Calibrate(team, assignment[team], finishes[team]);
  }
  const double softness_s = job.teams[0].RobotTime(Weight(std::llround(softness))).count();
  const int64_t tried =
      context.stopped() ? 0 : ImproveAssignment(routing, softness_s, assignment, context);

  for (int team = 0; team < problem.team_count(); ++team) {
    for (const int region : assignment[team])
      mission[team].regions.push_back(std::move(regions[region]));
    ConnectRegions(space, team, mission[team]);
  }
  return tried / 8 + std::ssize(depots) * std::ssize(depots);
}

void ShareWithIdleTeams(const Problem& problem, Mission& mission) {
  const Job& job = problem.job;
  for (int team = 0; team < problem.team_count(); ++team) {
    for (DraftRegion& region : mission[team].regions) {
      std::vector<DraftRegion*> sharers = {&region};
      for (int other = 0; other < problem.team_count() && !region.pinned(); ++other) {
        if (mission[other].regions.empty() && problem.team_sites[other].base == region.depot &&
            mission[other].drive_home == Distance() &&
            job.teams[other].WorksLike(job.teams[team])) {
          sharers.push_back(&mission[other].regions.emplace_back(DraftRegion{region.depot}));
        }
      }
      if (sharers.size() == 1) continue;

      const int robots = job.teams[team].robot_count;
      TeamSpec together = job.teams[team];
      together.robot_count *= static_cast<int>(sharers.size());
      std::vector<DraftTour> tours = std::exchange(region.tours, {});
      AssignRobots(together, tours);
      for (DraftTour& tour : tours) {
        DraftRegion& sharer = *sharers[tour.robot / robots];
        tour.robot %= robots;
        sharer.tours.push_back(std::move(tour));
      }
    }
  }
}

}  // namespace linecover
