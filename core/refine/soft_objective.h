#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/model/mission.h"

namespace linecover {

// How sharply the search sees the mission's time. The softness of a maximum is a floor plus a share
// of that maximum, and the share fades where the rest fall short of it by more than `idle`. So a
// city, where work moves freely, is seen softly, and a valley whose tours cannot be evened out is
// seen as it is.
struct Focus {
  double floor = 1;  // In travel.
  double share = 0;
  double idle = 1;
  double drive_bias = 0;     // How much more the teams' driving counts than it should.
  double travel_weight = 0;  // The share of the objective that is plain total travel.
};

// A smooth stand-in for the mission's time, in millimetres of tour, so that one temperature fits
// every fleet. A maximum of w[1..n] is replaced by the least value over c of
//
//   c + mean(max(0, w[i] - c + s)²) / 2s,
//
// which tends to the maximum as the softness s tends to zero, and to the mean as it grows. It never
// falls when a w[i] rises, so padding a tour cannot pay. For a fixed c it is a sum of one term for
// each robot, which makes a change O(1) to judge; Settle then moves c after it.
class SoftObjective {
 public:
  // A change in one robot's seconds.
  struct Change {
    int robot = 0;
    double seconds = 0;
  };

  // Stops are numbered through the teams in order, and robots through the stops. `leverage` is the
  // number of searches that change the same teams at once: each counts its changes that many times
  // over, so that together they do not overshoot.
  void Reset(const Problem& problem, const Mission& mission, const Focus& focus, int leverage);
  void SetFocus(const Focus& focus);

  int FirstRobot(int stop) const { return stops_[stop].first_robot; }

  // What changing one robot, or two, would add. The two may be the same.
  double Delta(Change a) const {
    const Robot& robot = robots_[a.robot];
    return Linear(robot, a.seconds) + TeamDelta(robot.team, StopDelta(robot, a.seconds));
  }
  double Delta(Change a, Change b) const {
    if (a.robot == b.robot) return Delta({a.robot, a.seconds + b.seconds});
    const Robot& first = robots_[a.robot];
    const Robot& second = robots_[b.robot];
    if (first.team != second.team) return Delta(a) + Delta(b);
    return Linear(first, a.seconds) + Linear(second, b.seconds) +
           TeamDelta(first.team, StopDelta(first, a.seconds) + StopDelta(second, b.seconds));
  }

  double DriveDelta(int team, Length change) const;

  // Makes a change, and returns what it added.
  double Apply(Change change);
  double ApplyDrive(int team, Length change);

  // Brings the levels c up to date after changes at this stop.
  void Settle(int stop);

 private:
  struct Robot {
    double seconds = 0;    // With a recharge after every tour.
    double threshold = 0;  // c - s of its stop.
    double curvature = 0;  // 1 / 2sn of its stop.
    double linear = 0;     // Its weight in total travel.
    int team = 0;
  };
  struct StopState {
    int first_robot = 0;
    int robot_count = 0;
    double seconds = 0;
    double softness_s = 0;
  };
  struct TeamState {
    double seconds = 0;  // As this search sees them, with its leverage.
    double share = 0;    // Of the fleet's rate of work.
    double curvature = 0;
    double speed = 0;          // Of its robots, in millimetres a second.
    double drive_seconds = 0;  // For each millimetre.
    double drive_weight = 0;
  };

  static double Ramp(double before, double change) {
    const double from = std::max(0.0, before);
    const double to = std::max(0.0, before + change);
    return (to - from) * (to + from);
  }
  double Linear(const Robot& robot, double change) const {
    return robot.linear * change * (1 + evenness_ * (2 * robot.seconds + change));
  }
  static double StopDelta(const Robot& robot, double change) {
    if (robot.curvature == 0) return change;
    return robot.curvature * Ramp(robot.seconds - robot.threshold, change);
  }
  double TeamDelta(int index, double change) const {
    const TeamState& team = teams_[index];
    if (team.curvature == 0) return time_weight_ * change;
    return team.curvature * Ramp(team.seconds - team_threshold_, leverage_ * change);
  }

  double SettleStop(StopState& stop);
  void SettleTeams();

  const Job* job_ = nullptr;
  std::vector<Robot> robots_;
  std::vector<StopState> stops_;
  std::vector<TeamState> teams_;
  double rate_ = 0;  // The millimetres that all robots travel in a second.
  double time_weight_ = 0;
  double evenness_ = 0;
  double leverage_ = 1;
  double team_softness_s_ = 0;
  double team_threshold_ = 0;
};

}  // namespace linecover
