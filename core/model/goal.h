#pragma once

#include <span>

#include "core/graph/measures.h"
#include "core/model/priorities.h"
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
  // By how much priorities miss their due times or, if they have none, how long they take. Both are
  // sums in which an earlier priority counts for more.
  Seconds late{0};
  Seconds delay{0};

  // Sets those two from when each level is done, on the mission's clock.
  void Count(const Priorities& priorities, std::span<const Seconds> done);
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
  Goal() = default;
  // With `by_clock`, a rule depends on how long tours take. `fleet_speed_mps` is that of all robots
  // together.
  Goal(Objective objective, bool by_clock, double fleet_speed_mps)
      : timed_(objective == Objective::kMissionTime),
        weighs_time_(timed_ || by_clock),
        fleet_speed_mps_(fleet_speed_mps) {}

  // Whether the objective is mission time, and not distance.
  bool minimises_time() const { return timed_; }
  // Whether a Weight is a Duration.
  bool weighs_time() const { return weighs_time_; }

  // What a coverage robot's movement counts for.
  Weight Weigh(Distance length, Duration time) const {
    return Weight(weighs_time_ ? time.count() : length.count());
  }

  // The objective, with what the priorities' delay counts as. In seconds of the whole fleet.
  double Value(const Score& score) const {
    return timed_ ? (score.mission + score.delay).count()
                  : (score.travel.real() + score.drive.real()) / 1000 / fleet_speed_mps_ +
                        score.delay.count();
  }

  // By what is overdue or late and by that figure first, then by the other objective, then by the
  // tours and evenness.
  bool Prefers(const Score& a, const Score& b) const;

  // Whether the bounds show that nothing is better.
  bool IsProven(const Score& score, const Bounds& bounds) const;

 private:
  bool timed_ = true;
  bool weighs_time_ = true;
  double fleet_speed_mps_ = 1;
};

}  // namespace linecover
