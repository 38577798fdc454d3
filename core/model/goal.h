#pragma once

#include "core/graph/measures.h"
#include "core/model/request.h"

namespace linecover {

// How good a valid mission is; less is better.
struct Score {
  Seconds mission{0};
  Weight travel;          // Of all tours.
  Distance drive;         // Of all transport robots.
  double unevenness = 0;  // The sum of the squares of the robots' times in each region.
  // By how much robots that were out at the start wait too long. That cannot always be helped.
  Seconds overdue{0};
  int tours = 0;  // Only with drop and collect, where two tours can do just what one would.
};

// What no mission that covers given tasks can beat.
struct Bounds {
  Seconds mission{0};
  Weight travel;      // Of all tours together, as in Score.
  Distance distance;  // Likewise, by length.
};

// What a job minimises. Nothing else looks at the request's Objective.
class Goal {
 public:
  explicit Goal(Objective objective = Objective::kMissionTime)
      : timed_(objective == Objective::kMissionTime) {}

  // Whether it pays to spread work evenly over robots and teams, and to avoid waiting.
  bool rewards_balance() const { return timed_; }

  // What a coverage robot's movement counts for.
  Weight Weigh(Distance length, Duration time) const {
    return Weight(timed_ ? time.count() : length.count());
  }

  // The figure that comes first. Only ratios of it mean anything.
  double Value(const Score& score) const {
    return timed_ ? score.mission.count() : score.travel.real() + score.drive.real();
  }

  // By what is overdue and by that figure first, then by the other objective, then by the tours and
  // evenness.
  bool Prefers(const Score& a, const Score& b) const;

  // Whether the bounds show that nothing is better.
  bool IsProven(const Score& score, const Bounds& bounds) const;

 private:
  bool timed_;
};

}  // namespace linecover
