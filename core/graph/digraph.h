#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "core/graph/units.h"

namespace linecover {

using Node = int32_t;

// What a movement takes, each part in millimetres of level travel. Of two paths the faster is the
// better, and of two equally fast ones the one that uses less energy.
struct Cost {
  int64_t time = 0;
  int64_t energy = 0;

  static constexpr Cost Of(int64_t both) { return {both, both}; }
  static constexpr Cost Infinite() { return Of(kInfinite); }
  bool finite() const { return time < kInfinite; }

  Cost& operator+=(Cost other) { return *this = *this + other; }
  friend Cost operator+(Cost a, Cost b) { return {a.time + b.time, a.energy + b.energy}; }
  friend Cost operator-(Cost a, Cost b) { return {a.time - b.time, a.energy - b.energy}; }
  friend auto operator<=>(const Cost&, const Cost&) = default;
};

struct Arc {
  Node tail = kNone;
  Node head = kNone;
  Cost cost;
  int32_t tag = kNone;  // For the graph's maker to use.
};

// An immutable directed graph in flat arrays. Loops, parallel arcs and zero costs all work.
class Digraph {
 public:
  Digraph() = default;
  Digraph(int node_count, std::span<const Arc> arcs);

  int node_count() const { return static_cast<int>(starts_.size()) - 1; }
  std::span<const Arc> arcs() const { return arcs_; }
  std::span<const Arc> ArcsFrom(Node node) const {
    return {arcs_.data() + starts_[node], arcs_.data() + starts_[node + 1]};
  }

  Digraph Reversed() const;

 private:
  std::vector<int32_t> starts_ = {0};
  std::vector<Arc> arcs_;
};

// For each node, a number below node_count() that it shares with exactly those nodes that it can
// both reach and be reached from. O(nodes + arcs).
std::vector<int32_t> StrongComponents(const Digraph& graph);

// For each node, whether a path leads to it from one of `sources`.
std::vector<bool> Reachable(const Digraph& graph, std::vector<Node> sources);

}  // namespace linecover
