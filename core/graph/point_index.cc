#include "core/graph/point_index.h"

#include <array>
#include <cmath>
#include <nanoflann.hpp>
#include <numbers>

namespace linecover {
namespace {

using Vector = std::array<double, 3>;

// The interface that nanoflann asks of a data set.
struct Cloud {
  Cloud(Frame frame, std::span<const Point> input) {
    for (const Point point : input) points.push_back(InSpace(frame, point));
  }
  size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(size_t index, size_t axis) const { return points[index][axis]; }
  template <typename Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
  std::vector<Vector> points;
};

}  // namespace

struct PointIndex::Tree {
  Tree(Frame frame, std::span<const Point> points)
      : frame(frame), cloud(frame, points), index(3, cloud) {}
  Frame frame;
  Cloud cloud;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Cloud>, Cloud, 3> index;
};

PointIndex::PointIndex(Frame frame, std::span<const Point> points)
    : tree_(std::make_unique<Tree>(frame, points)) {}

PointIndex::~PointIndex() = default;

std::vector<int> PointIndex::Nearest(Point query, int count) const {
  std::vector<uint32_t> found(count);
  std::vector<double> squares(count);
  found.resize(tree_->index.knnSearch(InSpace(tree_->frame, query).data(), count, found.data(),
                                      squares.data()));
  return {found.begin(), found.end()};
}

std::vector<int> PointIndex::SpatialOrder() const {
  return {tree_->index.vAcc.begin(), tree_->index.vAcc.end()};
}

std::vector<Point> Flatten(Frame frame, std::span<const Point> points) {
  std::vector<Point> flat(points.begin(), points.end());
  if (frame != Frame::kGeographic || flat.empty()) return flat;
  constexpr double kDegreeM = kEarthRadiusM * std::numbers::pi / 180;
  double latitude = 0;
  for (const Point point : points) latitude += point.y / static_cast<double>(points.size());
  const double shrink = std::cos(latitude * std::numbers::pi / 180);
  for (Point& point : flat) {
    point = {std::remainder(point.x - points[0].x, 360) * kDegreeM * shrink,
             (point.y - latitude) * kDegreeM};
  }
  return flat;
}

}  // namespace linecover
