#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <utility>

namespace linecover {

// A side of a street, as seen from its edge's source.
enum class Kerb : uint8_t { kNone = 0, kLeft = 1, kRight = 2, kBoth = 3 };

inline Kerb Opposite(Kerb kerb) {
  return kerb == Kerb::kLeft ? Kerb::kRight : kerb == Kerb::kRight ? Kerb::kLeft : kerb;
}
// "", "left", "right" or "both".
inline const char* NameOf(Kerb kerb) {
  constexpr std::array kNames = {"", "left", "right", "both"};
  return kNames[static_cast<int>(kerb)];
}

// Of a robot, or the most that an edge takes. Zero is not known, or no limit.
struct VehicleSize {
  double height_m = 0;
  double width_m = 0;
  double length_m = 0;
  double weight_t = 0;

  friend bool operator==(const VehicleSize&, const VehicleSize&) = default;
};

inline constexpr std::array kDimensions = {&VehicleSize::height_m, &VehicleSize::width_m,
                                           &VehicleSize::length_m, &VehicleSize::weight_t};

// The lower of two limits, of which either may be none.
inline double Stricter(double a, double b) { return a == 0 || (b != 0 && b < a) ? b : a; }
inline VehicleSize Stricter(VehicleSize a, const VehicleSize& b) {
  for (const auto dimension : kDimensions) a.*dimension = Stricter(a.*dimension, b.*dimension);
  return a;
}

inline constexpr int kMaxPasses = 20;

// What a city asks of those who use or cover an edge.
struct EdgeRules {
  std::array<double, 2> speed_limit_mps = {};  // Forward, backward. Zero is none.
  VehicleSize limits = {};
  Kerb kerbs = Kerb::kNone;  // With none, it is covered as a whole.
  int passes = 1;            // Over each kerb, or over the whole.
  // When it may be covered, as opening hours: the whole edge, and its left and right kerb in place
  // of that. Empty is at any time.
  std::array<std::string, 3> windows = {};

  const std::string& WindowOf(Kerb kerb) const {
    const std::string& own = windows[static_cast<int>(kerb) % 3];
    return own.empty() ? windows[0] : own;
  }
  // As seen from the edge's other end.
  EdgeRules Reversed() const {
    return {{speed_limit_mps[1], speed_limit_mps[0]},
            limits,
            Opposite(kerbs),
            passes,
            {windows[0], windows[2], windows[1]}};
  }

  friend bool operator==(const EdgeRules&, const EdgeRules&) = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const EdgeRules& rules) {
    for (const auto dimension : kDimensions)
      hash = Hash::combine(std::move(hash), rules.limits.*dimension);
    return Hash::combine(std::move(hash), rules.speed_limit_mps, rules.kerbs, rules.passes,
                         rules.windows);
  }
};

}  // namespace linecover
