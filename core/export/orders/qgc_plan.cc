// QGroundControl's .plan, with simple items only. The numbers are MAVLink's.

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/export/orders/orders.h"
#include "core/export/style.h"
#include "core/graph/drift.h"

namespace linecover {
namespace {

enum class MavCommand { kWaypoint = 16, kLand = 21, kTakeOff = 22, kSpeed = 178, kCamera = 206 };

constexpr int kNoFrame = 2;
constexpr int kAboveHomeFrame = 3;
constexpr int kAboveTerrainFrame = 10;
constexpr int kQuadrotor = 2;
// JSON has it as null, which QGroundControl reads as "leave it as it is".
constexpr double kUnchanged = std::numeric_limits<double>::quiet_NaN();
// A smaller change of the ground speed is not worth an item.
constexpr double kLeastSpeedChange = 0.05;

struct MavItem {
  MavCommand command;
  std::array<double, 7> params;

  bool has_place() const { return command < MavCommand::kSpeed; }
};

class Flight {
 public:
  Flight(const Plan& plan, const PlanLeg& tour, const OrderOptions& options)
      : plan_(plan), tour_(tour), options_(options), team_(FiguresOfOwner(plan, tour)) {}

  std::vector<MavItem> Items(double tolerance_m) const {
    const std::vector<Corner> corners = CornersOf(*plan_.network, tour_, tolerance_m);
    const auto at = [&](MavCommand command, Point point) -> MavItem {
      const double height_m = command == MavCommand::kLand ? 0 : options_.height_m.value_or(50);
      return {command, {0, 0, 0, kUnchanged, point.y, point.x, height_m}};
    };
    std::vector<MavItem> items = {at(MavCommand::kTakeOff, corners[0].point)};
    double speed_mps = 0;
    bool filming = false;
    for (const Corner& corner : corners) {
      if (std::exchange(filming, corner.covers) != corner.covers) {
        // The third takes a photo at once.
        items.push_back(
            filming ? MavItem{MavCommand::kCamera, {options_.photo_distance_m.value_or(25), 0, 1}}
                    : MavItem{MavCommand::kCamera, {}});
      }
      if (&corner == &corners.back()) break;
      const Point next = (&corner + 1)->point;
      const double wanted_mps = GroundSpeed(corner, next);
      if (std::abs(wanted_mps - speed_mps) >
          (plan_.request.fleet.wind ? kLeastSpeedChange * wanted_mps : 0)) {
        speed_mps = wanted_mps;
        items.push_back({MavCommand::kSpeed, {1, speed_mps, -1}});
      }
      items.push_back(at(MavCommand::kWaypoint, next));
    }
    items.push_back(at(MavCommand::kLand, corners.back().point));
    return items;
  }

  // As the autopilot counts them: ArduPilot keeps its home as one more.
  int Count(const std::vector<MavItem>& items) const {
    return static_cast<int>(items.size()) + (options_.autopilot == Autopilot::kArduPilot ? 1 : 0);
  }

  nlohmann::ordered_json Mission(const std::vector<MavItem>& items) const {
    // QGroundControl's own numbers, for the two frames.
    const int altitude_mode = options_.follow_terrain ? 4 : 1;
    nlohmann::ordered_json mission;
    mission["version"] = 2;
    mission["firmwareType"] = options_.autopilot == Autopilot::kPx4 ? 12 : 3;
    mission["vehicleType"] = kQuadrotor;
    mission["globalPlanAltitudeMode"] = altitude_mode;
    mission["cruiseSpeed"] = team_.speed_mps;
    mission["hoverSpeed"] = team_.speed_mps;
    mission["plannedHomePosition"] = std::array{items[0].params[4], items[0].params[5], 0.0};
    int number = 0;
    for (const MavItem& item : items) {
      nlohmann::ordered_json& out = mission["items"].emplace_back();
      out["type"] = "SimpleItem";
      out["doJumpId"] = ++number;
      out["command"] = static_cast<int>(item.command);
      out["frame"] = !item.has_place()         ? kNoFrame
                     : options_.follow_terrain ? kAboveTerrainFrame
                                               : kAboveHomeFrame;
      out["params"] = item.params;
      out["autoContinue"] = true;
      if (!item.has_place()) continue;
      out["Altitude"] = item.params[6];
      out["AltitudeMode"] = altitude_mode;
      out["AMSLAltAboveTerrain"] = nullptr;
    }
    return mission;
  }

 private:
  // A multirotor holds a speed over the ground, where the plan has one through the air.
  double GroundSpeed(const Corner& corner, Point next) const {
    const double air_mps = corner.covers ? team_.speed_mps : team_.travel_speed_mps;
    const std::optional<Wind>& wind = plan_.request.fleet.wind;
    if (!wind) return air_mps;
    const Drift drift(wind->speed_mps / air_mps, wind->from_degrees);
    return air_mps / drift.AirFactor(Frame::kGeographic, corner.point, next);
  }

  const Plan& plan_;
  const PlanLeg& tour_;
  const OrderOptions& options_;
  const TeamFigures team_;
};

// What the caller can do about a flight that is over the limit.
std::string Remedy(const Flight& flight, double tolerance_m, int limit) {
  for (const double decade : {1, 10, 100}) {
    for (const double wider_m : {decade, 2 * decade, 5 * decade}) {
      if (wider_m > tolerance_m && flight.Count(flight.Items(wider_m)) <= limit)
        return absl::StrFormat("it fits within %g m (--tolerance)", wider_m);
    }
  }
  return "no tolerance up to 500 m makes it fit: plan shorter tours (--range), or raise the limit "
         "(--max-items)";
}

}  // namespace

absl::StatusOr<std::string> WriteQgcPlan(const Plan& plan, Part part, const OrderOptions& options) {
  RETURN_IF_ERROR(RequireGeographic(*plan.network, "a QGroundControl plan"));
  ASSIGN_OR_RETURN(const PlanLeg tour, OnlyTourOf(plan, part, options, "a QGroundControl plan"));
  const Flight flight(plan, tour, options);
  const double tolerance_m = options.tolerance_m.value_or(5);
  const std::vector<MavItem> items = flight.Items(tolerance_m);
  if (const int limit = options.max_items.value_or(500); flight.Count(items) > limit) {
    return absl::FailedPreconditionError(absl::StrFormat(
        "tour %d.%d needs %d items to stay within %g m, and the limit is %d; %s", tour.region,
        tour.tour, flight.Count(items), tolerance_m, limit, Remedy(flight, tolerance_m, limit)));
  }
  nlohmann::ordered_json file;
  file["fileType"] = "Plan";
  file["version"] = 1;
  file["groundStation"] = "linecover";
  file["linecover"]["title"] = LegTitleOf(tour, tour.as_tour);
  file["linecover"]["tolerance_m"] = tolerance_m;
  file["linecover"]["credit"] = CreditOf(*plan.network);
  file["mission"] = flight.Mission(items);
  file["geoFence"]["circles"] = nlohmann::ordered_json::array();
  file["geoFence"]["polygons"] = nlohmann::ordered_json::array();
  file["geoFence"]["version"] = 2;
  file["rallyPoints"]["points"] = nlohmann::ordered_json::array();
  file["rallyPoints"]["version"] = 2;
  return file.dump(1, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

}  // namespace linecover
