#pragma once

// Arithmetic on points in a plane.

#include <algorithm>
#include <cmath>

#include "core/graph/geometry.h"

namespace linecover::planar {

inline Point Minus(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline double Dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline double Cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline double Distance(Point a, Point b) { return std::sqrt(Dot(Minus(a, b), Minus(a, b))); }

// The point that lies `share` of the way from `a` to `b`.
inline Point Between(Point a, Point b, double share) {
  return {a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

// How far from `a` to `b`, from 0 to 1, their segment comes nearest to `point`.
inline double NearestShare(Point point, Point a, Point b) {
  const Point along = Minus(b, a);
  const double square = Dot(along, along);
  return square > 0 ? std::clamp(Dot(Minus(point, a), along) / square, 0.0, 1.0) : 0;
}

inline double DistanceToSegment(Point point, Point a, Point b) {
  return Distance(point, Between(a, b, NearestShare(point, a, b)));
}

}  // namespace linecover::planar
