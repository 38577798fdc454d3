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
  Seconds hours{0};  // The sum of the days of all teams, or of all vehicles.
  // Only for routes.
  Distance skipped = {};
  int last_day = 0;
  double pull = 0;  // The weight that it pays for work that changes hands, and for its territories.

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
  // together, and `team_speed_mps` that of those whose day counts once in the total time.
  Goal(Objective objective, bool by_clock, double fleet_speed_mps, double team_speed_mps = 1)
      : timed_(objective != Objective::kTotalDistance),
        sums_time_(objective == Objective::kTotalTime),
        weighs_time_(timed_ || by_clock),
        fleet_speed_mps_(fleet_speed_mps),
        team_speed_mps_(team_speed_mps) {}

  // The fewest days then come before the objective. Where windows `pin` the last finish, a
  // twentieth of all travel time counts with it, or a second would be worth any detour.
  void CountRoutes(bool pin, double robot_speed_mps) {
    robot_speed_mps_ = robot_speed_mps;
    counts_days_ = true;
    travel_share_ = pin ? 0.05 : 0;
  }

  // Whether the objective is a time, and not distance. That is the mission's unless it sums them.
  bool minimises_time() const { return timed_; }
  bool sums_time() const { return sums_time_; }
  // Whether a Weight is a Duration.
  bool weighs_time() const { return weighs_time_; }

  // What a coverage robot's movement counts for.
  Weight Weigh(Distance length, Duration time) const {
    return Weight(weighs_time_ ? time.count() : length.count());
  }

  // The objective, with what the priorities' delay counts as. In seconds of the whole fleet.
  double Value(const Score& score) const {
    return timed_
               ? TimeOf(score).count()
               : (score.travel.real() + score.drive.real() + score.pull) / 1000 / fleet_speed_mps_ +
                     score.delay.count();
  }

  // By what is skipped, overdue or late and by that figure first, then by the other objective, then
  // by the tours and evenness.
  bool Prefers(const Score& a, const Score& b) const;

  // Whether the bounds show that nothing is better.
  bool IsProven(const Score& score, const Bounds& bounds) const;

 private:
  Seconds TimeOf(const Score& score) const {
    return (sums_time_ ? score.hours : score.mission) + score.delay +
           Seconds(travel_share_ * score.travel.real() / 1000 / robot_speed_mps_) +
           Seconds(score.pull / 1000 / (sums_time_ ? team_speed_mps_ : fleet_speed_mps_));
  }

  bool timed_ = true;
  bool sums_time_ = false;
  bool weighs_time_ = true;
  double fleet_speed_mps_ = 1;
  double team_speed_mps_ = 1;
  bool counts_days_ = false;
  double travel_share_ = 0;
  double robot_speed_mps_ = 1;
};

}  // namespace linecover
