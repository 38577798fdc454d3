#pragma once

// What the formats for robots have in common.

#include <cmath>
#include <span>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/export/export.h"
#include "core/export/legs.h"
#include "core/model/job.h"

namespace linecover {

// The one tour of `part`, if the options are sound.
absl::StatusOr<PlanLeg> OnlyTourOf(const Plan& plan, Part part, const OrderOptions& options,
                                   const char* format);

template <typename... Parts>
void Warn(const OrderOptions& options, const Parts&... parts) {
  if (options.warn) options.warn(absl::StrCat(parts...));
}

TeamFigures FiguresOfOwner(const Plan& plan, const PlanLeg& tour);

// For a robot on the ground.
double GroundTolerance(const Network& network, const OrderOptions& options);

// Metres, rounded so that a grid's 3.425 is not written as 3.424999999999999.
inline double ToTheMicrometre(double metres) { return std::round(metres * 1e6) / 1e6; }

// Those of the points that keep a line within `tolerance_m` of all of them, in their order: where
// the line goes back on itself, so does the result.
Polyline Simplify(Frame frame, std::span<const Point> line, double tolerance_m);
// Their positions in the line.
std::vector<size_t> PointsToKeep(Frame frame, std::span<const Point> line, double tolerance_m,
                                 std::span<const double> heights_m = {});

struct Corner {
  Point point;
  bool covers = false;  // On the way to the next.
  double height_m = 0;  // If it is planned.
};

// A tour, simplified, with a corner wherever covering starts or stops. No two in a row are at one
// place, and a take-off or a landing has only its top. The network needs coordinates.
std::vector<Corner> CornersOf(const Network& network, const PlanLeg& tour, double tolerance_m);

}  // namespace linecover
