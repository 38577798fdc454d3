#pragma once

#include <vector>

#include "core/import/grid/clearance.h"

namespace linecover {

// Cells that share sides, from an end or a junction to the next. A ring starts and ends alike.
using Chain = std::vector<int>;

// The generalised Voronoi diagram of the cells with a clearance of `radius` or more: the lines
// midway between obstacles. It has a component for each area that is more than a blob, and a cycle
// around each obstacle. Cells that touch only at a corner are not connected. O(cells).
absl::StatusOr<std::vector<Chain>> TraceVoronoi(const ClearanceMap& clearance, double radius,
                                                const Context& context);

}  // namespace linecover
