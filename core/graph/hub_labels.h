#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/base/context.h"
#include "core/graph/ways.h"

namespace linecover {

// Exact costs between any two nodes, without a table of all pairs. Each node keeps its costs to and
// from a few dozen hubs, chosen so that every best path passes a hub of both its ends.
class HubLabels {
 public:
  // `ways` must be a graph. If `context` stops, the labels are left incomplete and are of no use.
  HubLabels(const Ways& ways, const Context& context);

  // Infinite if there is no path. Thread-safe.
  Cost Between(Node from, Node to) const;

 private:
  struct Label {
    std::vector<int32_t> hubs;  // By rank, ascending.
    std::vector<int64_t> times;
    std::vector<int64_t> energies;  // Empty where they equal the times.

    Cost cost(size_t i) const { return {times[i], energies.empty() ? times[i] : energies[i]}; }
  };

  const std::vector<Label>& Side(bool outward) const { return sides_[outward && !symmetric_]; }
  void Grow(const Ways& ways, Node hub, int32_t rank, bool outward, Dijkstra& search,
            std::vector<Cost>& known);

  bool symmetric_;
  std::array<std::vector<Label>, 2> sides_;  // From the hubs, then to them.
};

}  // namespace linecover
