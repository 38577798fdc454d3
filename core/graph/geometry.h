#pragma once

#include <array>
#include <span>
#include <string>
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

// An area that drones keep out of, at all times.
struct Zone {
  Polygon area;
  std::string name = {};
  double floor_m = 0;  // One that starts above the clearance is no obstacle.
  bool floor_above_sea = false;
  bool timed = false;  // Its source says that it holds only at certain times.
};

inline constexpr double kEarthRadiusM = 6371008.8;

// Whether `point` is finite and within the bounds of `frame`.
bool IsValid(Frame frame, Point point);

// Metres between two points: along the great circle in the geographic frame.
double DistanceM(Frame frame, Point a, Point b);

// Metres along a line through `points`.
double LineLengthM(Frame frame, std::span<const Point> points);

// The point `share` of the way from `a` to `b`, the short way round in the geographic frame.
Point Between(Frame frame, Point a, Point b, double share);

// Metres in three dimensions, from the centre of the Earth in the geographic frame.
std::array<double, 3> InSpace(Frame frame, Point point);

// For each of `points`, which must be in order of y, whether it lies in `polygon`.
std::vector<bool> Contains(const Polygon& polygon, std::span<const Point> points);

}  // namespace linecover
