#pragma once

#include <optional>
#include <vector>

#include "core/base/context.h"
#include "core/graph/matching.h"

namespace linecover {

// The lightest set of edges that meets exactly the `odd` nodes an odd number of times (a minimum
// T-join), by their positions in `edges`. It is the union of the shortest paths of a minimum
// matching of the odd nodes, found without any table of distances. Weights may not be negative;
// loops and parallel edges work. Returns nothing if there is no such set, or if `context` stops.
std::optional<std::vector<int>> MinimumParityJoin(const std::vector<WeightedEdge>& edges,
                                                  std::vector<bool> odd,
                                                  const Context& context = {});

// No such set weighs less. It is exact for up to `block_nodes` nodes. More are solved in blocks of
// consecutive ones, side by side and in linear time, which loses a little at the blocks' borders.
std::optional<int64_t> ParityJoinBound(const std::vector<WeightedEdge>& edges,
                                       const std::vector<bool>& odd, int block_nodes,
                                       const Context& context);

}  // namespace linecover
