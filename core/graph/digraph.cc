#include "core/graph/digraph.h"

#include <numeric>
#include <utility>

namespace linecover {
namespace {

// The nodes in the order in which a depth-first search leaves them.
std::vector<Node> PostOrder(const Digraph& graph) {
  std::vector<Node> order;
  std::vector<bool> seen(graph.node_count());
  std::vector<std::pair<Node, size_t>> stack;
  for (const Node root : Ids<Node>(graph.node_count())) {
    if (!seen[root]) stack.emplace_back(root, 0);
    while (!stack.empty()) {
      auto& [node, next] = stack.back();
      seen[node] = true;
      if (next == graph.ArcsFrom(node).size()) {
        order.push_back(node);
        stack.pop_back();
      } else if (const Node head = graph.ArcsFrom(node)[next++].head; !seen[head]) {
        stack.emplace_back(head, 0);
      }
    }
  }
  return order;
}

// Calls `claim` on the nodes of `stack` and on each head of a node for which it returned true.
template <typename Claim>
void Flood(const Digraph& graph, std::vector<Node>& stack, Claim claim) {
  while (!stack.empty()) {
    const Node node = stack.back();
    stack.pop_back();
    if (!claim(node)) continue;
    for (const Arc& arc : graph.ArcsFrom(node)) stack.push_back(arc.head);
  }
}

}  // namespace

Digraph::Digraph(int node_count, std::span<const Arc> arcs)
    : starts_(node_count + 1), arcs_(arcs.size()) {
  for (const Arc& arc : arcs) ++starts_[arc.tail.value() + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<int32_t> next = starts_;
  for (const Arc& arc : arcs) arcs_[next[arc.tail]++] = arc;
}

Digraph Digraph::Reversed() const {
  std::vector<Arc> arcs = arcs_;
  for (Arc& arc : arcs) std::swap(arc.tail, arc.head);
  return {node_count(), arcs};
}

// Kosaraju's algorithm.
std::vector<int32_t> StrongComponents(const Digraph& graph) {
  const std::vector<Node> order = PostOrder(graph);
  const Digraph reversed = graph.Reversed();
  std::vector<int32_t> components(graph.node_count(), kNone);
  std::vector<Node> stack;
  int32_t count = 0;
  for (auto root = order.rbegin(); root != order.rend(); ++root) {
    if (components[*root] != kNone) continue;
    stack.push_back(*root);
    Flood(reversed, stack, [&](Node node) {
      if (components[node] != kNone) return false;
      components[node] = count;
      return true;
    });
    ++count;
  }
  return components;
}

std::vector<bool> Reachable(const Digraph& graph, std::vector<Node> sources) {
  std::vector<bool> reached(graph.node_count());
  Flood(graph, sources, [&](Node node) {
    if (reached[node]) return false;
    reached[node] = true;
    return true;
  });
  return reached;
}

}  // namespace linecover
