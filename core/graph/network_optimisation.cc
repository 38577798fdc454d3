#include "core/graph/network_optimisation.h"

#include <lemon/matching.h>
#include <lemon/network_simplex.h>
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

// An amount of flow. The simplex has no hook either, and copies all its maps, but it tests amounts
// for infinity at every pivot, so that comparison does the polling.
struct Amount {
  static inline thread_local const std::function<bool()>* stopped = nullptr;
  static inline thread_local uint32_t tests = 0;

  constexpr Amount(int64_t value = 0) : value(value) {}  // NOLINT(google-explicit-constructor)

  friend bool operator>=(Amount a, Amount b) {
    if (++tests % (1 << 14) == 0 && (*stopped)()) throw Stopped();
    return a.value >= b.value;
  }
  friend bool operator<=(Amount a, Amount b) { return a.value <= b.value; }
  friend bool operator>(Amount a, Amount b) { return a.value > b.value; }
  friend bool operator<(Amount a, Amount b) { return a.value < b.value; }
  friend bool operator==(Amount a, Amount b) { return a.value == b.value; }
  friend bool operator!=(Amount a, Amount b) { return a.value != b.value; }
  friend Amount operator-(Amount a) { return -a.value; }
  friend Amount operator+(Amount a, Amount b) { return a.value + b.value; }
  friend Amount operator-(Amount a, Amount b) { return a.value - b.value; }
  friend Amount operator*(Amount a, Amount b) { return a.value * b.value; }
  void operator+=(Amount other) { value += other.value; }
  void operator-=(Amount other) { value -= other.value; }

  int64_t value;
};

}  // namespace
}  // namespace linecover

template <>
struct std::numeric_limits<linecover::Amount> : std::numeric_limits<int64_t> {};

namespace linecover {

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

std::optional<Flow> MinimumCostFlow(const std::vector<int64_t>& supplies,
                                    const std::vector<FlowArc>& arcs,
                                    const std::function<bool()>& stopped) {
  using Graph = lemon::SmartDigraph;
  Graph graph;
  Graph::NodeMap<int64_t> supply(graph);
  Graph::ArcMap<int64_t> cost(graph);
  Graph::ArcMap<int64_t> capacity(graph);
  for (const int64_t amount : supplies) supply[graph.addNode()] = amount;
  for (const FlowArc& arc : arcs) {
    const Graph::Arc added = graph.addArc(Graph::nodeFromId(arc.tail), Graph::nodeFromId(arc.head));
    cost[added] = arc.cost;
    capacity[added] = arc.capacity.value_or(std::numeric_limits<int64_t>::max());
  }
  Amount::stopped = &stopped;
  lemon::NetworkSimplex<Graph, Amount, int64_t> simplex(graph);
  simplex.supplyMap(supply).costMap(cost).upperMap(capacity);
  try {
    if (simplex.run() != simplex.OPTIMAL) return std::nullopt;
  } catch (const Stopped&) {
    return std::nullopt;
  }
  Flow flow;
  for (int i = 0; i < graph.arcNum(); ++i)
    flow.amounts.push_back(simplex.flow(Graph::arcFromId(i)).value);
  for (int i = 0; i < graph.nodeNum(); ++i) {
    flow.potentials.push_back(simplex.potential(Graph::nodeFromId(i)));
  }
  return flow;
}

}  // namespace linecover
