#pragma once

// LEMON's matching does not compile as C++20, so this header and its source file keep to C++17.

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

}  // namespace linecover
