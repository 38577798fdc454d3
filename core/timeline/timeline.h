#pragma once

// From one team's decisions to its times and charges. Everything leaves as early as the rules
// allow, which is never worse than waiting. So a tour is held back only where its robot would
// otherwise wait too long to be collected.

#include <optional>
#include <vector>

#include "core/model/team_spec.h"

namespace linecover {

// Sums of seconds differ in their last bits with the order of their terms.
inline constexpr Seconds kRounding{1e-7};

// A halt of the transport robot. It lasts for the set-up, until its last robot has left, and until
// the last that it collects is there. One at which nothing happens takes no time.
struct Stop {
  Distance drive;  // From the stop before, or from the base.
};

struct TourDecision {
  // In place of a stop, for a tour that is under way at the start.
  static constexpr int kUnderWay = -1;

  int robot = 0;    // Among those in action.
  int drop = 0;     // The stop that it leaves from.
  int collect = 0;  // The stop that takes it back, which is the same for a closed tour.
  Seconds duration{0};
  Energy energy = {};
  int tag = 0;  // For the caller to use.

  // The stop whose region has it.
  int listed_at() const { return drop == kUnderWay ? collect : drop; }
};

struct Day {
  std::vector<Stop> stops;
  // In the order of their drops, and each robot's in the order that it runs them.
  std::vector<TourDecision> tours;
  Distance drive_home = {};
  // Whether the first stop is at the very place where the team starts, and so may be set up
  // already.
  bool starts_in_place = false;
};

struct StopTimes {
  Seconds drive_start{0};
  Seconds arrival{0};
  Seconds set_up{0};  // When that is over.
  Seconds departure{0};
};

// What a tour had to wait for last.
enum class Wait { kStop, kRecharge, kCharge };

struct TourTimes {
  Seconds start{0};
  Seconds end{0};
  Seconds boarding{0};  // Later than its end by as long as it waits to be collected.
  double start_charge = 1;
  double end_charge = 1;
  // When its robot is recharged or charged for it.
  Seconds charging_start{0};
  Seconds charging_end{0};
  Wait wait = Wait::kStop;
  int previous = kNone;  // Its robot's tour before it.
};

// Times count from the start of the day.
struct DayTimes {
  std::vector<StopTimes> stops;
  std::vector<TourTimes> tours;
  Seconds drive_home_start{0};
  Seconds finish{0};
  // By how much robots wait too long in all, though they were held back: those that it drops, and
  // those that are under way at the start.
  Seconds overdue{0};
  Seconds overdue_under_way{0};
  std::optional<Seconds> break_start = {};  // The transport robot's, which it takes standing.
};

// When everything happens, if `team` starts in `state`. O(stops + tours + robots), a few
// times over where tours are held back. It does not ask
// whether a tour is within range or a day within its shift.
DayTimes Replay(const TeamSpec& team, const TeamAtStart& state, const Day& day);

// The same closed tours, dealt out anew: at each stop the longest first, to the robot that is ready
// for it soonest. With `if_sooner`, each stop, and the day, stays as it is unless it then ends
// sooner. So does a day with an open tour.
Day AssignRobots(const TeamSpec& team, const TeamAtStart& state, const Day& day, bool if_sooner);

}  // namespace linecover
