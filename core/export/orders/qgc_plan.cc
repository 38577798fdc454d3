// QGroundControl's .plan, with simple items only.

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/base/status_macros.h"
#include "core/export/orders/mavlink.h"
#include "core/export/style.h"
#include "core/graph/box_tree.h"

namespace linecover {
namespace {

using nlohmann::ordered_json;

constexpr int kQuadrotor = 2;
constexpr size_t kUsualFencePoints = 64;  // What small autopilots can store.
constexpr double kFenceReachM = 1000;

ordered_json MissionOf(const Flight& flight, const std::vector<MavItem>& items) {
  constexpr std::array kAltitudeModes = {1, 4, 2};  // QGroundControl's own, for each datum.
  const int altitude_mode = kAltitudeModes[static_cast<int>(flight.datum())];
  ordered_json mission;
  mission["version"] = 2;
  mission["firmwareType"] = flight.options().autopilot == Autopilot::kPx4 ? 12 : 3;
  mission["vehicleType"] = kQuadrotor;
  mission["globalPlanAltitudeMode"] = altitude_mode;
  // It reads whole numbers here, and uses them only for its estimates.
  mission["hoverSpeed"] = mission["cruiseSpeed"] =
      std::max(1L, std::lround(flight.team().speed_mps));
  mission["plannedHomePosition"] =
      std::array{items[0].params[4], items[0].params[5], flight.take_off_m()};
  int number = 0;
  for (const MavItem& item : items) {
    ordered_json& out = mission["items"].emplace_back();
    out["type"] = "SimpleItem";
    out["doJumpId"] = ++number;
    out["command"] = static_cast<int>(item.command);
    out["frame"] = item.frame;
    out["params"] = item.params;
    out["autoContinue"] = true;
    if (!item.has_place()) continue;
    out["Altitude"] = item.params[6];
    out["AltitudeMode"] = altitude_mode;
    out["AMSLAltAboveTerrain"] = nullptr;
  }
  return mission;
}

// The rings near the flight, but for those around it: it is in a hole of theirs.
ordered_json FencesOf(const Flight& flight, const std::vector<Flight::Fix>& fixes) {
  Box around = {fixes[0].point, fixes[0].point};
  for (const Flight::Fix& fix : fixes) around.Include({fix.point, fix.point});
  const double y = kFenceReachM / 111'000;
  const double x = y / std::max(0.01, std::cos(around.low.y / 57.3));
  around = {{around.low.x - x, around.low.y - y}, {around.high.x + x, around.high.y + y}};
  ordered_json fences = ordered_json::array();
  size_t count = 0;
  for (Zone& zone : flight.exact() ? ZonesOf(flight.plan()) : std::vector<Zone>()) {
    for (Polyline& ring : zone.area) {
      if (ring.front() == ring.back()) ring.pop_back();
      Box box = {ring[0], ring[0]};
      for (const Point point : ring) box.Include({point, point});
      if (!box.Meets(around)) continue;
      if (Contains({ring}, {&fixes[0].point, 1})[0]) {
        Warn(flight.options(), "the geofence lacks a zone that has a hole with a flight in it");
        continue;
      }
      ordered_json& fence = fences.emplace_back();
      fence["inclusion"] = false;
      for (const Point point : ring) fence["polygon"].push_back(std::array{point.y, point.x});
      fence["version"] = 1;
      count += ring.size();
    }
  }
  if (count > kUsualFencePoints)
    Warn(flight.options(), "a geofence has over ", kUsualFencePoints,
         " points, which some autopilots cannot store");
  return fences;
}

}  // namespace

absl::StatusOr<std::string> WriteQgcPlan(const Plan& plan, Part part, const OrderOptions& options) {
  ASSIGN_OR_RETURN(const Flight flight, Flight::Of(plan, part, options, "a QGroundControl plan"));
  ASSIGN_OR_RETURN(const std::vector<MavItem> items, MavItemsOf(flight, options.autopilot));
  const std::vector<Flight::Fix> fixes = flight.Fixes(flight.tolerance_m());
  ordered_json file;
  file["fileType"] = "Plan";
  file["version"] = 1;
  file["groundStation"] = "linecover";
  file["linecover"]["title"] = LegTitleOf(flight.tour(), flight.tour().as_tour);
  file["linecover"]["tolerance_m"] = flight.tolerance_m();
  file["linecover"]["credit"] = CreditOf(*plan.network);
  file["mission"] = MissionOf(flight, items);
  file["geoFence"]["circles"] = ordered_json::array();
  file["geoFence"]["polygons"] = FencesOf(flight, fixes);
  file["geoFence"]["version"] = 2;
  file["rallyPoints"]["points"] = ordered_json::array();
  if (const Flight::Fix& last = fixes.back(); last.point != fixes[0].point) {
    // Its height is always above the take-off.
    const double datum_m = flight.datum() == Flight::Datum::kSea ? flight.landing_m() : 0;
    file["rallyPoints"]["points"].push_back(
        std::array{last.point.y, last.point.x, last.height_m - datum_m});
  }
  file["rallyPoints"]["version"] = 2;
  return file.dump(1, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

}  // namespace linecover
