#include "core/export/orders/mavlink.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"

namespace linecover {
namespace {

// A smaller change of the ground speed in a wind is not worth an item.
constexpr double kLeastSpeedChange = 0.05;
// PX4's defaults: MPC_XY_VEL_MAX, and a little under MIS_DIST_WPS.
constexpr double kPx4SpeedMps = 12;
constexpr double kLongestLegM = 890;

class ItemMaker {
 public:
  ItemMaker(const Flight& flight, Autopilot autopilot)
      : flight_(flight), ardupilot_(autopilot == Autopilot::kArduPilot) {}

  // `wary` adds the items that only get round an autopilot's habits.
  std::vector<MavItem> Items(double tolerance_m, bool wary) const {
    const std::vector<Flight::Fix> fixes = flight_.Fixes(tolerance_m);
    std::vector<MavItem> items = {At(MavItem::kTakeOff, fixes[0].point, fixes[0].height_m)};
    if (ardupilot_ && wary) {
      items.push_back({MavItem::kSpeed, {1, fixes[0].speed_mps, -1}});
      items.push_back(At(MavItem::kWaypoint, fixes[0].point, fixes[0].height_m));
    }
    double speed_mps = 0;
    bool filming = false;
    for (const Flight::Fix& fix : fixes) {
      if (std::exchange(filming, fix.films) != fix.films) {
        // The third takes a photo at once.
        items.push_back(filming ? MavItem{MavItem::kCamera, {flight_.photo_distance_m(), 0, 1}}
                                : MavItem{MavItem::kCamera, {}});
      }
      if (&fix == &fixes.back()) break;
      if (std::abs(fix.speed_mps - speed_mps) >
          (flight_.plan().request.fleet.wind ? kLeastSpeedChange * fix.speed_mps : 0)) {
        speed_mps = fix.speed_mps;
        items.push_back({MavItem::kSpeed, {1, speed_mps, -1}});
      }
      const Flight::Fix& next = *(&fix + 1);
      const int parts =
          wary && !ardupilot_
              ? 1 + static_cast<int>(DistanceM(Frame::kGeographic, fix.point, next.point) /
                                     kLongestLegM)
              : 1;
      for (int part = 1; part < parts; ++part) {
        items.push_back(At(MavItem::kWaypoint,
                           Between(Frame::kGeographic, fix.point, next.point, 1.0 * part / parts),
                           std::lerp(fix.height_m, next.height_m, 1.0 * part / parts)));
      }
      items.push_back(At(MavItem::kWaypoint, next.point, next.height_m));
    }
    items.push_back(At(MavItem::kLand, fixes.back().point, flight_.landing_m()));
    return items;
  }

  // As the autopilot counts them: ArduPilot keeps its home as one more.
  int Count(const std::vector<MavItem>& items) const {
    return static_cast<int>(items.size()) + (ardupilot_ ? 1 : 0);
  }

  // What the caller can do about a flight that is over the limit.
  std::string Remedy(int limit) const {
    for (const double decade : {1, 10, 100}) {
      for (const double wider_m : {decade, 2 * decade, 5 * decade}) {
        if (wider_m > flight_.tolerance_m() && Count(Items(wider_m, false)) <= limit)
          return absl::StrFormat("it fits within %g m (--tolerance)", wider_m);
      }
    }
    return "no tolerance up to 500 m makes it fit: plan shorter tours (--range), or raise the "
           "limit (--max-items)";
  }

 private:
  MavItem At(MavItem::Command command, Point point, double height_m) const {
    constexpr std::array kFrames = {3, 10, 0};  // For each datum.
    return {command,
            {0, 0, 0, std::numeric_limits<double>::quiet_NaN(), point.y, point.x, height_m},
            kFrames[static_cast<int>(flight_.datum())]};
  }

  const Flight& flight_;
  const bool ardupilot_;
};

}  // namespace

absl::StatusOr<std::vector<MavItem>> MavItemsOf(const Flight& flight, Autopilot autopilot) {
  const ItemMaker maker(flight, autopilot);
  const OrderOptions& options = flight.options();
  const bool px4 = autopilot == Autopilot::kPx4;
  const int limit = options.max_items.value_or(500);
  std::vector<MavItem> items = maker.Items(flight.tolerance_m(), true);
  if (maker.Count(items) > limit) {
    items = maker.Items(flight.tolerance_m(), false);
    if (maker.Count(items) > limit) {
      return absl::FailedPreconditionError(
          absl::StrFormat("tour %d.%d needs %d items to stay within %g m, and the limit is %d; %s",
                          flight.tour().region, flight.tour().tour, maker.Count(items),
                          flight.tolerance_m(), limit, maker.Remedy(limit)));
    }
    Warn(options, "the limit on items leaves no room to ",
         px4 ? "split legs of over 900 m, which PX4 may refuse"
             : "make sure that ArduPilot takes the first speed");
  }
  if (px4 && std::ranges::any_of(items, [](const MavItem& item) {
        return item.command == MavItem::kSpeed && item.params[1] > kPx4SpeedMps;
      }))
    Warn(options,
         "flights ask for more than PX4's default limit of 12 m/s; raise MPC_XY_VEL_MAX, or they "
         "take longer than planned");
  return items;
}

absl::StatusOr<std::string> WriteArduPilotWaypoints(const Plan& plan, Part part,
                                                    const OrderOptions& options) {
  ASSIGN_OR_RETURN(const Flight flight,
                   Flight::Of(plan, part, options, "ArduPilot's waypoint file"));
  ASSIGN_OR_RETURN(std::vector<MavItem> items, MavItemsOf(flight, Autopilot::kArduPilot));
  if (!ZonesOf(plan).empty() || flight.tour().as_tour->collect_region != kNone)
    Warn(options, "a .waypoints file holds no geofence and no rally point; a .plan has both");
  items.insert(items.begin(),
               {MavItem::kWaypoint,
                {0, 0, 0, 0, items[0].params[4], items[0].params[5], flight.take_off_m()},
                0});
  std::string text = "QGC WPL 110\n";
  for (size_t i = 0; i < items.size(); ++i) {
    absl::StrAppendFormat(&text, "%d\t%d\t%d\t%d", i, i == 0 ? 1 : 0,
                          items[i].has_place() ? items[i].frame : 3,
                          static_cast<int>(items[i].command));
    for (const double value : items[i].params)
      absl::StrAppendFormat(&text, "\t%.8f", std::isnan(value) ? 0 : value);
    text += "\t1\n";
  }
  return text;
}

}  // namespace linecover
