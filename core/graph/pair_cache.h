#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

#include "core/base/context.h"
#include "core/graph/measures.h"

namespace linecover {

// Remembers the costs of some pairs of the numbers below a count. Pairs that differ by little lie
// side by side, and never displace each other. Thread-safe without locks.
class PairCache {
 public:
  struct Shape {
    int count = 0;
    uint64_t slots_each = 1;  // A small count gets a slot for every pair, and a huge one fewer.
    bool symmetric = false;
    bool level = false;  // Whether energies equal weights.
  };

  PairCache() = default;
  // It is of no use if `context` stops.
  PairCache(const Shape& shape, const Context& context);

  // What `find()` gives, or gave.
  template <typename Find>
  Cost Get(int32_t from, int32_t to, Find find) const {
    const uint64_t slot = SlotOf(from, to);
    const uint64_t tag = (RowOf(from, to) + 1) << kValueBits;
    const uint64_t weight = Load(weights_[slot]) ^ tag;
    const uint64_t energy = shape_.level ? weight : Load(energies_[slot]) ^ tag;
    if ((weight | energy) >> kValueBits != 0) [[unlikely]] {
      return Keep(slot, tag, find());
    }
    return {Weight(weight), Energy(energy)};
  }

  void Prefetch(int32_t from, int32_t to) const { __builtin_prefetch(&weights_[SlotOf(from, to)]); }

  size_t bytes() const { return sizeof(uint64_t) * (weights_.size() + energies_.size()); }

 private:
  // A slot holds one word: the row, which with the slot tells the pair, and below it the value.
  static constexpr int kValueBits = 38;

  uint64_t RowOf(int32_t from, int32_t to) const {
    return shape_.symmetric ? std::min(from, to) : from;
  }
  uint64_t SlotOf(int32_t from, int32_t to) const {
    const uint64_t row = RowOf(from, to);
    return (row * stride_ + (from + to - row)) & mask_;
  }
  static uint64_t Load(uint64_t& word) {
    return std::atomic_ref(word).load(std::memory_order_relaxed);
  }
  Cost Keep(uint64_t slot, uint64_t tag, Cost cost) const;

  Shape shape_;
  uint64_t stride_ = 0;
  uint64_t mask_ = 0;
  mutable std::vector<uint64_t> weights_;
  mutable std::vector<uint64_t> energies_;
};

}  // namespace linecover
