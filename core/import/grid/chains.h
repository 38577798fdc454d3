#pragma once

// Cleans a raw Voronoi diagram of what is there only because walls are drawn in cells. All lengths
// are in cells. No step opens a cycle or parts a component.

#include <optional>
#include <vector>

#include "core/import/grid/voronoi.h"

namespace linecover {

// Removes dead ends, and lone lines, that are shorter than `min_spur`; without it, those that reach
// less far beyond their junction's free circle than its radius and two cells. Joins the chains that
// are left in a row, and returns how many were removed.
absl::StatusOr<int> PruneSpurs(std::vector<Chain>& chains, const ClearanceMap& clearance,
                               std::optional<double> min_spur, const Context& context);

// Makes one junction of two that are near each other for the room around them, as at a crossroads.
// A chain may then start or end with a straight step of several cells, which keeps `radius` clear.
void MergeJunctions(std::vector<Chain>& chains, const ClearanceMap& clearance, double radius);

// A line along `chain` with the same ends, but no staircase and few points. It is nowhere nearer to
// an obstacle than `radius`, except along steps of the chain itself.
std::vector<Point> Smooth(const Chain& chain, const ClearanceMap& clearance, double radius);

}  // namespace linecover
