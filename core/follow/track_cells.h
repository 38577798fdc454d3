#pragma once

// The states of the track matcher: short cells along each direction of each edge.

#include <array>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/follow/edge_finder.h"
#include "core/follow/passes_from.h"
#include "core/follow/planned_ways.h"

namespace linecover {

using Spot = std::array<double, 3>;  // As InSpace gives it.

inline double SquareBetween(const Spot& a, const Spot& b) {
  const Spot way = {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  return way[0] * way[0] + way[1] * way[1] + way[2] * way[2];
}

// What all tracks on one network share. Immutable and thread-safe.
struct TrackMap {
  TrackMap(const Network& network, double tolerance_m, const Plan* plan)
      : network(network),
        tolerance_m(tolerance_m),
        finder(network),
        exits(network),
        planned(plan != nullptr ? PlannedWays(*plan) : PlannedWays()) {}

  double cell_m() const { return tolerance_m / 5; }
  // The furthest that one step of the matcher goes.
  double reach_m() const { return 9 * cell_m(); }

  const Network& network;
  const double tolerance_m;
  const EdgeFinder finder;
  const PassesFrom exits;
  const PlannedWays planned;
};

// The cells near one track, made as it gets there. Costs are negative logarithms of likelihoods.
class TrackCells {
 public:
  // A lane that starts within reach of another's end.
  struct Exit {
    int lane = 0;
    double way_m = 0;
    double cost = 0;      // Of the turns on the way.
    int after = kNone;    // The exit whose lane comes before it.
    bool planned = true;  // Whether all those turns are.
  };
  // One direction of an edge. The other is the lane whose number differs in its last bit.
  struct Lane {
    Pass pass;
    double length_m = 0;
    double cell_m = 0;
    int first_cell = 0;
    int cell_count = 0;
    PlannedWays::Use use;
    bool has_exits = false;
    std::vector<Exit> exits = {};
  };
  struct Cell {
    Spot at;
    int lane = 0;
    int guess = kNone;  // For the matcher's own use.
  };

  // `robot` is as PlannedWays takes it.
  TrackCells(const TrackMap& map, int robot) : map_(map), robot_(robot) {}

  // These three may move every lane and cell in memory.
  int CellAt(const EdgePlace& place, bool backward);
  int LaneOf(Pass pass);
  void FindExits(int lane);

  const Lane& lane(int index) const { return lanes_[index]; }
  Cell& cell(int index) { return cells_[index]; }
  // To its middle, from the start of its lane.
  double AlongM(int index) const {
    const Lane& own = lanes_[cells_[index].lane];
    return (index - own.first_cell + 0.5) * own.cell_m;
  }
  int Mirror(int index) const {
    const int own = cells_[index].lane;
    return lanes_[own ^ 1].first_cell + lanes_[own].cell_count - 1 -
           (index - lanes_[own].first_cell);
  }

 private:
  double TurnCost(Pass from, Pass to, size_t choices) const;

  const TrackMap& map_;
  const int robot_;
  absl::flat_hash_map<EdgeId, int> forward_lanes_;
  std::vector<Lane> lanes_;
  std::vector<Cell> cells_;
};

}  // namespace linecover
