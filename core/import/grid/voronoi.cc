// Free space is thinned from the obstacles inward, never changing its topology, and never removing
// a cell that lies between two opposite obstacles.

#include "core/import/grid/voronoi.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/graph/planar.h"

namespace linecover {
namespace {

enum State : uint8_t {
  kGone = 0,
  kPresent = 1,
  kRidge = 2,
  kWaiting = 4,  // Its turn has come, but it could not be removed then.
};

// The walls of a corridor are seen 180° apart, and those of a square corner 90°. Between the two,
// so that corridors make lines and corners do not.
constexpr double kRidgeCosine = -0.4;

class Skeleton {
 public:
  Skeleton(const ClearanceMap& clearance, double radius)
      : clearance_(clearance), steps_(clearance.steps()), states_(clearance.size()) {
    // A counting sort, by eighths of a cell.
    const auto key = [&](int cell) { return static_cast<size_t>(8 * clearance.at(cell)); };
    std::vector<int> starts(2);
    for (int cell = 0; cell < clearance.size(); ++cell) {
      if (clearance.at(cell) == 0 || clearance.at(cell) < radius) continue;
      states_[cell] = kPresent;
      starts.resize(std::max(starts.size(), key(cell) + 2));
      ++starts[key(cell) + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    cells_.resize(starts.back());
    for (int cell = 0; cell < clearance.size(); ++cell) {
      if (Has(cell)) cells_[starts[key(cell)]++] = cell;
    }
  }

  absl::Status MarkRidges(const Context& context) {
    for (int cell = 0; cell < clearance_.size(); ++cell) {
      if (cell % 65536 == 0) RETURN_IF_ERROR(context.Check());
      if (!Has(cell)) continue;
      for (const int step : steps_) {
        // Of the two cells beside a ridge, the clearer one stands for it.
        const int other = cell + step;
        if (std::pair(clearance_.at(cell), cell) < std::pair(clearance_.at(other), other)) continue;
        if (RidgeBetween(cell, other)) states_[cell] |= kRidge;
      }
    }
    return absl::OkStatus();
  }

  // Removes every cell that `keep` does not protect, and whose loss changes no topology.
  absl::Status Thin(absl::FunctionRef<bool(int)> keep, const Context& context) {
    std::vector<int> open;
    for (size_t i = 0; i < cells_.size(); ++i) {
      if (i % 65536 == 0) RETURN_IF_ERROR(context.Check());
      states_[cells_[i]] |= kWaiting;
      for (open = {cells_[i]}; !open.empty();) {
        const int cell = open.back();
        open.pop_back();
        if (!Has(cell) || keep(cell) || !IsSimple(cell)) continue;
        states_[cell] = kGone;
        for (int side = 0; side < 4; ++side) {
          for (const int other : {cell + steps_[side], cell + Diagonal(side)}) {
            if ((states_[other] & kWaiting) != 0) open.push_back(other);
          }
        }
      }
    }
    std::erase_if(cells_, [&](int cell) { return !Has(cell); });
    for (const int cell : cells_) states_[cell] &= ~kWaiting;
    return absl::OkStatus();
  }

  bool IsRidge(int cell) const { return (states_[cell] & kRidge) != 0; }
  bool IsEnd(int cell) const { return std::popcount(Links(cell)) == 1; }

  std::vector<Chain> Trace() {
    std::sort(cells_.begin(), cells_.end());
    std::vector<uint8_t> untraced(states_.size());
    for (const int cell : cells_) untraced[cell] = Links(cell);
    std::vector<Chain> chains;
    for (const bool rings : {false, true}) {
      for (const int start : cells_) {
        if (!rings && std::popcount(Links(start)) == 2) continue;
        while (untraced[start] != 0) {
          Chain& chain = chains.emplace_back(Chain{start});
          int cell = start;
          do {
            const int side = std::countr_zero(untraced[cell]);
            untraced[cell] &= ~(1 << side);
            cell += steps_[side];
            untraced[cell] &= ~(1 << (side ^ 2));
            chain.push_back(cell);
          } while (cell != start && std::popcount(Links(cell)) == 2);
        }
      }
    }
    return chains;
  }

 private:
  bool Has(int cell) const { return states_[cell] != kGone; }
  int Diagonal(int side) const { return steps_[side] + steps_[(side + 1) % 4]; }

  bool RidgeBetween(int a, int b) const {
    const int obstacle_a = clearance_.nearest_obstacle(a);
    const int obstacle_b = clearance_.nearest_obstacle(b);
    if (obstacle_a == obstacle_b) return false;
    const Point middle = planar::Between(clearance_.centre(a), clearance_.centre(b), 0.5);
    const Point u = planar::Minus(clearance_.centre(obstacle_a), middle);
    const Point v = planar::Minus(clearance_.centre(obstacle_b), middle);
    // Obstacle cells that touch are steps of one slanting wall.
    return planar::Dot(u, v) < 0 && planar::Distance(u, v) >= 2 &&
           planar::Dot(u, v) < kRidgeCosine * std::sqrt(planar::Dot(u, u) * planar::Dot(v, v));
  }

  // By Yokoi's connectivity number.
  bool IsSimple(int cell) const {
    int branches = 0;
    for (int side = 0; side < 4; ++side) {
      const bool turns = Has(cell + Diagonal(side)) && Has(cell + steps_[(side + 1) % 4]);
      if (Has(cell + steps_[side]) && !turns) ++branches;
    }
    return branches == 1;
  }

  // A bit for each side that leads on. A 2 × 2 block is no cycle, so its top link is left out.
  uint8_t Links(int cell) const {
    uint8_t links = 0;
    const int south = steps_[1];
    for (int side = 0; side < 4; ++side) {
      const int other = cell + steps_[side];
      const bool block_top = side % 2 == 0 && Has(cell + south) && Has(other + south);
      if (Has(other) && !block_top) links |= 1 << side;
    }
    return links;
  }

  const ClearanceMap& clearance_;
  std::array<int, 4> steps_;
  std::vector<uint8_t> states_;
  std::vector<int> cells_;  // Those present, from the least clear.
};

}  // namespace

absl::StatusOr<std::vector<Chain>> TraceVoronoi(const ClearanceMap& clearance, double radius,
                                                const Context& context) {
  Skeleton skeleton(clearance, radius);
  RETURN_IF_ERROR(skeleton.MarkRidges(context));
  RETURN_IF_ERROR(skeleton.Thin([&](int cell) { return skeleton.IsRidge(cell); }, context));
  RETURN_IF_ERROR(skeleton.Thin([&](int cell) { return skeleton.IsEnd(cell); }, context));
  return skeleton.Trace();
}

}  // namespace linecover
