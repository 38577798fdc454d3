#pragma once

// Postman problems on a small graph of their own: two-way, one-way or mixed, and with any costs.

#include <array>
#include <optional>
#include <vector>

#include "core/base/context.h"
#include "core/graph/digraph.h"

namespace linecover {

struct Road {
  Node a;
  Node b;
  std::array<int64_t, 2> costs = {};  // Forward and backward; kInfinite where it is not allowed.
  int32_t tag = kNone;

  Node tail(bool backward) const { return backward ? b : a; }
  Node head(bool backward) const { return backward ? a : b; }
  bool two_way() const { return costs[0] < kInfinite && costs[1] < kInfinite; }
};

struct PostmanProblem {
  int node_count = 0;
  std::vector<Road> roads;   // Open for travel, any number of times.
  std::vector<Road> duties;  // Each to be passed once, in an allowed direction.
};

// A duty, by its tag, and the direction in which a walk takes it.
struct Passage {
  int32_t tag = kNone;
  bool backward = false;
};

// The duties in the order of one short closed walk, which starts at `start` if a duty meets it.
// If the duties are connected, the walk is the shortest there is when all costs are the same both
// ways, and when all duties are one-way. Returns nothing if the roads allow no such walk, or if
// `context` stops.
std::optional<std::vector<Passage>> PostmanWalk(PostmanProblem problem, Node start,
                                                const Context& context);

// No set of closed walks that passes every duty costs less. Exact in the same two cases.
std::optional<int64_t> PostmanBound(const PostmanProblem& problem, const Context& context);

}  // namespace linecover
