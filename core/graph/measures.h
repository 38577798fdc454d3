#pragma once

// The planner's quantities. None adds to another, and they cost nothing. The stable API keeps the
// plain numbers of units.h, which are converted where a Job is made and where a Plan is written.

#include <chrono>
#include <compare>
#include <concepts>
#include <cstdint>

#include "core/graph/units.h"

namespace linecover {

// Whole thousandths of a unit, so that sums are exact and the same in any order.
template <typename Tag>
class Measure {
 public:
  constexpr Measure() = default;
  constexpr explicit Measure(std::integral auto count) : count_(static_cast<int64_t>(count)) {}

  static constexpr Measure Infinite() { return Measure(kInfinite); }
  static constexpr Measure Unlimited() { return Measure(kUnlimited); }

  constexpr int64_t count() const { return count_; }
  constexpr double real() const { return static_cast<double>(count_); }
  constexpr bool finite() const { return count_ < kInfinite; }
  constexpr bool limited() const { return count_ < kUnlimited; }

  constexpr Measure& operator+=(Measure other) { return *this = *this + other; }
  constexpr Measure& operator-=(Measure other) { return *this = *this - other; }
  friend constexpr Measure operator+(Measure a, Measure b) { return Measure(a.count_ + b.count_); }
  friend constexpr Measure operator-(Measure a, Measure b) { return Measure(a.count_ - b.count_); }
  friend constexpr Measure operator-(Measure a) { return Measure(-a.count_); }
  friend constexpr Measure operator*(std::integral auto factor, Measure a) {
    return Measure(factor * a.count_);
  }
  friend constexpr Measure operator/(Measure a, std::integral auto divisor) {
    return Measure(a.count_ / divisor);
  }
  friend constexpr bool operator==(Measure, Measure) = default;
  friend constexpr auto operator<=>(Measure, Measure) = default;

 private:
  int64_t count_ = 0;
};

// Millimetres on the ground.
using Distance = Measure<struct DistanceTag>;
// A coverage robot's time, as the millimetres of level travel that take as long. So it serves every
// team; TeamSpec turns it into Seconds.
using Duration = Measure<struct DurationTag>;
// Range, as the millimetres of level travel that use as much.
using Energy = Measure<struct EnergyTag>;
// What edges ask of a tour's payload, in thousandths of the caller's unit.
using Demand = Measure<struct DemandTag>;
// What paths and tours are chosen by: a Duration or a Distance, as the Goal says. On level ground
// the two are the same.
using Weight = Measure<struct WeightTag>;

// On the mission's clock.
using Seconds = std::chrono::duration<double>;

// What a path or a tour takes. Of two, the lighter is the better, and then the one with less
// energy.
struct Cost {
  Weight weight;
  Energy energy;

  // Of travelling so far on level ground, or of any drive.
  static constexpr Cost Level(Distance length) {
    return {Weight(length.count()), Energy(length.count())};
  }
  static constexpr Cost Level(Weight weight) { return {weight, Energy(weight.count())}; }
  static constexpr Cost Infinite() { return Level(Weight::Infinite()); }

  bool finite() const { return weight.finite(); }
  // The inverse of Level.
  Distance level_length() const { return Distance(weight.count()); }

  Cost& operator+=(Cost other) { return *this = *this + other; }
  friend Cost operator+(Cost a, Cost b) { return {a.weight + b.weight, a.energy + b.energy}; }
  friend Cost operator-(Cost a, Cost b) { return {a.weight - b.weight, a.energy - b.energy}; }
  friend auto operator<=>(const Cost&, const Cost&) = default;
};

}  // namespace linecover
