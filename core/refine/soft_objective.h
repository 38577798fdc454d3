#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/refine/deadlines.h"
#include "core/timeline/outlook.h"

namespace linecover {

// A smooth stand-in for the mission's time, in millimetres of tour, so that one temperature fits
// every fleet. Each region lasts for the soft maximum of its robots' times. It starts from each
// team's finish on the timeline, and follows changes by that team's Outlook.
class SoftObjective {
 public:
  // A change in one robot's work at one stop.
  struct Change {
    int robot = 0;
    Workload work;
  };

  // A change in a team's driving, in millimetres; see FeltDrive.
  struct DriveChange {
    int team = 0;
    double felt = 0;
    double surcharge = 0;  // For the lateness that it causes, which the table adds.
  };

  // Regions are numbered through the teams in order, and robots through the regions. TeamBalance
  // explains `leverages`.
  void Reset(const SearchSpace& space, const Mission& mission, const Softness& softness,
             const Deadlines& deadlines, std::span<const int> leverages);
  void SetSoftness(const Softness& softness);

  // What each second of a region adds to the lateness of those after it.
  void SetDelayPrice(int region, double price);

  // With the true maximum.
  double Longest(int region) const { return Longest(regions_[region]); }
  size_t robot_count() const { return robots_.size(); }
  int FirstRobot(int region) const { return regions_[region].first_robot; }
  // How much of the drive to a region costs no time.
  Distance HiddenDrive(int region) const { return regions_[region].hidden; }

  // What changing one robot, or two, would add. The two may be the same.
  double Delta(const Change& a) const {
    const RobotTerm& robot = robots_[a.robot];
    const double seconds = SecondsOf(robot, a.work);
    const double region_s = RegionDelta(robot, seconds);
    return Linear(robot, seconds) + robot.delay * region_s + balance_.Delta(robot.team, region_s);
  }
  double Delta(const Change& a, const Change& b) const {
    if (a.robot == b.robot) return Delta({a.robot, a.work + b.work});
    const RobotTerm& first = robots_[a.robot];
    const RobotTerm& second = robots_[b.robot];
    if (first.team != second.team) return Delta(a) + Delta(b);
    const double first_s = SecondsOf(first, a.work);
    const double second_s = SecondsOf(second, b.work);
    const double region_s = RegionDelta(first, first_s);
    const double other_s = RegionDelta(second, second_s);
    return Linear(first, first_s) + Linear(second, second_s) + first.delay * region_s +
           second.delay * other_s + balance_.Delta(first.team, region_s + other_s);
  }
  // Likewise for one team's driving and any of its robots, which it sorts.
  double Delta(const DriveChange& drive, std::span<Change> changes) const;

  void Apply(const Change& change);
  void Apply(const DriveChange& drive);
  // Brings the levels c up to date after changes in this region.
  void Settle(int region);

  // The team's finish as the outlook has it now, with true maxima. For checks; O(robots).
  Seconds SharpFinish(int team) const;

 private:
  struct RobotTerm {
    double seconds = 0;
    double threshold = 0;   // c - s of its region.
    double curvature = 0;   // 1 / 2sn of its region.
    double linear = 0;      // Its weight in total travel.
    double per_weight = 0;  // Zero unless its seconds depend on nothing else.
    double delay = 0;       // The delay price of its region.
    int team = 0;
    int region = 0;
    Workload work = {};
    Seconds lead{0};
  };
  struct RegionTerm {
    int first_robot = 0;
    int robot_count = 0;
    Pace pace;
    Distance hidden;
    double seconds = 0;
    double softness_s = 0;
  };
  struct TeamTerm {
    double speed = 0;          // Of its robots, in millimetres a second, with the waits for charge.
    double drive_seconds = 0;  // For each millimetre.
    double drive_weight = 0;
    double rest_s = 0;  // Of its finish, all but the regions' maxima.
  };

  double SecondsOf(const RobotTerm& robot, const Workload& change) const {
    if (robot.per_weight != 0) return robot.per_weight * change.weight.real();
    return regions_[robot.region].pace.Of(robot.work + change, robot.lead).count() - robot.seconds;
  }
  double Longest(const RegionTerm& region) const;

  double Linear(const RobotTerm& robot, double change) const {
    return robot.linear * change * (1 + evenness_ * (2 * robot.seconds + change));
  }
  static double RegionDelta(const RobotTerm& robot, double change) {
    if (robot.curvature == 0) return change;
    return robot.curvature * Ramp(robot.seconds - robot.threshold, change);
  }

  double SettleRegion(RegionTerm& region);

  bool timed_ = true;
  bool spreads_work_ = true;
  std::vector<RobotTerm> robots_;
  std::vector<RegionTerm> regions_;
  std::vector<TeamTerm> teams_;
  TeamBalance balance_;
  double evenness_ = 0;
};

}  // namespace linecover
