#include "core/graph/matching.h"

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

namespace linecover {
namespace {

struct Stopped {};

// Negated weights, for LEMON maximises. The matching has no hook for cancellation, but it reads
// weights all the time, so this map does the polling.
class PollingWeights {
 public:
  using Key = lemon::SmartGraph::Edge;
  using Value = int64_t;

  PollingWeights(const std::vector<WeightedEdge>& edges, const std::function<bool()>& stopped)
      : edges_(edges), stopped_(stopped) {}

  Value operator[](const Key& edge) const {
    if (++reads_ % (1 << 14) == 0 && stopped_()) throw Stopped();
    return -edges_[lemon::SmartGraph::id(edge)].weight;
  }

 private:
  const std::vector<WeightedEdge>& edges_;
  const std::function<bool()>& stopped_;
  mutable uint64_t reads_ = 0;
};

}  // namespace

std::optional<std::vector<int>> MinimumPerfectMatching(int node_count,
                                                       const std::vector<WeightedEdge>& edges,
                                                       const std::function<bool()>& stopped) {
  using Graph = lemon::SmartGraph;
  Graph graph;
  for (int i = 0; i < node_count; ++i) graph.addNode();
  for (const WeightedEdge& edge : edges) {
    graph.addEdge(Graph::nodeFromId(edge.a), Graph::nodeFromId(edge.b));
  }
  const PollingWeights weights(edges, stopped);
  lemon::MaxWeightedPerfectMatching<Graph, PollingWeights> matching(graph, weights);
  try {
    if (!matching.run()) return std::nullopt;
  } catch (const Stopped&) {
    return std::nullopt;
  }
  std::vector<int> matched;
  for (int i = 0; i < static_cast<int>(edges.size()); ++i) {
    if (matching.matching(Graph::edgeFromId(i))) matched.push_back(i);
  }
  return matched;
}

}  // namespace linecover
