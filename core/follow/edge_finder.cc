#include "core/follow/edge_finder.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace linecover {

EdgeFinder::EdgeFinder(const Network& network)
    : frame_(network.frame()), lengths_m_(network.edge_count()) {
  std::vector<BoxTree::Item> items;
  for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
    const std::vector<Point> line = network.Line(edge);
    for (size_t i = 1; i < line.size(); ++i) {
      items.push_back({Box::Around(line[i - 1], line[i]), static_cast<int>(segments_.size())});
      segments_.push_back(
          {edge, line[i - 1], line[i], lengths_m_[edge], DistanceM(frame_, line[i - 1], line[i])});
      lengths_m_[edge] += segments_.back().length_m;
    }
  }
  tree_ = BoxTree(std::move(items));
}

std::vector<EdgePlace> EdgeFinder::Near(Point point, double radius_m, size_t count) const {
  constexpr double kRadiansPerDegree = std::numbers::pi / 180;
  const bool geographic = frame_ == Frame::kGeographic;
  Point unit_m = {1, 1};
  if (geographic) {
    unit_m.y = kEarthRadiusM * kRadiansPerDegree;
    unit_m.x = unit_m.y * std::max(1e-3, std::cos(point.y * kRadiansPerDegree));
  }
  const auto from_point = [&](Point other) {
    const double east = geographic ? std::remainder(other.x - point.x, 360) : other.x - point.x;
    return Point{east * unit_m.x, (other.y - point.y) * unit_m.y};
  };
  const Point reach = {radius_m / unit_m.x, radius_m / unit_m.y};
  std::vector<int> ids;
  tree_.Find({{point.x - reach.x, point.y - reach.y}, {point.x + reach.x, point.y + reach.y}}, ids);

  std::vector<EdgePlace> places;
  for (const int id : ids) {
    const Segment& segment = segments_[id];
    const Point a = from_point(segment.from);
    const Point b = from_point(segment.to);
    const Point step = {b.x - a.x, b.y - a.y};
    const double square = step.x * step.x + step.y * step.y;
    const double share =
        square > 0 ? std::clamp(-(a.x * step.x + a.y * step.y) / square, 0.0, 1.0) : 0;
    const double away_m = std::hypot(a.x + share * step.x, a.y + share * step.y);
    if (away_m <= radius_m)
      places.push_back({segment.edge, segment.start_m + share * segment.length_m, away_m});
  }
  std::ranges::sort(places, {},
                    [](const EdgePlace& place) { return std::pair(place.away_m, place.edge); });
  std::vector<EdgePlace> nearest;
  for (const EdgePlace& place : places) {
    if (nearest.size() == count) break;
    if (std::ranges::count(nearest, place.edge, &EdgePlace::edge) == 0) nearest.push_back(place);
  }
  return nearest;
}

}  // namespace linecover
