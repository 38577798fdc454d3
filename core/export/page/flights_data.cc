#include "core/export/page/flights_data.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "absl/strings/str_cat.h"
#include "core/export/cues/words.h"
#include "core/timeline/encounters.h"

namespace linecover {
namespace {

constexpr double kProfilePoints = 240;
constexpr size_t kMostEncounters = 500;

// Metres along the way, of the ground and of the drone, and 1 if it has covered the way there.
nlohmann::json ProfileOf(const Network& network, const PlanLeg& leg) {
  const double spacing_m = std::max(1.0, ToMetres(leg.length()) / kProfilePoints);
  nlohmann::json profile = nlohmann::json::array();
  const std::vector<Waypoint> points = WaypointsOf(network, leg);
  const auto add = [&](size_t to, double share) {
    const Waypoint& a = points[to - 1];
    const Waypoint& b = points[to];
    const double ground_m =
        network.terrain()
            ? network.terrain()->HeightAt(Between(network.frame(), a.point, b.point, share))
            : 0;
    if (std::isnan(ground_m)) return;
    profile.push_back(
        {std::lround(std::lerp(ToMetres(a.distance), ToMetres(b.distance), share)),
         std::lround(ground_m),
         std::lround(std::lerp(a.height_m.value_or(0), b.height_m.value_or(0), share)),
         b.step->action == Action::kCover ? 1 : 0});
  };
  add(1, 0);
  for (size_t i = 1; i < points.size(); ++i) {
    const double from = ToMetres(points[i - 1].distance) / spacing_m;
    const double to = ToMetres(points[i].distance) / spacing_m;
    for (auto mark = static_cast<int>(from) + 1; mark < to; ++mark)
      add(i, (mark - from) / (to - from));
    if (i == 1 || i + 2 >= points.size() || points[i + 1].step->action != points[i].step->action)
      add(i, 1);
  }
  return profile;
}

}  // namespace

nlohmann::json FlightsData(const Plan& plan, const Excerpt& excerpt) {
  if (!HasHeights(plan)) return nullptr;
  const Network& network = *plan.network;
  nlohmann::json out;
  const Clearance clearance = plan.request.fleet.clearance.value_or(Clearance());
  out["clearanceM"] = {clearance.lowest_m, clearance.highest_m};
  out["radiusM"] = plan.request.fleet.max_radius_m.value_or(0);
  out["datum"] = !network.terrain()                 ? "level ground"
                 : network.terrain()->datum.empty() ? "an unstated datum"
                                                    : network.terrain()->datum;
  out["sites"] = out["profiles"] = nlohmann::json::object();
  out["packs"] = out["encounters"] = nlohmann::json::array();
  for (const int region : excerpt.regions)
    out["sites"][std::to_string(region + 1)] = SiteInWords(network, plan.regions[region].depot);
  const auto name = [](int region, int tour) { return absl::StrCat(region, ".", tour); };
  for (const PlanLeg& leg : excerpt.legs) {
    if (leg.tour > 0) out["profiles"][name(leg.region, leg.tour)] = ProfileOf(network, leg);
  }
  for (int index = 0; index < std::ssize(plan.teams); ++index) {
    const Itinerary& team = plan.teams[index];
    out["packs"].push_back({{"team", index % plan.team_count() + 1},
                            {"day", DayNumber(plan, team.day)},
                            {"count", BatteryPacksOf(plan, team)}});
  }
  for (const Encounter& each : FindEncounters(plan)) {
    const std::array tours = {name(each.regions[0] + 1, each.tours[0] + 1),
                              name(each.regions[1] + 1, each.tours[1] + 1)};
    if (out["encounters"].size() == kMostEncounters ||
        !(out["profiles"].contains(tours[0]) || out["profiles"].contains(tours[1])))
      continue;
    out["encounters"].push_back(
        {{"tours", tours},
         {"timeS",
          plan.teams[static_cast<size_t>(each.day) * plan.team_count()].day_start_s + each.time_s},
         {"distanceM", each.distance_m},
         {"atSite", each.at_site}});
  }
  return out;
}

}  // namespace linecover
