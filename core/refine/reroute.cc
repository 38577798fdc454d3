#include "core/refine/reroute.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "core/refine/deadlines.h"
#include "core/refine/normalise.h"
#include "core/transport/routing.h"
#include "core/transport/stop_order.h"

namespace linecover {

namespace {

// How many drives from each depot are measured.
constexpr size_t kMeasured = 24;

using Drives = absl::FunctionRef<Distance(Site, Site)>;

int64_t ReorderEach(const Problem& problem, Drives drive, Mission& mission,
                    const Context& context) {
  std::vector<int64_t> tried(mission.size());
  context.ParallelFor(problem.team_count(), [&](int team) {
    if (!context.stopped())
      tried[team] = ShortenOrder(problem.team_sites[team], drive, mission[team].regions);
  });
  return std::accumulate(tried.begin(), tried.end(), int64_t{0});
}

// A team hardly ever drives past many depots. So only the drives to the nearest are measured, and
// the others are taken to wind as much as the worst of the further half of those.
void MeasureNear(const Problem& problem, Drives drive, Site from, std::span<const Site> to,
                 std::span<Distance> lengths) {
  std::vector<std::pair<Distance, size_t>> lines;
  for (size_t i = 0; i < to.size(); ++i) lines.emplace_back(StraightDrive(problem, from, to[i]), i);
  std::ranges::sort(lines);
  double winding = 1;
  for (size_t rank = 0; rank < lines.size(); ++rank) {
    const auto [line, i] = lines[rank];
    lengths[i] =
        rank < kMeasured ? drive(from, to[i]) : Distance(std::llround(winding * line.real()));
    if (rank >= kMeasured / 2 && rank < kMeasured && lengths[i].finite())
      winding = std::max(winding, lengths[i].real() / std::max(1.0, line.real()));
  }
}

int64_t Reassign(const Problem& problem, Drives drive, double softness, double aim,
                 Mission& mission, const Context& context) {
  const Job& job = problem.job;
  std::vector<DraftRegion> regions;
  std::vector<Site> depots;
  std::vector<int> owners;
  std::vector<std::vector<Workload>> loads;
  std::vector<Seconds> finishes;
  Assignment assignment(mission.size());
  const int last_day = LastDayOf(problem, mission);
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
      std::erase_if(loads.emplace_back(WorkloadsOf(job.teams[team], region)),
                    [](const Workload& work) { return work.tours == 0; });
      regions.push_back(std::move(region));
    }
  }

  const auto measure = [&](Site from, std::span<const Site> to, std::span<Distance> lengths) {
    // The teams' ends come after the depots, and may be far from any.
    const size_t guessed =
        std::ranges::count(to.subspan(depots.size()), from) > 0 ? 0 : depots.size();
    MeasureNear(problem, drive, from, to.first(guessed), lengths);
    for (size_t i = guessed; i < to.size(); ++i) lengths[i] = drive(from, to[i]);
  };
  const auto workloads = [&](int team, int region) -> std::optional<std::span<const Workload>> {
    if (job.teams[team].day > last_day || !job.teams[team].WorksLike(job.teams[owners[region]]))
      return std::nullopt;
    return loads[region];
  };
  RoutingProblem routing(problem, depots, measure, workloads, context);
  // A full day counts as much as the last one would take if all before it were full.
  Seconds level{0};
  for (int team = 0; team < (last_day + 1) * job.teams_per_day(); ++team) {
    const TeamSpec& spec = job.teams[team];
    level += (spec.day < last_day ? finishes[team] - aim * spec.day_end : finishes[team]) /
             job.teams_per_day();
  }
  level = std::max(level, Seconds(0));
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = job.teams[team];
    routing.Calibrate(team, assignment[team],
                      spec.day == last_day  ? finishes[team]
                      : spec.day > last_day ? level
                                            : level + finishes[team] - aim * spec.day_end);
  }
  const double softness_s = job.teams[0].RobotTime(Weight(std::llround(softness))).count();
  const int64_t tried =
      context.stopped() ? 0 : ImproveAssignment(routing, softness_s, assignment, context);

  for (int team = 0; team < problem.team_count(); ++team) {
    for (const int region : assignment[team])
      mission[team].regions.push_back(std::move(regions[region]));
  }
  return tried / 8 + std::ssize(depots) * std::min<int64_t>(kMeasured, std::ssize(depots));
}

}  // namespace

int64_t Reroute(const Problem& problem, absl::FunctionRef<Distance(Site, Site)> drive,
                double softness, double aim, Mission& mission, const Context& context) {
  size_t regions = 0;
  for (const DraftItinerary& itinerary : mission) regions += itinerary.regions.size();
  // Routing is quadratic in the regions. It knows no shift for the objective of distance.
  constexpr size_t kMostRegions = 400;
  if ((problem.job.has_shift() && !problem.job.goal.minimises_time()) ||
      regions * regions > std::max(kMostRegions * kMostRegions, 4 * problem.tasks.size()))
    return ReorderEach(problem, drive, mission, context);
  return Reassign(problem, drive, softness, aim, mission, context);
}

int64_t Reroute(const SearchSpace& space, double softness, double aim, Mission& mission,
                const Context& context) {
  const auto drive = [&](Site from, Site to) { return space.Drive(from, to); };
  const Mission before = space.problem().job.priorities.empty() ? Mission() : mission;
  const int64_t tried = Reroute(space.problem(), drive, softness, aim, mission, context);
  for (int team = 0; team < std::ssize(mission); ++team) ConnectRegions(space, team, mission[team]);
  if (!before.empty() && !Completions(space, mission).IsNoLaterThan({space, before}))
    mission = before;
  return tried;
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
