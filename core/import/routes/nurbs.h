#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/graph/geometry.h"

namespace linecover {

struct Nurbs {
  int degree = 1;
  std::vector<double> knots;
  Polyline controls;
  std::vector<double> weights;  // One for each control point.
};

// Points along the curve, with its two ends.
absl::StatusOr<Polyline> Sample(const Nurbs& curve);

}  // namespace linecover
