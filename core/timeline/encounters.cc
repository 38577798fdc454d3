#include "core/timeline/encounters.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <tuple>

namespace linecover {
namespace {

constexpr double kNearM = 30;
constexpr double kNearHeightM = 15;
constexpr double kTickS = 0.5;
constexpr double kSiteM = 50;

// A flight, with times on its day's clock.
struct Sortie {
  int region = 0;
  int tour = 0;
  int day = 0;
  FlightPath points = {};
  double most_mps = 1;

  FlightPoint At(Frame frame, double time_s) const {
    const auto next = std::ranges::upper_bound(points.begin() + 1, points.end() - 1, time_s, {},
                                               &FlightPoint::time_s);
    const FlightPoint& last = *(next - 1);
    const double share =
        std::clamp((time_s - last.time_s) / std::max(1e-9, next->time_s - last.time_s), 0.0, 1.0);
    return {Between(frame, last.at, next->at, share),
            std::lerp(last.height_m, next->height_m, share)};
  }
  bool IsAtSite(Frame frame, Point at) const {
    return std::min(DistanceM(frame, at, points.front().at),
                    DistanceM(frame, at, points.back().at)) < kSiteM;
  }
};

std::vector<Sortie> SortiesOf(const Plan& plan) {
  std::vector<Sortie> sorties;
  for (int region = 0; region < std::ssize(plan.regions); ++region) {
    const std::vector<Tour>& tours = plan.regions[region].tours;
    for (int index = 0; index < std::ssize(tours); ++index) {
      const Tour& tour = tours[index];
      if (tour.steps.empty() || !std::ranges::all_of(tour.steps, HasHeights)) continue;
      Sortie& sortie = sorties.emplace_back(Sortie{region, index, plan.regions[region].day});
      double clock_s = tour.start_s;
      for (const Step& step : tour.steps) {
        const FlightPath& path = *step.path;
        for (size_t i = 0; i < path.size(); ++i) {
          sortie.points.push_back({path[i].at, path[i].height_m, clock_s + path[i].time_s});
          if (i == 0 || path[i].time_s <= path[i - 1].time_s) continue;
          sortie.most_mps = std::max(sortie.most_mps,
                                     DistanceM(plan.network->frame(), path[i - 1].at, path[i].at) /
                                         (path[i].time_s - path[i - 1].time_s));
        }
        clock_s += step.duration_s;
      }
    }
  }
  std::ranges::sort(sorties, {},
                    [](const Sortie& each) { return std::pair(each.day, each.points[0].time_s); });
  return sorties;
}

// `b` starts no sooner than `a`. Two that are far apart need no look until they could have met.
std::optional<Encounter> Meet(Frame frame, const Sortie& a, const Sortie& b) {
  std::optional<Encounter> nearest;
  const double end_s = std::min(a.points.back().time_s, b.points.back().time_s);
  for (double time_s = b.points[0].time_s; time_s < end_s;) {
    const FlightPoint first = a.At(frame, time_s);
    const FlightPoint second = b.At(frame, time_s);
    const double apart_m = DistanceM(frame, first.at, second.at);
    const double above_m = std::abs(first.height_m - second.height_m);
    if (apart_m < kNearM && above_m < kNearHeightM) {
      const Encounter own = {{a.region, b.region},
                             {a.tour, b.tour},
                             a.day,
                             time_s,
                             first.at,
                             std::hypot(apart_m, above_m),
                             a.IsAtSite(frame, first.at) && b.IsAtSite(frame, second.at)};
      if (!nearest ||
          std::tie(own.at_site, own.distance_m) < std::tie(nearest->at_site, nearest->distance_m))
        nearest = own;
    }
    time_s += std::max(kTickS, (apart_m - kNearM) / (a.most_mps + b.most_mps));
  }
  return nearest;
}

}  // namespace

std::vector<Encounter> FindEncounters(const Plan& plan) {
  std::vector<Encounter> encounters;
  if (plan.stage != Stage::kComplete) return encounters;
  const std::vector<Sortie> sorties = SortiesOf(plan);
  for (auto a = sorties.begin(); a != sorties.end(); ++a) {
    for (auto b = a + 1;
         b != sorties.end() && b->day == a->day && b->points[0].time_s < a->points.back().time_s;
         ++b) {
      if (const std::optional<Encounter> found = Meet(plan.network->frame(), *a, *b))
        encounters.push_back(*found);
    }
  }
  std::ranges::stable_sort(encounters, {},
                           [](const Encounter& each) { return std::pair(each.day, each.time_s); });
  return encounters;
}

int BatteryPacksOf(const Plan& plan, const Itinerary& team) {
  int flights = 0;
  std::set<int> robots;
  for (const int region : team.regions) {
    for (const Tour& tour : plan.regions[region].tours) {
      ++flights;
      robots.insert(tour.robot);
    }
  }
  const Fleet& fleet = plan.request.fleet;
  const size_t index = (&team - plan.teams.data()) % plan.team_count();
  const double charge_time_s = index < fleet.teams.size()
                                   ? fleet.teams[index].charge_time_s.value_or(fleet.charge_time_s)
                                   : fleet.charge_time_s;
  return charge_time_s > 0 ? static_cast<int>(robots.size()) : flights;
}

}  // namespace linecover
