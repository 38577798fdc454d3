#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/graph/digraph.h"
#include "core/graph/node_queue.h"

namespace linecover {

// A shortest-path search that its caller advances node by node. It is meant to be reused: starting
// again costs O(1), so a short search on a large graph stays short.
//
//   search.Start(graph, source);
//   for (Node node; (node = search.Next()) != kNone;) Use(node, search.cost(node));
class Dijkstra {
 public:
  // Starts with no sources. `graph` must outlive the search.
  void Start(const Digraph& graph) {
    graph_ = &graph;
    labels_.resize(std::max<size_t>(labels_.size(), graph.node_count()));
    queue_.Clear();
    ++stamp_;
  }
  void Start(const Digraph& graph, Node source) {
    Start(graph);
    AddSource(source);
  }
  // May also be called later, to lower the labels around a further source.
  void AddSource(Node node, Cost cost = {}) { Offer(node, cost, nullptr, node); }

  // Settles the nearest unsettled node and returns it, or kNone if none is left.
  Node Next() {
    const Node node = Pop();
    if (node != kNone) Expand(node);
    return node;
  }
  void Finish() {
    while (Next() != kNone) {
    }
  }

  // The two halves of Next, for a caller that prunes.
  Node Pop() {
    while (!queue_.empty()) {
      const Node node = queue_.Pop();
      Label& label = labels_[node];
      if (label.settled) continue;
      label.settled = true;
      return node;
    }
    return {};
  }
  void Expand(Node node) {
    const Label from = labels_[node];
    for (const Arc& arc : graph_->ArcsFrom(node)) {
      Offer(arc.head, from.cost + arc.cost, &arc, from.source);
    }
  }

  // Advances until `node` is settled or the search has passed `weight_limit`. Returns the node's
  // cost if it is settled, or else an infinite one.
  Cost Reach(Node node, Weight weight_limit = Weight::Infinite()) {
    while (!settled(node) && !queue_.empty() && queue_.least() <= weight_limit) Next();
    return settled(node) ? labels_[node].cost : Cost::Infinite();
  }

  // No unsettled node is nearer than this.
  Weight frontier() const { return queue_.empty() ? Weight::Infinite() : queue_.least(); }
  bool settled(Node node) const { return labels_[node].stamp == stamp_ && labels_[node].settled; }
  // Final once `node` is settled; infinite if the search has not seen it.
  Cost cost(Node node) const {
    return labels_[node].stamp == stamp_ ? labels_[node].cost : Cost::Infinite();
  }
  // For a node that the search has seen: the source of its path, and the last arc (null at a
  // source).
  Node source(Node node) const { return labels_[node].source; }
  const Arc* last_arc(Node node) const { return labels_[node].arc; }

 private:
  struct Label {
    Cost cost;
    const Arc* arc = nullptr;
    Node source;
    uint32_t stamp : 31 = 0;
    uint32_t settled : 1 = false;
  };

  [[gnu::always_inline]] void Offer(Node node, Cost cost, const Arc* arc, Node source) {
    Label& label = labels_[node];
    if (label.stamp == stamp_ && label.cost <= cost) return;
    label = {cost, arc, source, stamp_, false};
    queue_.Push(node, cost);
    __builtin_prefetch(graph_->ArcsFrom(node).data());
  }

  const Digraph* graph_ = nullptr;
  std::vector<Label> labels_;
  NodeQueue queue_;
  uint32_t stamp_ = 0;
};

}  // namespace linecover
