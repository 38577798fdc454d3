#include "core/refine/groups.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>

namespace linecover {
namespace {

// Routes that go into one group.
struct Unit {
  std::vector<RouteRef> routes;
  Point sum;
  double visits = 0;
};

void Divide(std::span<Unit> units, int count, Random& random,
            std::vector<std::vector<RouteRef>>& groups) {
  if (count == 1 || units.size() == 1) {
    std::vector<RouteRef>& group = groups.emplace_back();
    for (const Unit& unit : units)
      group.insert(group.end(), unit.routes.begin(), unit.routes.end());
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
  Divide(units.first(split), first_count, random, groups);
  Divide(units.subspan(split), count - first_count, random, groups);
}

}  // namespace

std::vector<std::vector<RouteRef>> GroupRoutes(const Atlas& atlas, const Mission& mission,
                                               int count, Random& random) {
  const Problem& problem = atlas.problem();
  int stop_count = 0;
  for (const Journey& journey : mission)
    stop_count += static_cast<int>(std::ranges::count(journey.stops, false, &Stop::frozen));
  const bool by_stop = stop_count >= 2 * count || count == 1;
  const bool by_robot = problem.job.objective == Objective::kMissionTime;
  std::vector<Unit> units;
  for (int team = 0; team < std::ssize(mission); ++team) {
    for (int index = 0; index < std::ssize(mission[team].stops); ++index) {
      const Stop& stop = mission[team].stops[index];
      if (stop.frozen) continue;
      std::map<int, Unit> own;
      for (int route = 0; route < std::ssize(stop.routes); ++route) {
        const std::vector<Visit>& visits = stop.routes[route].visits;
        Unit& unit = own[by_stop ? 0 : by_robot ? stop.routes[route].robot : route];
        unit.routes.push_back({team, index, route});
        // A visit drawn at random stands for its route, so that the groups differ every time.
        const Site site = visits.empty() ? stop.depot : atlas.SiteOf(random.Pick(visits));
        const auto weight = static_cast<double>(visits.size() + 1);
        unit.sum = {unit.sum.x + weight * problem.layout[site].x,
                    unit.sum.y + weight * problem.layout[site].y};
        unit.visits += weight;
      }
      for (auto& [key, unit] : own) units.push_back(std::move(unit));
    }
  }
  std::vector<std::vector<RouteRef>> groups;
  if (!units.empty()) Divide(units, count, random, groups);
  return groups;
}

}  // namespace linecover
