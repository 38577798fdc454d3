#include "core/import/routes/nurbs.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/invalid.h"

namespace linecover {
namespace {

constexpr int kMaxDegree = 10;
constexpr size_t kMaxControlPoints = 100'000;
constexpr int kPointsPerSpan = 16;

// De Boor's algorithm, at `t` between the knots `span` and `span` + 1.
Point PointOn(const Nurbs& curve, int span, double t) {
  const int degree = curve.degree;
  std::array<std::array<double, 3>, kMaxDegree + 1> points;
  for (int i = 0; i <= degree; ++i) {
    const Point control = curve.controls[span - degree + i];
    const double weight = curve.weights[span - degree + i];
    points[i] = {control.x * weight, control.y * weight, weight};
  }
  for (int round = 1; round <= degree; ++round) {
    for (int i = degree; i >= round; --i) {
      const double low = curve.knots[span - degree + i];
      const double share = (t - low) / (curve.knots[span + 1 + i - round] - low);
      for (const int axis : {0, 1, 2})
        points[i][axis] = std::lerp(points[i - 1][axis], points[i][axis], share);
    }
  }
  const auto [x, y, weight] = points[degree];
  return {x / weight, y / weight};
}

}  // namespace

absl::StatusOr<Polyline> Sample(const Nurbs& curve) {
  const int count = static_cast<int>(curve.controls.size());
  if (curve.degree < 1 || curve.degree > kMaxDegree || count <= curve.degree ||
      curve.controls.size() > kMaxControlPoints) {
    return Invalid("a trajectory needs a degree from 1 to ", kMaxDegree,
                   ", and more control points than that, up to ", kMaxControlPoints);
  }
  if (std::ssize(curve.knots) != count + curve.degree + 1 || !std::ranges::is_sorted(curve.knots) ||
      curve.knots[curve.degree] == curve.knots[count]) {
    return Invalid("the trajectory needs ", count + curve.degree + 1, " knots that rise");
  }
  if (std::ranges::min(curve.weights) <= 0) return Invalid("a trajectory's weights must be over 0");
  const int steps = curve.degree == 1 ? 1 : kPointsPerSpan;
  Polyline line;
  for (int span = curve.degree; span < count; ++span) {
    const double from = curve.knots[span];
    const double to = curve.knots[span + 1];
    for (int step = line.empty() ? 0 : 1; from < to && step <= steps; ++step)
      line.push_back(PointOn(curve, span, std::lerp(from, to, 1.0 * step / steps)));
  }
  return line;
}

}  // namespace linecover
