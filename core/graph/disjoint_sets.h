#pragma once

#include <numeric>
#include <vector>

namespace linecover {

// Union-find over 0..count-1.
class DisjointSets {
 public:
  explicit DisjointSets(int count) : parent_(count) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  int Find(int item) {
    while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
    return item;
  }

  // Merges the set of `b` into that of `a`, which keeps its root. False if they were one already.
  bool Join(int a, int b) {
    a = Find(a);
    b = Find(b);
    parent_[b] = a;
    return a != b;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace linecover
