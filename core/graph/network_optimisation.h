#pragma once

// The two exact solvers that come from LEMON. Its matching does not compile as C++20, so this
// header and its source file keep to C++17.

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace linecover {

struct WeightedEdge {
  int a = 0;
  int b = 0;
  int64_t weight = 0;
};

// The edges of a perfect matching of least weight, by their positions in `edges`. Returns nothing
// if there is none, or if `stopped`, which is polled now and then, turns true.
std::optional<std::vector<int>> MinimumPerfectMatching(int node_count,
                                                       const std::vector<WeightedEdge>& edges,
                                                       const std::function<bool()>& stopped);

struct FlowArc {
  int tail = 0;
  int head = 0;
  int64_t cost = 0;
  std::optional<int64_t> capacity;  // Needed if the cost is negative.
};

struct Flow {
  std::vector<int64_t> amounts;  // For each arc.
  // For each node. On an arc that is not full, cost + potential[tail] - potential[head] >= 0.
  std::vector<int64_t> potentials;
};

// The cheapest flow that leaves each node with its supply more than enters it. Returns
// nothing if there is none, or if `stopped` turns true.
std::optional<Flow> MinimumCostFlow(const std::vector<int64_t>& supplies,
                                    const std::vector<FlowArc>& arcs,
                                    const std::function<bool()>& stopped);

}  // namespace linecover
