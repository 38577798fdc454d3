#include "core/graph/drift.h"

#include <cmath>
#include <numbers>

namespace linecover {
namespace {

constexpr double kDegree = std::numbers::pi / 180;

}  // namespace

Drift::Drift(double share, double from_degrees)
    : share_(share),
      velocity_{-share * std::sin(from_degrees * kDegree),
                -share * std::cos(from_degrees * kDegree)} {}

double Drift::AirFactor(Frame frame, Point a, Point b) const {
  if (calm()) return 1;
  Point way = {b.x - a.x, b.y - a.y};
  if (frame == Frame::kGeographic)
    way.x = std::remainder(way.x, 360) * std::cos((a.y + b.y) / 2 * kDegree);
  const double length = std::hypot(way.x, way.y);
  if (length == 0) return 1;
  const double along = (velocity_.x * way.x + velocity_.y * way.y) / length;
  const double across = (velocity_.x * way.y - velocity_.y * way.x) / length;
  return 1 / (along + std::sqrt(1 - across * across));
}

double Drift::AirFactor(Frame frame, std::span<const Point> line, bool backward) const {
  double ground_m = 0;
  double air_m = 0;
  for (size_t i = 1; i < line.size(); ++i) {
    const double metres = DistanceM(frame, line[i - 1], line[i]);
    ground_m += metres;
    air_m += metres * AirFactor(frame, line[backward ? i : i - 1], line[backward ? i - 1 : i]);
  }
  return ground_m > 0 ? air_m / ground_m : 1;
}

}  // namespace linecover
