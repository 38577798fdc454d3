#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/id.h"
#include "core/graph/measures.h"

namespace linecover {

using Node = Id<struct NodeTag>;

struct Arc {
  Node tail;
  Node head;
  Cost cost;
  int32_t tag = kNone;  // For the graph's maker to use.
};

// An immutable directed graph in flat arrays. Loops, parallel arcs and zero costs all work.
class Digraph {
 public:
  Digraph() = default;
  Digraph(int node_count, std::span<const Arc> arcs);

  int node_count() const { return static_cast<int>(starts_.size()) - 1; }
  std::span<const Arc> arcs() const { return arcs_; }
  std::span<const Arc> ArcsFrom(Node node) const {
    return {arcs_.data() + starts_[node], arcs_.data() + starts_[node.value() + 1]};
  }

  Digraph Reversed() const;

 private:
  std::vector<int32_t> starts_ = {0};
  std::vector<Arc> arcs_;
};

// For each node, a number below node_count() that it shares with exactly those nodes that it can
// both reach and be reached from. No arc leads to a lower number. O(nodes + arcs).
std::vector<int32_t> StrongComponents(const Digraph& graph);

// For each node, whether a path leads to it from one of `sources`.
std::vector<bool> Reachable(const Digraph& graph, std::vector<Node> sources);

}  // namespace linecover
