#include "core/graph/heading.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace linecover {
namespace {

constexpr double kRadiansInDegree = std::numbers::pi / 180;

std::optional<double> HeadingAlong(Point offset) {
  if (offset == Point()) return std::nullopt;
  const double degrees = std::atan2(offset.x, offset.y) / kRadiansInDegree;
  return degrees < 0 ? degrees + 360 : degrees;
}

}  // namespace

Point OffsetM(Frame frame, Point from, Point to) {
  const Point offset = {to.x - from.x, to.y - from.y};
  if (frame != Frame::kGeographic) return offset;
  constexpr double kMetresInDegree = kEarthRadiusM * kRadiansInDegree;
  return {std::remainder(offset.x, 360) * std::cos(from.y * kRadiansInDegree) * kMetresInDegree,
          offset.y * kMetresInDegree};
}

std::optional<double> HeadingOf(Frame frame, Point from, Point to) {
  return HeadingAlong(OffsetM(frame, from, to));
}

std::optional<double> HeadingOf(const Network& network, Pass pass, double reach_m) {
  if (network.frame() == Frame::kUnplaced) return std::nullopt;
  const std::span<const Point> shape = network.shape(pass.edge);
  const Point start = network.position(network.tail(pass));
  Point at;
  for (size_t i = 0; i <= shape.size(); ++i) {
    const Point next = OffsetM(network.frame(), start,
                               i == shape.size() ? network.position(network.head(pass))
                                                 : shape[pass.backward ? shape.size() - 1 - i : i]);
    const double length_m = std::hypot(next.x - at.x, next.y - at.y);
    if (length_m > reach_m) {
      return HeadingAlong(at == Point() ? next
                                        : Between(Frame::kPlanar, at, next, reach_m / length_m));
    }
    reach_m -= length_m;
    at = next;
  }
  return HeadingAlong(at);
}

std::optional<double> SeenHeadingOf(const Network& network, Pass pass) {
  constexpr double kSightM = 10;
  return HeadingOf(network, pass, std::min(kSightM, ToMetres(network.edge(pass.edge).length) / 2));
}

double TurnAngle(double behind, double ahead) { return std::remainder(ahead - behind + 180, 360); }

}  // namespace linecover
