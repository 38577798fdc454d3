#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

#include "core/graph/measures.h"
#include "core/model/ids.h"
#include "core/model/request.h"

namespace linecover {

inline constexpr Seconds kNever{std::numeric_limits<double>::infinity()};

// All that limits one team on one day, with every default filled in. core/timeline applies the
// times.
struct TeamSpec {
  int robot_count = 0;
  Energy range;    // What one tour may use.
  Energy battery;  // The range and the reserve.
  double travel_speed_mps = 0;
  double transport_speed_mps = 0;
  Seconds setup{0};
  Seconds recharge{0};
  Seconds charge_time{0};     // Zero if a recharge fills the battery.
  Seconds max_wait = kNever;  // Until a robot is collected.
  // WithDays sets these three.
  int day = 0;
  Seconds day_start{0};      // On the mission's clock.
  Seconds day_end = kNever;  // On the day's own.
  VertexIndex base = {};     // None for the default base.
  VertexIndex finish = {};   // None for its base.
  bool returns = true;
  Demand payload = Demand::Unlimited();
  Seconds refill{0};                           // With no carrier, in place of `recharge`.
  Break daily_break = {0, 0, kNever.count()};  // On the day's own clock.
  bool vehicles_rest = false;  // Whether each robot takes that break, and no transport robot.

  Seconds RobotTime(Duration time) const {
    return Seconds(ToMetres(time.count()) / travel_speed_mps);
  }
  // Exact unless the goal weighs lengths. Then it is the time at level travel, which is good enough
  // to break ties; a Plan is timed from its steps.
  Seconds RobotTime(Weight weight) const { return RobotTime(Duration(weight.count())); }
  // What is left of a turn that a robot has begun in the wait before it.
  Duration TurnAfter(double wait_s, Duration turn) const {
    return std::max(Duration(), turn - Duration(FromMetres(wait_s * travel_speed_mps)));
  }
  Seconds DriveTime(Distance length) const {
    return Seconds(ToMetres(length.count()) / transport_speed_mps);
  }

  // What a finish on its day makes of the mission. A day on which it stays at home makes nothing.
  Seconds MissionTime(Seconds finish) const {
    return finish > Seconds(0) ? day_start + finish : finish;
  }

  // As shares of a full battery. Both are zero if the range is unlimited.
  double ShareOf(Energy energy) const {
    return battery.limited() ? energy.real() / std::max(1.0, battery.real()) : 0;
  }
  double reserve() const { return ShareOf(battery - range); }
  // The range that a charge leaves above the reserve; negative below it.
  Energy RangeAt(double charge) const {
    return battery.limited() ? range - Energy(std::llround((1 - charge) * battery.real())) : range;
  }

  // Whether the two teams would run the same tours in the same time.
  bool WorksLike(const TeamSpec& other) const {
    return robot_count == other.robot_count && range == other.range &&
           travel_speed_mps == other.travel_speed_mps && charge_time == other.charge_time;
  }
};

// A coverage robot in action, as a mission finds it. By default it is on board and full.
struct RobotAtStart {
  int number = 0;           // In the Plan. The planner counts only those in action.
  VertexIndex vertex = {};  // Where it is out on a tour; none if it is on board.
  Seconds time{0};          // When it is there, with `charge`.
  Seconds recharged{0};     // If it is on board, when its recharge is over.
  double charge = 1;
  Demand load = {};             // What the tour that it is on has served.
  std::vector<Leg> trail = {};  // The last edges by which it came to `vertex`.
  bool airborne = false;  // A drone whose heights are planned, and which has not landed there.
  bool rested = false;    // With no carrier: whether it has had today's break.

  bool out() const { return vertex != kNone; }
  Leg last_leg() const { return trail.empty() ? Leg() : trail.back(); }
};

// A team as a mission finds it, at its base. A fresh mission and a re-plan differ only in this.
struct TeamAtStart {
  Seconds time{0};                     // When its transport robot is there.
  std::optional<Seconds> set_up = {};  // If it is at a stop already, when the set-up is over.
  std::vector<RobotAtStart> robots = {};
  std::vector<Leg> trail = {};  // The last edges by which it came there.
  bool rested = false;

  static TeamAtStart Fresh(int robot_count) {
    TeamAtStart team;
    for (int number = 0; number < robot_count; ++number) team.robots.push_back({.number = number});
    return team;
  }

  bool has_robots_out() const { return std::ranges::any_of(robots, &RobotAtStart::out); }
  // The position in `robots` of the one with that number, or kNone.
  int Find(int number) const {
    const auto found = std::ranges::lower_bound(robots, number, {}, &RobotAtStart::number);
    if (found == robots.end() || found->number != number) return kNone;
    return static_cast<int>(found - robots.begin());
  }
};

}  // namespace linecover
