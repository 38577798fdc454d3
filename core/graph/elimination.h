#pragma once

// Takes a graph apart node by node, joining up the neighbours of each.

#include <array>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/base/context.h"
#include "core/graph/digraph.h"

namespace linecover {

// The nodes, those that separate the graph best first: the reverse of an elimination that takes
// the node with the fewest neighbours, and avoids going deep in one place. Incomplete if `context`
// stops.
std::vector<Node> RankNodes(const Digraph& graph, const Context& context);

// A graph without the minor nodes that have only a few neighbours when their turn comes. That is
// most of a street network.
struct Peeling {
  struct Neighbour {
    Node node;
    std::array<Cost, 2> costs = {Cost::Infinite(), Cost::Infinite()};  // From it, then to it.
  };
  using Neighbours = absl::InlinedVector<Neighbour, 4>;

  std::vector<bool> peeled;
  // For each peeled node, its neighbours at its turn. All rank before it, and every path between it
  // and such a node passes one of them.
  std::vector<Neighbours> neighbours;
  Digraph core;  // With the same costs between the nodes that are left.
};

Peeling Peel(const Digraph& graph, const std::vector<Node>& ranked, const Context& context);

}  // namespace linecover
