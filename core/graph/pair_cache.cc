#include "core/graph/pair_cache.h"

#include <bit>

namespace linecover {
namespace {

// Up to this many for each of `slots_each`, every pair has a slot of its own.
constexpr uint64_t kDenseSlots = 1 << 16;
// A search of a larger network dwells on one part at a time.
constexpr uint64_t kMostSlots = 1 << 23;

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

PairCache::PairCache(const Shape& shape, const Context& context) : shape_(shape) {
  const auto count = static_cast<uint64_t>(std::max(1, shape.count));
  const uint64_t dense = count * count <= kDenseSlots * shape.slots_each ? count * count : 0;
  const uint64_t wanted = dense > 0 ? dense : count * shape.slots_each;
  const uint64_t slots = std::bit_ceil(std::max(count, std::min(wanted, kMostSlots)));
  stride_ = slots / count;
  mask_ = slots - 1;
  weights_ = Zeroes(slots, context);
  if (!shape.level) energies_ = Zeroes(slots, context);
}

Cost PairCache::Keep(uint64_t slot, uint64_t tag, Cost cost) const {
  if ((cost.weight.count() | cost.energy.count()) >> kValueBits == 0 &&
      shape_.count < 1 << (64 - kValueBits)) {
    std::atomic_ref(weights_[slot]).store(tag | cost.weight.count(), std::memory_order_relaxed);
    if (!shape_.level)
      std::atomic_ref(energies_[slot]).store(tag | cost.energy.count(), std::memory_order_relaxed);
  }
  return cost;
}

}  // namespace linecover
