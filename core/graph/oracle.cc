#include "core/graph/oracle.h"

#include <bit>

namespace linecover {
namespace {

constexpr uint64_t kSlotsPerNode = 128;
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

}  // namespace

Oracle::Oracle(const Ways& ways, const Context& context, Pairs pairs)
    : ways_(ways), symmetric_(ways.symmetric()), level_(ways.level()) {
  if (!ways.straight()) labels_.emplace(ways, context);
  const auto nodes = static_cast<uint64_t>(ways.node_count());
  const uint64_t wanted = std::max(nodes * kSlotsPerNode, std::min(nodes * nodes, kDenseSlots));
  const uint64_t slots = std::bit_ceil(pairs == Pairs::kFew ? wanted / kShrinkForFewPairs : wanted);
  stride_ = slots / nodes;
  mask_ = slots - 1;
  weights_ = Zeroes(slots, context);
  if (!level_) energies_ = Zeroes(slots, context);
}

Cost Oracle::Look(Node from, Node to, uint64_t slot, uint64_t tag) const {
  const Cost cost = labels_ ? labels_->Between(from, to) : ways_.Line(from, to);
  if ((cost.weight.count() | cost.energy.count()) >> kValueBits == 0 &&
      ways_.node_count() < 1 << (64 - kValueBits)) {
    std::atomic_ref(weights_[slot]).store(tag | cost.weight.count(), std::memory_order_relaxed);
    if (!level_)
      std::atomic_ref(energies_[slot]).store(tag | cost.energy.count(), std::memory_order_relaxed);
  }
  return cost;
}

}  // namespace linecover
