#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/graph/airspace.h"
#include "core/graph/digraph.h"
#include "core/graph/dijkstra.h"
#include "core/graph/drift.h"
#include "core/graph/geometry.h"

namespace linecover {

// How one kind of robot gets from node to node: along the arcs of a graph, or in straight lines.
class Ways {
 public:
  Ways() = default;
  // `symmetric` promises that each arc has an opposite of equal cost.
  Ways(Digraph graph, bool symmetric);
  // A line's energy is its way through the air, and so is its weight if `weighs_air`.
  Ways(Frame frame, std::vector<Point> positions, Drift drift = {}, bool weighs_air = true);
  // Flights through `airspace` in place of such lines. If that has heights, each position has a
  // node on the ground, and then as many again in the air. What is beyond `range` in a straight
  // line costs that line.
  Ways(Frame frame, std::vector<Point> positions, std::shared_ptr<const Airspace> airspace,
       FlightPace pace, bool weighs_air, Energy range);

  bool straight() const { return !positions_.empty(); }
  bool has_airspace() const { return airspace_ != nullptr; }
  bool symmetric() const { return symmetric_; }
  // Whether every cost has as much energy as weight.
  bool level() const { return level_; }
  int node_count() const {
    return straight() ? static_cast<int>(positions_.size()) : forward_.node_count();
  }

  // Only if not straight().
  const Digraph& graph(bool reversed = false) const {
    return reversed && !symmetric_ ? backward_ : forward_;
  }
  // Only if straight().
  Frame frame() const { return frame_; }
  std::span<const Point> positions() const { return positions_; }
  Distance StraightLength(Node from, Node to) const {
    return Distance(FromMetres(DistanceM(frame_, positions_[from], positions_[to])));
  }
  // The node over one on the ground, which is itself unless they differ in height.
  Node Aloft(Node node) const { return Node(node.value() + ground_nodes_); }
  // Infinite if no flight leads there.
  Cost Straight(Node from, Node to) const {
    return airspace_ ? Flight(from, to) : Beeline(from, to);
  }
  // As if there were no zones, terrain or climbing. No flight costs less.
  Cost Beeline(Node from, Node to) const {
    const Distance length = StraightLength(from, to);
    if (symmetric_) return Cost::Level(length);
    const int64_t air =
        std::llround(length.real() * drift_.AirFactor(frame_, positions_[from], positions_[to]));
    return {Weight(level_ ? air : length.count()), Energy(air)};
  }
  // The least that a line weighs for its length.
  double least_weight() const { return level_ ? drift_.least_air_factor() : 1; }

 private:
  Cost Flight(Node from, Node to) const;

  Digraph forward_;
  Digraph backward_;
  bool symmetric_ = true;
  bool level_ = true;
  Frame frame_ = Frame::kUnplaced;
  std::vector<Point> positions_;
  Drift drift_;
  std::shared_ptr<const Airspace> airspace_;
  double climb_factor_ = 0;
  int ground_nodes_ = 0;
  Energy range_;
};

// The costs between one node and others, each found when it is first asked for. Reusable.
class Spread {
 public:
  // `ways` must outlive the queries.
  void From(const Ways& ways, Node node) { Start(ways, node, false); }
  void To(const Ways& ways, Node node) { Start(ways, node, true); }

  // Infinite if there is no path, and perhaps also if it weighs more than `weight_limit`.
  Cost operator()(Node other, Weight weight_limit = Weight::Infinite()) {
    if (!ways_->straight()) return search_.Reach(other, weight_limit);
    return reversed_ ? ways_->Straight(other, centre_) : ways_->Straight(centre_, other);
  }

  // The same, by a second search from `other` where that lies far off. It is several times quicker
  // for a few far nodes, and up to twice as slow for many.
  Cost Meet(Node other, Weight weight_limit = Weight::Infinite());

  // After From, on a graph: the tags other than kNone along the best path to `other`.
  std::vector<int32_t> TagsTo(Node other);
  // Likewise after To, from `other`. On symmetric ways, opposite arcs' tags must differ in their
  // lowest bit alone.
  std::vector<int32_t> TagsFrom(Node other);

 private:
  void Start(const Ways& ways, Node node, bool reversed);

  const Ways* ways_ = nullptr;
  Node centre_;
  bool reversed_ = false;
  Dijkstra search_;
  Dijkstra opposite_;
  int lead_ = 0;  // How many more nodes `search_` has settled in Meet than `opposite_`.
};

}  // namespace linecover
