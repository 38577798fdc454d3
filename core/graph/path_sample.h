#pragma once

#include <cstdint>
#include <vector>

#include "core/graph/digraph.h"

namespace linecover {

// The best paths from one node: each branch is the last node of one, and comes after its parent.
struct Branch {
  Node node;
  int32_t parent = kNone;  // Its position.
};
using PathTree = std::vector<Branch>;

// Up to `count` nodes, each of which lies on the most paths of `trees` that those before it miss.
std::vector<Node> BusiestNodes(int node_count, const std::vector<PathTree>& trees, size_t count);

}  // namespace linecover
