#pragma once

#include <algorithm>
#include <cstdint>

#include "core/base/context.h"

namespace linecover {

// How much searching may be done: seconds on the clock, or moves, which make it repeatable.
class Allowance {
 public:
  static Allowance Time(double seconds) { return {true, seconds}; }
  static Allowance Moves(double moves) { return {false, moves}; }

  bool timed() const { return timed_; }
  double seconds() const { return timed_ ? amount_ : amount_ / kMovesPerSecond; }
  // About how many moves that is for `workers` searches side by side.
  double moves(int workers = 1) const {
    return timed_ ? amount_ * kMovesPerSecond * workers : amount_;
  }

  Allowance operator*(double factor) const { return {timed_, amount_ * factor}; }
  // What each of `workers` searches gets if they run side by side.
  Allowance Each(int workers) const { return timed_ ? *this : *this * (1.0 / workers); }
  // No more than about `moves` for `workers` searches together.
  Allowance AtMost(double moves, int workers = 1) const {
    return {timed_, std::min(amount_, timed_ ? moves / kMovesPerSecond / workers : moves)};
  }

 private:
  friend class Meter;
  // Only for sizing the phases of a timed search; the clock decides when each ends.
  static constexpr double kMovesPerSecond = 1e7;

  Allowance(bool timed, double amount) : timed_(timed), amount_(std::max(0.0, amount)) {}

  bool timed_;
  double amount_;
};

// Measures the use of an allowance from the moment that it is made.
class Meter {
 public:
  explicit Meter(Allowance allowance) : allowance_(allowance) {}

  void Add(int64_t moves) { moves_ += moves; }
  int64_t moves() const { return moves_; }

  // From 0 to 1.
  double Used() const {
    const double used = allowance_.timed_ ? SecondsSince(start_) : static_cast<double>(moves_);
    return used < allowance_.amount_ ? used / allowance_.amount_ : 1;
  }
  Allowance Left() const { return allowance_ * (1 - Used()); }

 private:
  Allowance allowance_;
  Clock::time_point start_ = Clock::now();
  int64_t moves_ = 0;
};

}  // namespace linecover
