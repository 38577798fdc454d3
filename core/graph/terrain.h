#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "core/graph/geometry.h"

namespace linecover {

// The height of the ground on a regular grid in a network's frame, and bilinear between its points.
struct Terrain {
  static constexpr uint16_t kUnknown = 0;
  static constexpr double kLowestM = -500;
  static constexpr int kStepsInAMetre = 5;

  Point origin;  // The first point, which has the least x and y.
  Point step;
  int columns = 0;  // Two or more, as are the rows.
  int rows = 0;
  std::vector<uint16_t> cells;  // Row by row, in steps above kLowestM.
  std::string datum;            // What the heights are above; empty if the files do not say.

  static uint16_t CellOf(double height_m) {
    const double steps = std::round((height_m - kLowestM) * kStepsInAMetre);
    return steps >= 1 && steps <= UINT16_MAX ? static_cast<uint16_t>(steps) : kUnknown;
  }

  Point InCells(Point at) const { return {(at.x - origin.x) / step.x, (at.y - origin.y) / step.y}; }

  // NaN where it is not known.
  double HeightAt(Point at) const {
    constexpr double kNoHeight = std::numeric_limits<double>::quiet_NaN();
    const auto [x, y] = InCells(at);
    if (!(x >= 0 && y >= 0 && x <= columns - 1 && y <= rows - 1)) return kNoHeight;
    const int column = std::min(static_cast<int>(x), columns - 2);
    const int row = std::min(static_cast<int>(y), rows - 2);
    const uint16_t* near = &cells[static_cast<size_t>(row) * columns + column];
    const uint16_t* far = near + columns;
    if (std::min({near[0], near[1], far[0], far[1]}) == kUnknown) return kNoHeight;
    const double south = near[0] + (near[1] - near[0]) * (x - column);
    const double north = far[0] + (far[1] - far[0]) * (x - column);
    return kLowestM + (south + (north - south) * (y - row)) / kStepsInAMetre;
  }
};

}  // namespace linecover
