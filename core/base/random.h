#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

namespace linecover {

// SplitMix64. Unlike the standard distributions, it gives the same numbers with every library.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  uint64_t Next() {
    uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  // From 0 to count - 1.
  int Below(size_t count) { return static_cast<int>((Next() >> 32) * count >> 32); }
  // From `low` to `high`, both included.
  int Between(int low, int high) { return low + Below(high - low + 1); }
  // Above 0 and up to 1.
  double Unit() { return static_cast<double>((Next() >> 11) + 1) * 0x1p-53; }
  bool Chance(double probability) { return Unit() <= probability; }

  template <typename Items>
  const auto& Pick(const Items& items) {
    return items[Below(items.size())];
  }

  template <typename Items>
  void Shuffle(Items& items) {
    for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[Below(i)]);
  }

 private:
  uint64_t state_;
};

}  // namespace linecover
