#include "core/refine/groups.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>

namespace linecover {
namespace {

// Tours that go into one group.
struct Unit {
  std::vector<TourRef> tours;
  Point sum;
  double visits = 0;
};

void DivideUnits(std::span<Unit> units, int count, Random& random,
                 std::vector<std::vector<TourRef>>& groups) {
  if (count == 1 || units.size() == 1) {
    std::vector<TourRef>& group = groups.emplace_back();
    for (const Unit& unit : units) group.insert(group.end(), unit.tours.begin(), unit.tours.end());
    return;
  }
  const double angle = 2 * std::numbers::pi * random.Unit();
  const Point along = {std::cos(angle), std::sin(angle)};
  std::ranges::stable_sort(units, {}, [&](const Unit& unit) {
    return (unit.sum.x * along.x + unit.sum.y * along.y) / unit.visits;
  });
  const int first_count = count / 2;
  double wanted = 0;
  for (const Unit& unit : units) wanted += unit.visits * first_count / count;
  size_t split = 1;
  for (wanted -= units[0].visits; split + 1 < units.size() && wanted > units[split].visits / 2;
       ++split) {
    wanted -= units[split].visits;
  }
  DivideUnits(units.first(split), first_count, random, groups);
  DivideUnits(units.subspan(split), count - first_count, random, groups);
}

}  // namespace

std::vector<std::vector<TourRef>> GroupTours(const SearchSpace& space, const Mission& mission,
                                             int count, Random& random) {
  const Problem& problem = space.problem();
  int region_count = 0;
  for (const DraftItinerary& itinerary : mission)
    region_count +=
        static_cast<int>(std::ranges::count(itinerary.regions, false, &DraftRegion::frozen));
  // A depot can move only if one group has all its tours, but work has to flow between regions too.
  const bool by_region =
      region_count >= 2 * count || count == 1 || (region_count >= count && random.Chance(0.5));
  const bool by_robot = problem.job.spreads_work();
  std::vector<Unit> units;
  for (int team = 0; team < std::ssize(mission); ++team) {
    for (int index = 0; index < std::ssize(mission[team].regions); ++index) {
      const DraftRegion& region = mission[team].regions[index];
      if (region.frozen) continue;
      std::map<int, Unit> own;
      for (int tour = 0; tour < std::ssize(region.tours); ++tour) {
        const std::vector<Visit>& visits = region.tours[tour].visits;
        Unit& unit = own[by_region ? 0 : by_robot ? region.tours[tour].robot : tour];
        unit.tours.push_back({team, index, tour});
        // A visit drawn at random stands for its tour, so that the groups differ every time.
        const Site site = visits.empty() ? region.depot : space.SiteOf(random.Pick(visits));
        const auto weight = static_cast<double>(visits.size() + 1);
        unit.sum = {unit.sum.x + weight * problem.layout[site].x,
                    unit.sum.y + weight * problem.layout[site].y};
        unit.visits += weight;
      }
      for (auto& [key, unit] : own) units.push_back(std::move(unit));
    }
  }
  std::vector<std::vector<TourRef>> groups;
  if (!units.empty()) DivideUnits(units, count, random, groups);
  return groups;
}

}  // namespace linecover
