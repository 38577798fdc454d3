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
  std::vector<Road> roads;           // Open for travel, any number of times.
  std::vector<Road> duties;          // Each to be passed once, in an allowed direction.
  std::vector<int32_t> labels = {};  // For each node, for the problem's maker to use.
};

// A duty or a hop, and the direction in which a walk takes it.
struct Passage {
  Road road;  // Only a duty has a tag.
  bool backward = false;
};

// Whether every road and duty costs the same both ways.
bool IsSymmetric(const PostmanProblem& problem);

// An Euler circuit of each component of `roads`, `start`'s first, by Hierholzer's algorithm. With
// `onward`, it turns back only where it has no other way.
std::vector<Passage> EulerCircuits(int node_count, const std::vector<Road>& roads, Node start,
                                   bool onward = false);

// One short closed walk over the duties, which starts at `start` if a duty meets it.
// If the duties are connected, the walk is the shortest there is when all costs are the same both
// ways, and when all duties are one-way. Returns nothing if the roads allow no such walk, or if
// `context` stops.
std::optional<std::vector<Passage>> PostmanWalk(PostmanProblem problem, Node start,
                                                const Context& context);

// No set of closed walks that passes every duty costs less. Exact in the same two cases, up to
// 100,000 nodes.
std::optional<int64_t> PostmanBound(const PostmanProblem& problem, const Context& context);

}  // namespace linecover
