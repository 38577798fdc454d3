#pragma once

#include <optional>
#include <vector>

#include "core/base/random.h"
#include "core/refine/tour_table.h"

namespace linecover {

// Moves a region's depot. Each of its tours is taken as a ring, and starts anew at one of its gaps.
struct MoveDepot {
  int region = 0;
  Site depot;
  std::vector<int> gaps;  // For each of the region's tours.

  // With each tour starting where it passes closest. O(visits).
  static MoveDepot To(const TourTable& table, int region, Site depot);

  // Each of the region's tours as it would be, in O(1).
  std::vector<TourTotals> Judge(const TourTable& table) const;
  void Apply(TourTable& table) const { table.SetDepot(region, depot, gaps); }
};

// A site that is a few streets away.
Site StrayFrom(const Problem& problem, Site site, Random& random);

// Draws a new depot for the region of `task`, and moves there if that adds less than `threshold`.
// Returns its effort, in units of one simple try.
int DrawDepotMove(TourTable& table, TaskId task, double threshold, Random& random);

}  // namespace linecover
