#include "core/graph/medoid.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <vector>

#include "core/graph/dijkstra.h"

namespace linecover {

// By the triangle inequality, d(v, w) >= |d(u, v) - d(u, w)| for any searched node u. Nodes settle
// in order of d(u, .), so running sums give the weighted total of that bound for every v.
Node FindMedoid(const Digraph& graph, std::span<const double> weights, Node start,
                int max_searches) {
  constexpr double kUnknown = std::numeric_limits<double>::infinity();
  const double total_weight = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<double> bounds(graph.node_count(), 0);
  std::vector<Node> order;
  Dijkstra search;
  Node best = start;
  double best_sum = kUnknown;
  for (Node node = start; max_searches-- > 0 && bounds[node] < best_sum;
       node = Node(std::ranges::min_element(bounds) - bounds.begin())) {
    search.Start(graph, node);
    order.clear();
    double sum = 0;
    for (Node next; (next = search.Next()) != kNone;) {
      order.push_back(next);
      sum += weights[next] * search.cost(next).weight.real();
    }
    if (sum < best_sum) {
      best_sum = sum;
      best = node;
    }
    double nearer_weight = 0;
    double nearer_sum = 0;
    for (const Node next : order) {
      const auto time = search.cost(next).weight.real();
      bounds[next] =
          std::max(bounds[next], time * (2 * nearer_weight - total_weight) + sum - 2 * nearer_sum);
      nearer_weight += weights[next];
      nearer_sum += weights[next] * time;
    }
    bounds[node] = kUnknown;
  }
  return best;
}

}  // namespace linecover
