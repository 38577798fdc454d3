// Waypoints as Nav2's panel in RViz loads them or, on a geographic map, as its GPS waypoint
// follower does. No text of the map's goes into either.

#include <cmath>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/export/csv_writer.h"
#include "core/export/orders/orders.h"
#include "core/graph/heading.h"

namespace linecover {
namespace {

// ROS refuses a whole number where it wants a float.
std::string YamlFloat(double value) {
  const std::string text = ShortestDecimal(value + 0.0);
  return text.find('.') == std::string::npos ? text + ".0" : text;
}

}  // namespace

absl::StatusOr<std::string> WriteNav2Waypoints(const Plan& plan, Part part,
                                               const OrderOptions& options) {
  const Network& network = *plan.network;
  RETURN_IF_ERROR(RequireCoordinates(network));
  ASSIGN_OR_RETURN(const PlanLeg tour, OnlyTourOf(plan, part, options, "a file of Nav2 waypoints"));
  const double tolerance_m = GroundTolerance(network, options);
  const std::vector<Corner> corners = CornersOf(network, tour, tolerance_m);
  std::string out = absl::StrFormat("# %s, within %g m.\nwaypoints:\n",
                                    LegTitleOf(tour, tour.as_tour), tolerance_m);
  double yaw = 0;  // Anticlockwise from +x or east. The last waypoint keeps that of its arrival.
  for (size_t i = 0; i < corners.size(); ++i) {
    const auto& [point, covers, height_m] = corners[i];
    if (i + 1 < corners.size()) {
      const Point ahead = OffsetM(network.frame(), point, corners[i + 1].point);
      yaw = std::atan2(ahead.y, ahead.x);
    }
    if (network.frame() == Frame::kGeographic) {
      absl::StrAppendFormat(&out, "  - latitude: %s\n    longitude: %s\n    yaw: %.6f\n",
                            YamlFloat(point.y), YamlFloat(point.x), yaw);
    } else {
      // The panel has w first.
      absl::StrAppendFormat(
          &out, "  waypoint%d:\n    pose: [%s, %s, 0.0]\n    orientation: [%.9f, 0.0, 0.0, %.9f]\n",
          i, YamlFloat(ToTheMicrometre(point.x)), YamlFloat(ToTheMicrometre(point.y)),
          std::cos(yaw / 2), std::sin(yaw / 2));
    }
    absl::StrAppend(&out, "    cover: ", covers ? "true" : "false", "\n");
  }
  return out;
}

}  // namespace linecover
