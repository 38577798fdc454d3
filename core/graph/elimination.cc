#include "core/graph/elimination.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace linecover {
namespace {

// Ranking weighs depth too, or a long road would be labelled one node after another.
constexpr int kNeighbourWeight = 4;
constexpr int kDepthWeight = 3;
// Nodes with more neighbours than this are ranked as they stand, which bounds the work on any
// graph.
constexpr size_t kMaxEliminatedDegree = 200;
constexpr size_t kMaxPeeledDegree = 6;

// The entry for `node`, which is added if there is none.
Peeling::Neighbour& Find(Peeling::Neighbours& neighbours, Node node) {
  const auto found = std::ranges::find(neighbours, node, &Peeling::Neighbour::node);
  return found != neighbours.end() ? *found : neighbours.emplace_back(Peeling::Neighbour{node});
}

}  // namespace

std::vector<Node> RankNodes(const Digraph& graph, const Context& context) {
  std::vector<std::vector<Node>> neighbours(graph.node_count());
  // No path passes a node that arcs only leave or only enter, so it joins none of its neighbours.
  std::vector<bool> entered(graph.node_count());
  for (const Arc& arc : graph.arcs()) entered[arc.head] = true;
  for (const Arc& arc : graph.arcs()) {
    if (arc.tail == arc.head || !entered[arc.tail] || graph.ArcsFrom(arc.head).empty()) continue;
    neighbours[arc.tail].push_back(arc.head);
    neighbours[arc.head].push_back(arc.tail);
  }
  std::vector<int> depths(graph.node_count());
  const auto priority = [&](Node node) {
    return kNeighbourWeight * static_cast<int>(neighbours[node].size()) +
           kDepthWeight * depths[node];
  };
  std::priority_queue<std::pair<int, Node>, std::vector<std::pair<int, Node>>, std::greater<>>
      queue;
  for (const Node node : Ids<Node>(graph.node_count())) {
    std::vector<Node>& own = neighbours[node];
    std::ranges::sort(own);
    own.erase(std::unique(own.begin(), own.end()), own.end());
    queue.emplace(priority(node), node);
  }
  std::vector<Node> order;
  std::vector<bool> ranked(graph.node_count());
  std::vector<Node> merged;
  while (!queue.empty() && (order.size() % 1024 != 0 || !context.stopped())) {
    const int queued = queue.top().first;
    const Node node = queue.top().second;
    queue.pop();
    if (ranked[node] || queued != priority(node)) continue;
    ranked[node] = true;
    order.push_back(node);
    const std::vector<Node> own = std::exchange(neighbours[node], {});
    if (own.size() > kMaxEliminatedDegree) continue;
    for (const Node other : own) {
      if (ranked[other] || neighbours[other].size() > 4 * kMaxEliminatedDegree) continue;
      merged.clear();
      std::ranges::set_union(neighbours[other], own, std::back_inserter(merged));
      std::erase_if(merged, [&](Node each) { return each == node || each == other; });
      neighbours[other] = merged;
      depths[other] = std::max(depths[other], depths[node] + 1);
      queue.emplace(priority(other), other);
    }
  }
  std::ranges::reverse(order);
  return order;
}

Peeling Peel(const Digraph& graph, const std::vector<Node>& ranked, const Context& context) {
  std::vector<size_t> ranks(graph.node_count());
  for (size_t rank = 0; rank < ranked.size(); ++rank) ranks[ranked[rank]] = rank;
  Peeling peeling = {.peeled = std::vector<bool>(graph.node_count(), true),
                     .neighbours = std::vector<Peeling::Neighbours>(graph.node_count()),
                     .core = {}};
  std::vector<Arc> core;
  // An arc waits with the end whose turn comes first, unless that is sure to stay.
  const auto add = [&](Node tail, Node head, Cost cost) {
    if (tail == head || !cost.finite()) return;
    const bool outward = ranks[tail] > ranks[head];
    const auto [minor, major] = outward ? std::pair(tail, head) : std::pair(head, tail);
    Peeling::Neighbours& neighbours = peeling.neighbours[minor];
    if (neighbours.size() > kMaxPeeledDegree) {
      core.push_back({tail, head, cost, kNone});
      peeling.peeled[major] = false;
    } else {
      Cost& known = Find(neighbours, major).costs[outward];
      known = std::min(known, cost);
    }
  };
  for (const Arc& arc : graph.arcs()) add(arc.tail, arc.head, arc.cost);
  for (size_t rank = ranked.size(); rank-- > 0 && (rank % 1024 != 0 || !context.stopped());) {
    const Node node = ranked[rank];
    const Peeling::Neighbours& own = peeling.neighbours[node];
    if (own.size() > kMaxPeeledDegree) peeling.peeled[node] = false;
    for (const auto& [other, costs] : own) {
      if (peeling.peeled[node]) {
        for (const Peeling::Neighbour& next : own) add(other, next.node, costs[0] + next.costs[1]);
        continue;
      }
      peeling.peeled[other] = false;
      if (costs[0].finite()) core.push_back({other, node, costs[0], kNone});
      if (costs[1].finite()) core.push_back({node, other, costs[1], kNone});
    }
  }
  peeling.core = Digraph(graph.node_count(), core);
  return peeling;
}

}  // namespace linecover
