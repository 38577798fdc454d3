#pragma once

#include <span>
#include <vector>

namespace linecover {

// What the coordinates of a network mean.
enum class Frame {
  kUnplaced,    // There are none.
  kGeographic,  // x is longitude and y latitude, in WGS 84 degrees.
  kPlanar,      // Metres in the map's own frame.
};

struct Point {
  double x = 0;
  double y = 0;
  friend bool operator==(const Point&, const Point&) = default;
};

using Polyline = std::vector<Point>;

// Rings, closed or not. By the even-odd rule, a ring inside another is a hole.
using Polygon = std::vector<std::vector<Point>>;

inline constexpr double kEarthRadiusM = 6371008.8;

// Whether `point` is finite and within the bounds of `frame`.
bool IsValid(Frame frame, Point point);

// Metres between two points: along the great circle in the geographic frame.
double DistanceM(Frame frame, Point a, Point b);

// Metres along a line through `points`.
double LineLengthM(Frame frame, std::span<const Point> points);

// The point `share` of the way from `a` to `b`, the short way round in the geographic frame.
Point Between(Frame frame, Point a, Point b, double share);

// For each of `points`, which must be in order of y, whether it lies in `polygon`.
std::vector<bool> Contains(const Polygon& polygon, std::span<const Point> points);

}  // namespace linecover
