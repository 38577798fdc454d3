#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/base/context.h"
#include "core/graph/elimination.h"
#include "core/graph/pair_cache.h"
#include "core/graph/path_sample.h"
#include "core/graph/ways.h"

namespace linecover {

// Exact costs between any two nodes, without a table of all pairs. The main junctions form a core,
// in which each node keeps its costs to and from a few dozen hubs, chosen so that every best path
// passes a hub of both its ends. Any other node keeps only its ways up to the core.
class HubLabels {
 public:
  // `ways` must be a graph. If `context` stops, the labels are left incomplete and are of no use.
  HubLabels(const Ways& ways, const Context& context);

  // Infinite if there is no path. Thread-safe.
  Cost Between(Node from, Node to) const;
  size_t bytes() const;

 private:
  struct [[gnu::packed]] Entry {
    int64_t weight_count;
    int32_t hub;

    Weight weight() const { return Weight(weight_count); }
  };
  struct Label {
    std::vector<Entry> entries;    // The nearest first, once all are there.
    std::vector<Energy> energies;  // Empty where they equal the weights.

    Cost cost(size_t i) const {
      return energies.empty() ? Cost::Level(entries[i].weight())
                              : Cost{entries[i].weight(), energies[i]};
    }
    void Add(int32_t hub, Cost cost, bool level) {
      entries.push_back({cost.weight.count(), hub});
      if (!level) energies.push_back(cost.energy);
    }
    void Sort();
    // Sorts `hubs` too.
    void Assign(std::vector<std::pair<Cost, int32_t>>& hubs, bool level);
  };

  const std::vector<Label>& Side(bool outward) const { return sides_[outward && !symmetric_]; }
  struct Scratch;
  using Served = std::vector<std::pair<Node, Cost>>;

  void LabelCore(const Ways& core, const std::vector<Node>& ranked, const std::vector<bool>& peeled,
                 const Context& context);
  std::vector<PathTree> SamplePaths(const Ways& core, const std::vector<Node>& roots,
                                    size_t branches, std::vector<Scratch>& scratches,
                                    const Context& context) const;
  void AddHubs(const Ways& core, const std::vector<Node>& hubs, const std::vector<int32_t>& ranks,
               size_t before, std::vector<Scratch>& scratches, const Context& context);
  Served Grow(const Ways& ways, Node hub, bool outward, Scratch& scratch) const;
  void FindRamps(const Peeling& peeling, const std::vector<Node>& ranked, const Context& context);
  Cost Meet(const Label& out, const Label& in) const;

  bool symmetric_;
  bool level_;
  // For each node of the core: from its hubs, which go by their ranks, and then to them.
  std::array<std::vector<Label>, 2> sides_;
  std::vector<Node> core_;
  // Likewise for every node, with the nodes above it as far as the core. Those of the core go by
  // their places in it, and the others by its size plus their ids.
  std::array<std::vector<Label>, 2> ramps_;
  PairCache core_costs_;
};

}  // namespace linecover
