#include "core/model/goal.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace linecover {

void Score::Count(const Priorities& priorities, std::span<const Seconds> done) {
  // A second of one priority counts as so many of the next, and one of the last as so many of the
  // mission.
  constexpr double kBeforeNext = 10;
  constexpr double kBeforeMission = 4;
  Seconds sum{0};
  for (int level = 0; level < priorities.timed_levels(); ++level)
    sum = kBeforeNext * sum + std::max(Seconds(0), done[level] - priorities.levels[level].deadline);
  (priorities.has_due_times ? late : delay) = kBeforeMission * sum;
}

bool Goal::Prefers(const Score& a, const Score& b) const {
  // Sums of seconds differ in their last bits with the order of their terms.
  const auto micro = [](Seconds time) { return std::round(time.count() * 1e6); };
  const auto key = [&](const Score& score) {
    const double travel = score.travel.real();
    const double drive = score.drive.real();
    const double mission = micro(TimeOf(score));
    const double distance =
        travel + drive + std::round(score.pull + 1000 * fleet_speed_mps_ * score.delay.count());
    return std::tuple(score.skipped, std::round(score.overdue.count() * 1e3),
                      std::round(score.late.count() * 1e3), counts_days_ ? score.last_day : 0,
                      timed_ ? mission : distance, timed_ ? travel : mission, drive,
                      sums_time_ ? micro(score.mission) : 0, score.tours, score.unevenness);
  };
  return key(a) < key(b);
}

bool Goal::IsProven(const Score& score, const Bounds& bounds) const {
  if (sums_time_ || score.pull > 0 || score.skipped > Distance() || score.travel > bounds.travel ||
      score.overdue + score.late + score.delay > Seconds(0))
    return false;
  // The least time of all tours is their least length only where the two are the same.
  if (!timed_ && weighs_time_ && score.travel.count() != bounds.distance.count()) return false;
  return timed_ ? score.mission <= bounds.mission * (1 + 1e-9) : score.drive == Distance();
}

}  // namespace linecover
