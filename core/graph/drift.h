#pragma once

#include <span>

#include "core/graph/geometry.h"

namespace linecover {

// A steady wind, as a share of the airspeed of a robot that heads into it just enough to keep to
// its line. Time and energy both go by the way through the air.
class Drift {
 public:
  Drift() = default;
  // `share` is below 1. The wind blows from `from_degrees`, clockwise from north or from +y.
  Drift(double share, double from_degrees);

  bool calm() const { return share_ == 0; }
  // The metres through the air for each over the ground, on the way from `a` to `b`, and its
  // limits.
  double AirFactor(Frame frame, Point a, Point b) const;
  double least_air_factor() const { return 1 / (1 + share_); }
  double most_air_factor() const { return 1 / (1 - share_); }
  // Likewise along a line, from its last point to its first if `backward`.
  double AirFactor(Frame frame, std::span<const Point> line, bool backward) const;

 private:
  double share_ = 0;
  Point velocity_;
};

}  // namespace linecover
