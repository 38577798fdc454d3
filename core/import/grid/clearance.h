#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/import/grid/occupancy_grid.h"

namespace linecover {

// How far each cell is from the obstacles. A rim of obstacles is added, so a free cell always has
// eight neighbours. Cells are numbered row by row, and all lengths are in cells.
class ClearanceMap {
 public:
  // An exact Euclidean distance transform, in O(cells).
  static absl::StatusOr<ClearanceMap> Measure(const OccupancyGrid& grid, bool unknown_is_free,
                                              const Context& context);

  int width() const { return width_; }
  int size() const { return static_cast<int>(distances_.size()); }
  // What to add to a cell for the one east, south, west and north of it.
  std::array<int, 4> steps() const { return {1, width_, -1, -width_}; }

  // In the terms of OccupancyGrid::ToMap.
  Point centre(int cell) const {
    const int row = cell / width_;
    return {cell % width_ - 0.5, row - 0.5};
  }

  // From the centre of `cell` to the nearest point of any obstacle cell; 0 in an obstacle.
  double at(int cell) const { return distances_[cell]; }
  int nearest_obstacle(int cell) const { return nearest_[cell]; }

  // Whether all of a segment within the grid is at least `radius`, over 0.25, from every obstacle.
  bool IsClear(Point from, Point to, double radius) const;

 private:
  ClearanceMap() = default;

  void MeasureRow(int row);
  int CellAt(Point point) const;
  bool IsShortSegmentClear(Point from, Point to, double radius) const;

  int width_ = 0;
  std::vector<float> distances_;
  std::vector<int32_t> nearest_;
};

}  // namespace linecover
