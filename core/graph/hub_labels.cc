#include "core/graph/hub_labels.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/base/random.h"

namespace linecover {
namespace {

// A query reads this many entries of each label, and then this many times more, until it is sure.
constexpr size_t kFirstEntries = 12;
constexpr size_t kEntriesGrowth = 4;
// Hubs are chosen in rounds, each so many times the last and from a new sample, up to this part of
// the core.
constexpr size_t kFirstHubs = 16;
constexpr size_t kHubsGrowth = 4;
constexpr size_t kCorePerChosenHub = 4;
constexpr size_t kSampledPathsPerNode = 8;
// A batch of hubs is this many times smaller than all before it.
constexpr size_t kBatchGrowth = 24;
// So many neighbouring labels are written by one thread.
constexpr int kNodesInARow = 64;

// Runs `job(i, scratch)` for each i below `count`, with a scratch that no other is using.
template <typename Scratch, typename Job>
void ForEach(size_t count, std::vector<Scratch>& scratches, const Context& context, Job job) {
  std::atomic<size_t> next = 0;
  context.ParallelFor(static_cast<int>(std::min(scratches.size(), count)), [&](int worker) {
    for (size_t i; (i = next++) < count && !context.stopped();) job(i, scratches[worker]);
  });
}

}  // namespace

HubLabels::HubLabels(const Ways& ways, const Context& context)
    : symmetric_(ways.symmetric()), level_(ways.level()) {
  const int side_count = symmetric_ ? 1 : 2;
  for (int side = 0; side < side_count; ++side) sides_[side].resize(ways.node_count());
  const std::vector<Node> ranked = RankNodes(ways.graph(), context);
  if (context.stopped()) return;
  Peeling peeling = Peel(ways.graph(), ranked, context);
  LabelCore(Ways(std::move(peeling.core), symmetric_), ranked, peeling.peeled, context);
  LabelPeeled(peeling, ranked, context);
}

struct HubLabels::Scratch {
  Dijkstra search;
  std::vector<Cost> known;      // For each hub. All infinite between searches.
  std::vector<int32_t> places;  // For each node, in a PathTree.
};

// The first hubs serve most paths, and the labels are the shorter the better those are chosen. So
// each is the busiest node of a sample of the paths that none serves yet. The rest go by rank.
void HubLabels::LabelCore(const Ways& core, const std::vector<Node>& ranked,
                          const std::vector<bool>& peeled, const Context& context) {
  std::vector<int32_t> ranks(ranked.size());
  for (int32_t rank = 0; rank < std::ssize(ranked); ++rank) ranks[ranked[rank]] = rank;
  std::vector<Node> left = ranked;
  std::erase_if(left, [&](Node node) { return peeled[node]; });
  const size_t size = left.size();
  std::vector<Scratch> scratches(context.concurrency());
  for (Scratch& scratch : scratches) scratch.known.resize(ranked.size(), Cost::Infinite());
  std::vector<bool> taken(ranked.size());
  for (size_t count = kFirstHubs; count * kCorePerChosenHub < size && !context.stopped();
       count *= kHubsGrowth) {
    const std::vector<Node> hubs = BusiestNodes(
        core.node_count(), SamplePaths(core, left, kSampledPathsPerNode * size, scratches, context),
        count);
    AddHubs(core, hubs, ranks, size - left.size(), scratches, context);
    for (const Node hub : hubs) taken[hub] = true;
    std::erase_if(left, [&](Node node) { return taken[node]; });
  }
  AddHubs(core, left, ranks, size - left.size(), scratches, context);
}

std::vector<PathTree> HubLabels::SamplePaths(const Ways& core, const std::vector<Node>& roots,
                                             size_t branches, std::vector<Scratch>& scratches,
                                             const Context& context) const {
  Random random(roots.size());
  std::vector<PathTree> trees;
  for (size_t total = 0; total < branches && trees.size() < roots.size() && !context.stopped();) {
    std::vector<Node> batch(std::max<size_t>(8, trees.size() / 4));
    for (Node& root : batch) root = random.Pick(roots);
    const size_t first = trees.size();
    trees.resize(first + batch.size());
    ForEach(batch.size(), scratches, context, [&](size_t i, Scratch& scratch) {
      scratch.places.resize(core.node_count());
      PathTree& tree = trees[first + i];
      for (const auto& [node, cost] : Grow(core, batch[i], !symmetric_ && i % 2 == 1, scratch)) {
        const Arc* const arc = scratch.search.last_arc(node);
        scratch.places[node] = static_cast<int32_t>(tree.size());
        tree.push_back({node, arc != nullptr ? scratch.places[arc->tail] : kNone});
      }
    });
    for (size_t i = first; i < trees.size(); ++i) total += trees[i].size();
  }
  return trees;
}

// The hubs of a batch are searched from side by side, so they do not prune each other. That matters
// less the more have come `before`, since they then serve little ground.
void HubLabels::AddHubs(const Ways& core, const std::vector<Node>& hubs,
                        const std::vector<int32_t>& ranks, size_t before,
                        std::vector<Scratch>& scratches, const Context& context) {
  const int sides = symmetric_ ? 1 : 2;
  for (size_t first = 0; first < hubs.size() && !context.stopped();) {
    const size_t count = std::min(hubs.size() - first, 2 + (before + first) / kBatchGrowth);
    std::vector<Served> served(count * sides);
    ForEach(served.size(), scratches, context, [&](size_t i, Scratch& scratch) {
      served[i] = Grow(core, hubs[first + i / sides], i % sides == 1, scratch);
    });
    const int parts = context.concurrency();
    context.ParallelFor(parts, [&](int part) {
      for (size_t i = 0; i < served.size(); ++i) {
        for (const auto& [node, cost] : served[i]) {
          if (node.value() / kNodesInARow % parts == part)
            sides_[i % sides][node].Add(ranks[hubs[first + i / sides]], cost, level_);
        }
      }
    });
    first += count;
  }
}

// A node's label needs those of its neighbours, so nodes go by their depth below the core.
void HubLabels::LabelPeeled(const Peeling& peeling, const std::vector<Node>& ranked,
                            const Context& context) {
  if (context.stopped()) return;
  std::vector<size_t> depths(ranked.size());
  std::vector<std::vector<int32_t>> layers;
  for (int32_t rank = 0; rank < std::ssize(ranked); ++rank) {
    const Node node = ranked[rank];
    for (const Peeling::Neighbour& neighbour : peeling.neighbours[node]) {
      if (peeling.peeled[node]) depths[node] = std::max(depths[node], depths[neighbour.node] + 1);
    }
    layers.resize(std::max(layers.size(), depths[node] + 1));
    layers[depths[node]].push_back(rank);
  }
  const int sides = symmetric_ ? 1 : 2;
  const int parts = context.concurrency();
  std::vector<std::vector<Node>> seen_by(static_cast<size_t>(sides) * parts,
                                         std::vector<Node>(ranked.size()));
  for (std::vector<int32_t>& layer : layers) {
    std::ranges::sort(layer, {}, [&](int32_t rank) { return ranked[rank]; });
    context.ParallelFor(sides * parts, [&](int job) {
      const size_t part = job / sides;
      const size_t end = layer.size() * (part + 1) / parts;
      for (size_t i = layer.size() * part / parts; i < end && (i % 256 != 0 || !context.stopped());
           ++i) {
        const Node node = ranked[layer[i]];
        if (peeling.peeled[node]) {
          Inherit(node, layer[i], job % sides == 1, peeling.neighbours[node], seen_by[job]);
        } else {
          sides_[job % sides][node].Sort();
        }
      }
    });
    if (context.stopped()) return;
  }
}

size_t HubLabels::bytes() const {
  size_t bytes = 0;
  for (const std::vector<Label>& side : sides_) {
    for (const Label& label : side)
      bytes += sizeof(Label) + label.entries.capacity() * sizeof(Entry) +
               label.energies.capacity() * sizeof(Energy);
  }
  return bytes;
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

// The nodes whose labels of one side need `hub`, by a search that stops wherever earlier hubs
// already serve.
HubLabels::Served HubLabels::Grow(const Ways& ways, Node hub, bool outward,
                                  Scratch& scratch) const {
  Dijkstra& search = scratch.search;
  std::vector<Cost>& known = scratch.known;
  Served nodes;
  const Label& own = Side(!outward)[hub];
  for (size_t i = 0; i < own.entries.size(); ++i) known[own.entries[i].hub] = own.cost(i);
  search.Start(ways.graph(outward), hub);
  for (Node node; (node = search.Pop()) != kNone;) {
    const Label& label = sides_[outward][node];
    const Cost cost = search.cost(node);
    bool served = false;
    for (size_t i = label.entries.size(); i-- > 0 && !served;) {
      const Cost& via = known[label.entries[i].hub];
      served = via.weight + label.entries[i].weight() <= cost.weight && via + label.cost(i) <= cost;
    }
    if (served && node != hub) continue;
    nodes.emplace_back(node, cost);
    search.Expand(node);
  }
  for (const Entry& entry : own.entries) known[entry.hub] = Cost::Infinite();
  return nodes;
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
  entries.shrink_to_fit();
  energies.shrink_to_fit();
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
