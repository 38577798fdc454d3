#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/graph/hub_labels.h"

namespace linecover {

// The exact cost between any two nodes of `Ways`, in a few nanoseconds for pairs that were asked
// for lately. Its memory is linear in the nodes. Thread-safe, and the answers never depend on what
// other threads do.
class Oracle {
 public:
  // How many different pairs it will be asked for, which sizes its cache.
  enum class Pairs { kFew, kMany };

  // `ways` must outlive it. It is of no use if `context` stops while it is being built.
  Oracle(const Ways& ways, const Context& context, Pairs pairs = Pairs::kMany);

  Cost operator()(Node from, Node to) const {
    const auto row = static_cast<uint64_t>((symmetric_ ? std::min(from, to) : from).value());
    const uint64_t slot = (row * stride_ + (from.value() + to.value() - row)) & mask_;
    const uint64_t tag = (row + 1) << kValueBits;
    const uint64_t weight = std::atomic_ref(weights_[slot]).load(std::memory_order_relaxed) ^ tag;
    const uint64_t energy =
        level_ ? weight : std::atomic_ref(energies_[slot]).load(std::memory_order_relaxed) ^ tag;
    if ((weight | energy) >> kValueBits != 0) [[unlikely]] {
      return Look(from, to, slot, tag);
    }
    return {Weight(weight), Energy(energy)};
  }

 private:
  // A slot holds one word: the row, which with the slot tells the pair, and below it the value.
  static constexpr int kValueBits = 38;

  Cost Look(Node from, Node to, uint64_t slot, uint64_t tag) const;

  const Ways& ways_;
  const bool symmetric_;
  const bool level_;
  std::shared_ptr<const HubLabels> labels_;
  uint64_t stride_;
  uint64_t mask_;
  mutable std::vector<uint64_t> weights_;
  mutable std::vector<uint64_t> energies_;
};

}  // namespace linecover
