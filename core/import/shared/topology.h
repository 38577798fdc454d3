#pragma once

#include <vector>

#include "core/import/shared/levels.h"

namespace linecover {

// The part of a line from one junction or end to the next.
struct Piece {
  int line = 0;
  int from = 0;  // Vertices, numbered from 0 as they first appear.
  int to = 0;
  std::vector<Point> points;
};

// Cuts `lines`, whose points must be valid in `frame`, where they meet on one level:
// - at points that they share;
// - where one ends within the `snap_tolerance_m` option of another, and that end moves onto it;
// - where they cross, if the `join_crossings` option is set.
// The pieces come in the order of the lines. The report says what was joined and dropped, and which
// option would join more. O(n log n) in the points; lines that overlap beyond reason are refused.
absl::StatusOr<std::vector<Piece>> BuildTopology(const Lines& lines, const Levels& levels,
                                                 Frame frame, const Reading& reading);

}  // namespace linecover
