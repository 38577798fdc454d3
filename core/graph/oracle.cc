#include "core/graph/oracle.h"

#include <bit>
#include <functional>

#include "core/base/remember.h"

namespace linecover {
namespace {

constexpr uint64_t kSlotsPerNode = 64;
// Up to this many, every pair has a slot of its own.
constexpr uint64_t kDenseSlots = 1 << 22;
constexpr uint64_t kShrinkForFewPairs = 16;

// Touching so much new memory takes long enough for a stop to matter.
std::vector<uint64_t> Zeroes(uint64_t count, const Context& context) {
  std::vector<uint64_t> table;
  table.reserve(count);
  while (table.size() < count && !context.stopped()) {
    table.resize(std::min<uint64_t>(count, table.size() + (1 << 17)));
  }
  return table;
}

std::shared_ptr<const HubLabels> LabelsOf(const Ways& ways, const Context& context) {
  const auto describe = [&](Digest& digest) {
    digest.Add(ways.node_count(), ways.symmetric());
    for (const Arc& arc : ways.graph().arcs())
      digest.Add(arc.tail.value(), arc.head.value(), arc.cost.weight.count(),
                 arc.cost.energy.count());
  };
  return Remember(
      context, "labels", describe, [&] { return HubLabels(ways, context); },
      std::mem_fn(&HubLabels::bytes));
}

}  // namespace

Oracle::Oracle(const Ways& ways, const Context& context, Pairs pairs)
    : ways_(ways), symmetric_(ways.symmetric()), level_(ways.level()) {
  const auto nodes = static_cast<uint64_t>(ways.node_count());
  const uint64_t wanted = std::max(nodes * kSlotsPerNode, std::min(nodes * nodes, kDenseSlots));
  const uint64_t slots = std::bit_ceil(pairs == Pairs::kFew ? wanted / kShrinkForFewPairs : wanted);
  stride_ = slots / nodes;
  mask_ = slots - 1;
  context.ParallelFor(2, [&](int job) {
    if (job == 0 && !ways.straight()) labels_ = LabelsOf(ways, context);
    if (job == 1) weights_ = Zeroes(slots, context);
    if (job == 1 && !level_) energies_ = Zeroes(slots, context);
  });
}

Cost Oracle::Look(Node from, Node to, uint64_t slot, uint64_t tag) const {
  const Cost cost = labels_ ? labels_->Between(from, to) : ways_.Straight(from, to);
  if ((cost.weight.count() | cost.energy.count()) >> kValueBits == 0 &&
      ways_.node_count() < 1 << (64 - kValueBits)) {
    std::atomic_ref(weights_[slot]).store(tag | cost.weight.count(), std::memory_order_relaxed);
    if (!level_)
      std::atomic_ref(energies_[slot]).store(tag | cost.energy.count(), std::memory_order_relaxed);
  }
  return cost;
}

}  // namespace linecover
