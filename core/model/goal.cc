#include "core/model/goal.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace linecover {

bool Goal::Prefers(const Score& a, const Score& b) const {
  const auto key = [&](const Score& score) {
    // Sums of seconds differ in their last bits with the order of their terms.
    const int64_t microseconds = std::llround(std::min(score.mission.count(), 1e12) * 1e6);
    const int64_t travel = score.travel.count();
    const int64_t drive = score.drive.count();
    return timed_ ? std::tuple(microseconds, travel, drive, score.tours, score.unevenness)
                  : std::tuple(travel + drive, microseconds, int64_t{0}, score.tours,
                               score.unevenness);
  };
  const auto overdue = [](const Score& score) { return std::llround(score.overdue.count() * 1e3); };
  return std::pair(overdue(a), key(a)) < std::pair(overdue(b), key(b));
}

bool Goal::IsProven(const Score& score, const Bounds& bounds) const {
  if (score.travel > bounds.travel || score.overdue > Seconds(0)) return false;
  return timed_ ? score.mission <= bounds.mission * (1 + 1e-9) : score.drive == Distance();
}

}  // namespace linecover
