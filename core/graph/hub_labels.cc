#include "core/graph/hub_labels.h"

#include <algorithm>
#include <utility>

namespace linecover {
namespace {

// A query reads this many entries of each label, and then this many times more, until it is sure.
constexpr size_t kFirstEntries = 12;
constexpr size_t kEntriesGrowth = 4;

}  // namespace

HubLabels::HubLabels(const Ways& ways, const Context& context)
    : symmetric_(ways.symmetric()), level_(ways.level()) {
  const int side_count = symmetric_ ? 1 : 2;
  for (int side = 0; side < side_count; ++side) sides_[side].resize(ways.node_count());
  const std::vector<Node> ranked = RankNodes(ways.graph(), context);
  if (context.stopped()) return;
  Peeling peeling = Peel(ways.graph(), ranked, context);
  const Ways core(std::move(peeling.core), symmetric_);
  Dijkstra search;
  std::vector<Cost> known(ranked.size(), Cost::Infinite());
  for (int32_t rank = 0; rank < std::ssize(ranked); ++rank) {
    if (peeling.peeled[ranked[rank]]) continue;
    if (context.stopped()) return;
    for (int side = 0; side < side_count; ++side)
      Grow(core, ranked[rank], rank, side == 1, search, known);
  }
  context.ParallelFor(side_count, [&](int side) {
    std::vector<Node> seen_by(ranked.size());
    for (int32_t rank = 0; rank < std::ssize(ranked) && (rank % 256 != 0 || !context.stopped());
         ++rank) {
      const Node node = ranked[rank];
      if (peeling.peeled[node]) {
        Inherit(node, rank, side == 1, peeling.neighbours[node], seen_by);
      } else {
        sides_[side][node].Sort();
      }
    }
  });
}

// Merges the labels of a peeled node's neighbours. That keeps some hubs that no best path needs,
// but takes a small part of the time that finding them out would.
void HubLabels::Inherit(Node node, int32_t rank, bool outward,
                        const Peeling::Neighbours& neighbours, std::vector<Node>& seen_by) {
  struct Cursor {
    const Label* label;
    Cost offset;
    size_t next;
    Cost cost;
  };
  absl::InlinedVector<Cursor, 4> cursors;
  size_t most = 1;
  for (const auto& [other, costs] : neighbours) {
    const Label& label = sides_[outward][other];
    if (!costs[outward].finite()) continue;
    cursors.push_back({&label, costs[outward], 0, costs[outward] + label.cost(0)});
    most += label.entries.size();
  }
  Label merged;
  merged.entries.reserve(most);
  merged.Add(rank, {}, level_);
  while (!cursors.empty()) {
    const auto first = std::ranges::min_element(cursors, {}, &Cursor::cost);
    const int32_t hub = first->label->entries[first->next].hub;
    if (std::exchange(seen_by[hub], node) != node) merged.Add(hub, first->cost, level_);
    if (++first->next == first->label->entries.size()) {
      cursors.erase(first);
    } else {
      first->cost = first->offset + first->label->cost(first->next);
    }
  }
  sides_[outward][node] = merged;  // A copy has no room to spare.
}

// Adds `hub` to the labels of one side, by a search that regions wherever earlier hubs already
// serve. `known` is all infinite before and after.
void HubLabels::Grow(const Ways& ways, Node hub, int32_t rank, bool outward, Dijkstra& search,
                     std::vector<Cost>& known) {
  const Label& own = Side(!outward)[hub];
  for (size_t i = 0; i < own.entries.size(); ++i) known[own.entries[i].hub] = own.cost(i);
  search.Start(ways.graph(outward), hub);
  for (Node node; (node = search.Pop()) != kNone;) {
    Label& label = sides_[outward][node];
    const Cost cost = search.cost(node);
    bool served = false;
    for (size_t i = label.entries.size(); i-- > 0 && !served;) {
      const Cost& via = known[label.entries[i].hub];
      served = via.weight + label.entries[i].weight() <= cost.weight && via + label.cost(i) <= cost;
    }
    if (served && node != hub) continue;
    label.Add(rank, cost, level_);
    search.Expand(node);
  }
  for (const Entry& entry : own.entries) known[entry.hub] = Cost::Infinite();
}

void HubLabels::Label::Sort() {
  std::vector<std::pair<Cost, int32_t>> sorted;
  sorted.reserve(entries.size());
  for (size_t i = 0; i < entries.size(); ++i) sorted.emplace_back(cost(i), int32_t{entries[i].hub});
  std::ranges::sort(sorted);
  for (size_t i = 0; i < entries.size(); ++i) {
    entries[i] = {sorted[i].first.weight.count(), sorted[i].second};
    if (!energies.empty()) energies[i] = sorted[i].first.energy;
  }
}

// No hub beyond the best path so far can be on a better one. Most pairs that a search asks for are
// close, and need only the first few entries of each label.
Cost HubLabels::Between(Node from, Node to) const {
  const Label& out = Side(true)[from];
  const Label& in = Side(false)[to];
  // For each hub, where it may be in `out`. It is checked there, so it never needs clearing.
  thread_local std::vector<uint32_t> table;
  if (table.size() < sides_[0].size()) table.resize(sides_[0].size());
  uint32_t* const places = table.data();
  Cost best = Cost::Infinite();
  uint32_t listed = 0;
  for (size_t most = kFirstEntries;; most *= kEntriesGrowth) {
    const size_t out_end = std::min(most, out.entries.size());
    for (; listed < out_end && out.entries[listed].weight() <= best.weight; ++listed)
      places[out.entries[listed].hub] = listed;
    if (listed == 0) return best;
    const size_t in_end = std::min(most, in.entries.size());
    size_t j = 0;
    for (; j < in_end && in.entries[j].weight() <= best.weight; ++j) {
      const uint32_t i = std::min(places[in.entries[j].hub], listed - 1);
      const Weight weight = out.entries[i].hub == in.entries[j].hub
                                ? out.entries[i].weight() + in.entries[j].weight()
                                : Weight(kInfinite + 1);
      if (weight <= best.weight) best = std::min(best, out.cost(i) + in.cost(j));
    }
    if ((listed == out.entries.size() || out.entries[listed].weight() > best.weight) &&
        (j == in.entries.size() || in.entries[j].weight() > best.weight))
      return best;
  }
}

}  // namespace linecover
