#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/context.h"

namespace linecover {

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

// The cheapest flow that leaves each node with its supply more than enters it. The supplies must
// add up to zero. Returns nothing if there is none, or if `context` stops.
//
// On streets most supplies are met next door, so it goes by successive shortest paths, each of
// which searches only as far as it leads. LEMON's simplex takes two to three times as long.
std::optional<Flow> MinimumCostFlow(std::vector<int64_t> supplies, const std::vector<FlowArc>& arcs,
                                    const Context& context);

}  // namespace linecover
