#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/hash/hash.h"
#include "absl/strings/string_view.h"
#include "core/graph/units.h"

namespace linecover {

// Names, numbered from 0 in the order of adding. Its index holds no second copy of them,
// so it is a fifth the size of a hash map, and a large network's stays in the cache.
class NameTable {
 public:
  int size() const { return static_cast<int>(names_.size()); }
  const std::string& operator[](int32_t id) const { return names_[id]; }

  std::optional<int32_t> Find(std::string_view name) const {
    const int32_t id = slots_[SlotOf(name, Hash(name))].id;
    return id == kNone ? std::nullopt : std::optional(id);
  }

  // False if the name is there already.
  bool Add(std::string_view name) {
    GrowIndex(names_.size() + 1);
    const uint32_t hash = Hash(name);
    Slot& slot = slots_[SlotOf(name, hash)];
    if (slot.id != kNone) return false;
    slot = {hash, size()};
    names_.emplace_back(name);
    return true;
  }

  // Gives the last name another number too. Find still gives the first.
  void RepeatLast() { names_.push_back(names_.back()); }

  void Reserve(size_t count) {
    names_.reserve(count);
    GrowIndex(count);
  }

 private:
  struct Slot {
    uint32_t hash = 0;
    int32_t id = kNone;
  };

  // Abseil's hash is seeded in each process, so an upload cannot hold names made to collide.
  static uint32_t Hash(std::string_view name) {
    return static_cast<uint32_t>(absl::HashOf(absl::string_view(name.data(), name.size())));
  }

  // Where `name` is, or would go. Linear probing.
  size_t SlotOf(std::string_view name, uint32_t hash) const {
    for (size_t at = hash;; ++at) {
      at &= slots_.size() - 1;
      const Slot slot = slots_[at];
      if (slot.id == kNone || (slot.hash == hash && names_[slot.id] == name)) return at;
    }
  }

  void GrowIndex(size_t count) {
    const size_t needed = count + count / 2 + 1;
    if (needed <= slots_.size()) return;
    for (const Slot slot : std::exchange(slots_, std::vector<Slot>(std::bit_ceil(needed)))) {
      if (slot.id != kNone) slots_[SlotOf(names_[slot.id], slot.hash)] = slot;
    }
  }

  std::vector<std::string> names_;
  std::vector<Slot> slots_ = std::vector<Slot>(1);
};

}  // namespace linecover
