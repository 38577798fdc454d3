#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/graph/digraph.h"

namespace linecover {

// Nodes by their costs, the least first, and then by their ids. A node may be in it twice. Searches
// spend most of their time here, so it is a heap of single numbers that takes no branch to compare.
class NodeQueue {
 public:
  bool empty() const { return size_ == 0; }
  Weight least() const { return Weight(static_cast<int64_t>(keys_[0] >> 64)); }

  void Clear() { size_ = 0; }

  // Costs may not be negative.
  void Push(Node node, Cost cost) {
    const auto energy = std::min<uint64_t>(cost.energy.count(), UINT64_MAX >> kNodeBits);
    if (size_ + kChildren >= keys_.size()) keys_.resize(2 * (size_ + kChildren));
    Raise(size_++, Key(cost.weight.count()) << 64 | energy << kNodeBits | node.value());
  }

  Node Pop() {
    const Node node(static_cast<int32_t>(keys_[0] & ((Key{1} << kNodeBits) - 1)));
    const Key last = keys_[--size_];
    std::fill_n(&keys_[size_], kChildren, ~Key{0});
    size_t hole = 0;
    for (size_t first; (first = kChildren * hole + 1) < size_;) {
      const size_t left = first + (keys_[first + 1] < keys_[first]);
      const size_t right = first + 2 + (keys_[first + 3] < keys_[first + 2]);
      const size_t child = left + (right - left) * (keys_[right] < keys_[left]);
      keys_[hole] = keys_[child];
      hole = child;
    }
    Raise(hole, last);
    return node;
  }

 private:
  __extension__ using Key = unsigned __int128;
  static constexpr int kNodeBits = 31;
  static constexpr size_t kChildren = 4;

  void Raise(size_t hole, Key key) {
    for (size_t parent; hole > 0 && key < keys_[parent = (hole - 1) / kChildren]; hole = parent)
      keys_[hole] = keys_[parent];
    keys_[hole] = key;
  }

  std::vector<Key> keys_;
  size_t size_ = 0;
};

}  // namespace linecover
