#include "core/graph/geometry.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace linecover {

bool IsValid(Frame frame, Point point) {
  constexpr double kMaxPlanarM = 1e8;
  const bool geographic = frame == Frame::kGeographic;
  return std::abs(point.x) <= (geographic ? 180 : kMaxPlanarM) &&
         std::abs(point.y) <= (geographic ? 90 : kMaxPlanarM);
}

double DistanceM(Frame frame, Point a, Point b) {
  if (frame != Frame::kGeographic) return std::hypot(a.x - b.x, a.y - b.y);
  constexpr double kRadian = std::numbers::pi / 180;
  const double north = std::sin((b.y - a.y) * kRadian / 2);
  const double east = std::sin((b.x - a.x) * kRadian / 2);
  const double haversine =
      north * north + std::cos(a.y * kRadian) * std::cos(b.y * kRadian) * (east * east);
  return 2 * kEarthRadiusM * std::asin(std::sqrt(std::min(1.0, haversine)));
}

double LineLengthM(Frame frame, std::span<const Point> points) {
  double length = 0;
  for (size_t i = 1; i < points.size(); ++i) length += DistanceM(frame, points[i - 1], points[i]);
  return length;
}

Point Between(Frame frame, Point a, Point b, double share) {
  const double y = std::lerp(a.y, b.y, share);
  if (frame != Frame::kGeographic) return {std::lerp(a.x, b.x, share), y};
  // The division would take a fifth of the time of a search over terrain.
  const auto wrapped = [](double x) { return std::abs(x) <= 180 ? x : std::remainder(x, 360); };
  return {wrapped(a.x + share * wrapped(b.x - a.x)), y};
}

std::vector<bool> Contains(const Polygon& polygon, std::span<const Point> points) {
  std::vector<bool> inside(points.size());
  for (const std::vector<Point>& ring : polygon) {
    for (size_t i = 0; i < ring.size(); ++i) {
      const Point a = ring[i];
      const Point b = ring[(i + 1) % ring.size()];
      for (auto at = std::ranges::lower_bound(points, std::min(a.y, b.y), {}, &Point::y);
           at != points.end() && at->y < std::max(a.y, b.y); ++at) {
        if (at->x < a.x + (b.x - a.x) * (at->y - a.y) / (b.y - a.y))
          inside[at - points.begin()].flip();
      }
    }
  }
  return inside;
}

std::array<double, 3> InSpace(Frame frame, Point point) {
  if (frame != Frame::kGeographic) return {point.x, point.y, 0};
  const double longitude = point.x * std::numbers::pi / 180;
  const double latitude = point.y * std::numbers::pi / 180;
  const double radius = kEarthRadiusM * std::cos(latitude);
  return {radius * std::cos(longitude), radius * std::sin(longitude),
          kEarthRadiusM * std::sin(latitude)};
}

}  // namespace linecover
