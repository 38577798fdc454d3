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
constexpr uint64_t kCoreSlotsPerNode = 256;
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
  for (const Node node : Ids<Node>(ways.node_count())) {
    if (!peeling.peeled[node]) core_.push_back(node);
  }
  context.ParallelFor(2, [&](int job) {
    if (job == 0) {
      return LabelCore(Ways(std::move(peeling.core), symmetric_), ranked, peeling.peeled, context);
    }
    FindRamps(peeling, ranked, context);
    peeling.neighbours = decltype(peeling.neighbours)();  // The labels need the room.
  });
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
  ForEach(core_.size(), scratches, context, [&](size_t i, Scratch& /*scratch*/) {
    for (int side = 0; side < (symmetric_ ? 1 : 2); ++side) sides_[side][core_[i]].Sort();
  });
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

// Each merges those of the node's neighbours, which rank higher. That keeps some ways that no best
// path takes, but needs no search.
void HubLabels::FindRamps(const Peeling& peeling, const std::vector<Node>& ranked,
                          const Context& context) {
  const auto size = static_cast<int32_t>(core_.size());
  core_costs_ = PairCache({size, kCoreSlotsPerNode, symmetric_, level_}, context);
  context.ParallelFor(symmetric_ ? 1 : 2, [&](int side) {
    std::vector<Label>& ramps = ramps_[side];
    ramps.resize(ranked.size());
    for (int32_t place = 0; place < size; ++place) ramps[core_[place]].Add(place, {}, level_);
    std::vector<Cost> costs(size + ranked.size(), Cost::Infinite());
    std::vector<std::pair<Cost, int32_t>> merged;
    for (size_t rank = 0; rank < ranked.size() && (rank % 256 != 0 || !context.stopped()); ++rank) {
      const Node node = ranked[rank];
      if (!peeling.peeled[node]) continue;
      merged = {{{}, size + node.value()}};
      costs[merged[0].second] = {};
      for (const auto& [other, steps] : peeling.neighbours[node]) {
        const Label& ramp = ramps[other];
        for (size_t i = 0; i < ramp.entries.size() && steps[side].finite(); ++i) {
          const int32_t hub = ramp.entries[i].hub;
          if (!costs[hub].finite()) merged.emplace_back(Cost(), hub);
          costs[hub] = std::min(costs[hub], steps[side] + ramp.cost(i));
        }
      }
      for (auto& [cost, hub] : merged) cost = std::exchange(costs[hub], Cost::Infinite());
      ramps[node].Assign(merged, level_);
    }
  });
}

size_t HubLabels::bytes() const {
  size_t bytes = core_costs_.bytes();
  for (const std::vector<Label>* labels : {&sides_[0], &sides_[1], &ramps_[0], &ramps_[1]}) {
    for (const Label& label : *labels)
      bytes += sizeof(Label) + label.entries.capacity() * sizeof(Entry) +
               label.energies.capacity() * sizeof(Energy);
  }
  return bytes;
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
  Assign(sorted, energies.empty());
}

void HubLabels::Label::Assign(std::vector<std::pair<Cost, int32_t>>& hubs, bool level) {
  std::ranges::sort(hubs);
  *this = {};
  entries.reserve(hubs.size());
  if (!level) energies.reserve(hubs.size());
  for (const auto& [cost, hub] : hubs) Add(hub, cost, level);
}

// A best path stays below the core, or else goes through it from a ramp of each end.
Cost HubLabels::Between(Node from, Node to) const {
  const Label& out = ramps_[symmetric_ ? 0 : 1][from];
  const Label& in = ramps_[0][to];
  const auto size = static_cast<int32_t>(core_.size());
  Cost best = Meet(out, in);
  absl::InlinedVector<std::pair<Cost, int32_t>, 16> exits;
  for (size_t j = 0; j < in.entries.size() && in.entries[j].weight() <= best.weight; ++j) {
    if (in.entries[j].hub < size) exits.emplace_back(in.cost(j), int32_t{in.entries[j].hub});
  }
  for (size_t i = 0; i < out.entries.size() && out.entries[i].weight() <= best.weight; ++i) {
    const int32_t entrance = out.entries[i].hub;
    if (entrance >= size) continue;
    for (const std::pair<Cost, int32_t>& exit : exits) {
      const Cost ramps = out.cost(i) + exit.first;
      if (ramps.weight > best.weight) break;
      const Cost through = core_costs_.Get(entrance, exit.second, [&] {
        return Meet(Side(true)[core_[entrance]], Side(false)[core_[exit.second]]);
      });
      if (through.finite()) best = std::min(best, ramps + through);
    }
  }
  return best;
}

// The best path by way of a hub of both. No hub beyond the best so far can be on a better one, so
// labels of nodes that lie close are read only in part.
Cost HubLabels::Meet(const Label& out, const Label& in) const {
  // For each hub, where it may be in `out`. It is checked there, so it never needs clearing.
  thread_local std::vector<uint32_t> table;
  if (table.size() < 2 * sides_[0].size()) table.resize(2 * sides_[0].size());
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
