#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/graph/geometry.h"

namespace linecover {

// Nearest-neighbour look-up over a copy of `points`, right across poles and the antimeridian.
class PointIndex {
 public:
  PointIndex(Frame frame, std::span<const Point> points);
  ~PointIndex();

  // Positions in `points` of up to `count` of them, the nearest to `query` first.
  std::vector<int> Nearest(Point query, int count) const;

  // All positions, in an order in which consecutive points tend to be close.
  std::vector<int> SpatialOrder() const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

// `points` in metres on a plane, true to scale near their middle.
std::vector<Point> Flatten(Frame frame, std::span<const Point> points);

}  // namespace linecover
