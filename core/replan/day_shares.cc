#include "core/replan/day_shares.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/status_macros.h"
#include "core/partition/balanced.h"
#include "core/refine/tuning.h"
#include "core/replan/placer.h"

namespace linecover {
namespace {

// The work of teams that could take each other's days.
struct WorkPool {
  std::vector<int> teams;
  LinkIds links;
  Seconds time{0};  // That one team would take for it, without the drives from and to its base.
  double energy = 0;
  absl::flat_hash_map<LinkId, double> stretches =
      {};  // What its region weighs against what it covers.
};

std::vector<WorkPool> PoolsOf(const Problem& problem, const Placer& placer, const Mission& plain) {
  std::vector<WorkPool> pools;
  std::vector<bool> pooled(problem.links.size());
  for (int team = 0; team < std::ssize(plain); ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    if (spec.robot_count == 0 || problem.later_sites[team].absent) continue;
    auto pool = std::ranges::find_if(pools, [&](const WorkPool& each) {
      return problem.job.teams[each.teams[0]].WorksLike(spec) &&
             problem.later_sites[each.teams[0]].base == problem.later_sites[team].base;
    });
    if (pool == pools.end()) pool = pools.emplace(pool);
    pool->teams.push_back(team);
    if (plain[team].regions.empty()) continue;
    pool->time += std::max(
        Seconds(0), FinishOf(problem, team, plain[team]) - placer.Finish(team) -
                        spec.DriveTime(plain[team].regions[0].drive + plain[team].drive_home));
    for (const DraftRegion& region : plain[team].regions) {
      double weight = 1 + spec.robot_count * region.drive.real() * spec.travel_speed_mps /
                              spec.transport_speed_mps *
                              (&region == plain[team].regions.data() ? 0 : 1);
      double work = 1;
      for (const DraftTour& tour : region.tours) {
        weight += tour.cost.weight.real();
        for (const Visit visit : tour.visits) work += problem.tasks[TaskOf(visit)].work.real();
      }
      for (const DraftTour& tour : region.tours) {
        if (!tour.resumed) pool->energy += tour.cost.energy.real();
        for (const Visit visit : tour.visits) {
          const LinkId link = problem.tasks[TaskOf(visit)].link;
          if (!pooled[link] && placer.IsOpen(link)) pool->links.push_back(link);
          pooled[link] = true;
          pool->stretches[link] = weight / work;
        }
      }
    }
  }
  return pools;
}

// A team's drives to a few places of `links` and back, on average.
Seconds MeanCommute(const SearchSpace& space, int team, const LinkIds& links) {
  constexpr size_t kSamples = 16;
  const Problem& problem = space.problem();
  const TeamSites& ends = problem.team_sites[team];
  Seconds sum{0};
  for (size_t i = 0; i < kSamples && !links.empty(); ++i) {
    const Site site =
        problem.tasks[problem.links[links[i * links.size() / kSamples]].first_task].home;
    sum += std::min(problem.job.shift * 0.9,
                    problem.job.teams[team].DriveTime(space.Drive(ends.base, site) +
                                                      space.Drive(site, ends.finish)));
  }
  return sum / kSamples;
}

// Villages take more travel for what they cover than cities do.
double MeanStretch(const Problem& problem, const WorkPool& pool, const LinkIds& links) {
  double work = 1;
  double weight = 1;
  for (const LinkId link : links) {
    work += WorkOf(problem, link).real();
    weight += WorkOf(problem, link).real() * pool.stretches.at(link);
  }
  return weight / work;
}

// The last day's areas are those nearest to home. It is seldom full, so its drives count the most,
// and there it borders on many other days, which can take its work.
std::vector<LinkIds> CutAreas(const SearchSpace& space, const WorkPool& pool,
                              std::span<const double> sizes, const Placer& placer, uint64_t seed,
                              const Context& context) {
  const Problem& problem = space.problem();
  const auto last = sizes.last(pool.teams.size());
  if (last.size() == sizes.size())
    return PartsOfSizes(problem, pool.links, sizes, placer.works(), seed, context);
  std::vector<std::pair<Distance, LinkId>> by_distance;
  const Site home = problem.later_sites[pool.teams[0]].base;
  for (const LinkId link : pool.links)
    by_distance.emplace_back(space.Drive(home, problem.tasks[problem.links[link].first_task].home),
                             link);
  std::ranges::sort(by_distance);
  double left = WorkOf(problem, pool.links).real() *
                std::accumulate(last.begin(), last.end(), 0.0) /
                std::accumulate(sizes.begin(), sizes.end(), 0.0);
  LinkIds near;
  LinkIds far;
  for (const auto& [distance, link] : by_distance) {
    (left > 0 ? near : far).push_back(link);
    left -= WorkOf(problem, {link}).real();
  }
  std::vector<LinkIds> areas = PartsOfSizes(problem, far, sizes.first(sizes.size() - last.size()),
                                            placer.works(), seed, context);
  std::ranges::move(PartsOfSizes(problem, near, last, placer.works(), seed, context),
                    std::back_inserter(areas));
  return areas;
}

absl::Status PlacePool(const SearchSpace& space, const WorkPool& pool, uint64_t seed,
                       Placer& placer, const Context& context) {
  const Problem& problem = space.problem();
  const int teams = problem.job.teams_per_day();
  const int count = static_cast<int>(pool.teams.size());
  std::vector<int> days;  // As teams.
  std::vector<double> sizes;
  std::vector<LinkIds> areas;
  // How far an area is shows only once it is cut, and the same seed cuts them much the same again.
  for (int cut = 0; cut < tuning::kDayCuts; ++cut) {
    std::vector<double> rooms;
    days.clear();
    sizes.clear();
    double left_s = pool.time.count();
    for (int day = 0; day < problem.job.day_count() && (left_s > 0 || days.empty()); ++day) {
      rooms.clear();
      for (const int team : pool.teams) {
        const int index = day * teams + team;
        const size_t area = days.size() + rooms.size();
        const Seconds commute = MeanCommute(
            space, index, area < areas.size() && !areas[area].empty() ? areas[area] : pool.links);
        rooms.push_back(std::max(
            1.0,
            (problem.job.teams[index].day_end - std::max(commute, placer.Finish(index))).count()));
      }
      const double room_s = std::accumulate(rooms.begin(), rooms.end(), 0.0);
      for (int i = 0; i < count; ++i) {
        days.push_back(day * teams + pool.teams[i]);
        sizes.push_back(rooms[i] * std::clamp(left_s / room_s, tuning::kLeastStay, 1.0));
      }
      left_s -= room_s;
    }
    std::vector<double> covers = sizes;
    for (size_t i = 0; i < covers.size(); ++i)
      covers[i] /=
          MeanStretch(problem, pool, i < areas.size() && !areas[i].empty() ? areas[i] : pool.links);
    areas = CutAreas(space, pool, covers, placer, seed, context);
  }
  const double total = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  for (size_t i = 0; i < areas.size(); ++i) {
    const int rounds = RoundsFor(problem.job.teams[days[i]], pool.energy * sizes[i] / total);
    RETURN_IF_ERROR(placer.Place(PartsOfSizes(problem, areas[i], std::vector<double>(rounds, 1),
                                              placer.works(), seed + i, context),
                                 days[i]));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Mission> ShareOutDays(const SearchSpace& space, const Mission& plain, double gain,
                                     uint64_t seed, const Context& context) {
  const Problem& problem = space.problem();
  Mission resumed = plain;
  KeepResumedTours(resumed);
  resumed.resize(problem.team_count());
  Placer placer(problem, std::move(resumed), context);
  for (WorkPool& pool : PoolsOf(problem, placer, plain)) {
    pool.time *= 1 - gain;
    pool.energy *= 1 - tuning::kEnergyGain * gain;
    if (!pool.links.empty()) RETURN_IF_ERROR(PlacePool(space, pool, seed, placer, context));
  }
  Mission mission = std::move(placer).Take();
  size_t visits = 0;
  for (const DraftItinerary& itinerary : mission) {
    for (const DraftRegion& region : itinerary.regions) {
      for (const DraftTour& tour : region.tours) visits += tour.visits.size();
    }
  }
  if (visits == problem.tasks.size()) return mission;
  return absl::FailedPreconditionError("a team with work has no days");
}

}  // namespace linecover
