#pragma once

#include <span>

#include "core/graph/digraph.h"

namespace linecover {

// The node with the least weighted sum of times to all others, in a connected, symmetric graph.
// Each search from a node bounds the sums of the rest, so few are needed. After `max_searches` it
// returns the best so far, which is never worse than `start`.
Node FindMedoid(const Digraph& graph, std::span<const double> weights, Node start,
                int max_searches);

}  // namespace linecover
