#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "core/import/reader.h"

namespace linecover {

enum class Cell : uint8_t { kFree, kOccupied, kUnknown };

// A grid map, and where it lies in its own frame: all that is needed to draw a plan over it.
struct OccupancyGrid {
  int width = 0;
  int height = 0;
  std::vector<Cell> cells;  // Row by row from the top.
  double resolution_m = 1;
  Point origin;      // The outer corner of the first cell of the bottom row, or of the top row.
  double yaw = 0;    // Radians, anticlockwise about the origin.
  bool y_up = true;  // Whether the origin is at the bottom.

  // From a column and a row, where the top left cell spans 0 to 1 in both, to the map's frame.
  Point ToMap(Point at) const {
    const double x = at.x * resolution_m;
    const double y = (y_up ? height - at.y : at.y) * resolution_m;
    return {origin.x + x * std::cos(yaw) - y * std::sin(yaw),
            origin.y + x * std::sin(yaw) + y * std::cos(yaw)};
  }
};

// Reads a ROS map, a plain image or a Moving AI map.
absl::StatusOr<OccupancyGrid> ReadOccupancyGrid(const Reading& reading);

// The cells as a picture: white if free, slate if occupied and pale grey if unknown.
absl::StatusOr<Backdrop> BackdropOf(const OccupancyGrid& grid);

}  // namespace linecover
