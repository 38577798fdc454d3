#include "core/graph/hub_labels.h"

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

// The nodes, those that separate the graph best first: the reverse of an elimination that takes
// the node with the fewest neighbours and joins those up, and avoids going deep in one place.
std::vector<Node> RankNodes(const Digraph& graph, const Context& context) {
  std::vector<std::vector<Node>> neighbours(graph.node_count());
  for (const Arc& arc : graph.arcs()) {
    if (arc.tail == arc.head) continue;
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
  for (Node node = 0; node < graph.node_count(); ++node) {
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

}  // namespace

// Pruned labelling: a search from each hub in turn stops wherever earlier hubs already serve.
HubLabels::HubLabels(const Ways& ways, const Context& context) : symmetric_(ways.symmetric()) {
  sides_[0].resize(ways.node_count());
  if (!symmetric_) sides_[1].resize(ways.node_count());
  const std::vector<Node> order = RankNodes(ways.graph(), context);
  Dijkstra search;
  std::vector<Cost> known(order.size(), Cost::Infinite());
  for (int32_t rank = 0; rank < std::ssize(order) && !context.stopped(); ++rank) {
    Grow(ways, order[rank], rank, false, search, known);
    if (!symmetric_) Grow(ways, order[rank], rank, true, search, known);
  }
}

// Adds `hub` to the labels of one side. `known` is all infinite before and after.
void HubLabels::Grow(const Ways& ways, Node hub, int32_t rank, bool outward, Dijkstra& search,
                     std::vector<Cost>& known) {
  const Label& own = Side(!outward)[hub];
  for (size_t i = 0; i < own.hubs.size(); ++i) known[own.hubs[i]] = own.cost(i);
  search.Start(ways.graph(outward), hub);
  for (Node node; (node = search.Pop()) != kNone;) {
    Label& label = sides_[outward][node];
    const Cost cost = search.cost(node);
    bool served = false;
    for (size_t i = label.hubs.size(); i-- > 0 && !served;) {
      const Cost& via = known[label.hubs[i]];
      served = via.time + label.times[i] <= cost.time && via + label.cost(i) <= cost;
    }
    if (served) continue;
    label.hubs.push_back(rank);
    label.times.push_back(cost.time);
    if (!ways.level()) label.energies.push_back(cost.energy);
    search.Expand(node);
  }
  for (const int32_t other : own.hubs) known[other] = Cost::Infinite();
}

Cost HubLabels::Between(Node from, Node to) const {
  const Label& out = Side(true)[from];
  const Label& in = Side(false)[to];
  Cost best = Cost::Infinite();
  for (size_t i = 0, j = 0; i < out.hubs.size() && j < in.hubs.size();) {
    const int32_t a = out.hubs[i];
    const int32_t b = in.hubs[j];
    const int64_t time = a == b ? out.times[i] + in.times[j] : kInfinite + 1;
    if (time <= best.time) best = std::min(best, out.cost(i) + in.cost(j));
    i += a <= b ? 1 : 0;
    j += b <= a ? 1 : 0;
  }
  return best;
}

}  // namespace linecover
