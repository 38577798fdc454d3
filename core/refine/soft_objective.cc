#include "core/refine/soft_objective.h"

#include <utility>

#include "core/timeline/battery.h"

namespace linecover {
namespace {

// Robots that have no tour, not even an empty one, would only blur the maxima of a large team.
int RobotsInUse(const TeamSpec& spec, const DraftItinerary& itinerary, int least) {
  int count = std::min(spec.robot_count, least);
  for (const DraftRegion& region : itinerary.regions) {
    for (const DraftTour& tour : region.tours) count = std::max(count, tour.robot + 1);
  }
  return count;
}

}  // namespace

void SoftObjective::Reset(const SearchSpace& space, const Mission& mission,
                          const Softness& softness, const Deadlines& deadlines,
                          std::span<const int> leverages) {
  const Problem& problem = space.problem();
  timed_ = problem.job.goal.minimises_time();
  spreads_work_ = problem.job.spreads_work();
  robots_.clear();
  regions_.clear();
  teams_.clear();
  std::vector<TeamBalance::Member> members;
  double longest = 1e-3;
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    const Outlook outlook = OutlookOf(problem, team, mission[team]);
    TeamTerm& term = teams_.emplace_back(TeamTerm{
        .drive_seconds = spec.DriveTime(Distance(1)).count(), .rest_s = outlook.finish.count()});
    const int in_use = RobotsInUse(spec, mission[team], space.few_robots());
    const bool waits = spreads_work_;
    for (size_t stop = 0; stop < outlook.stops.size(); ++stop) {
      Outlook::AtStop at = outlook.stops[stop];
      if (!waits) at = {{.per_weight = at.pace.per_weight}, {}};
      const int region = static_cast<int>(regions_.size());
      regions_.push_back({static_cast<int>(robots_.size()), in_use, at.pace, at.hidden});
      const std::vector<Workload> workloads = WorkloadsOf(spec, mission[team].regions[stop]);
      for (int robot = 0; robot < in_use; ++robot) {
        const Seconds lead = waits && stop == 0 ? outlook.leads[robot] : Seconds(0);
        const bool plain = !at.pace.pauses() && lead == Seconds(0);
        robots_.push_back({.seconds = at.pace.Of(workloads[robot], lead).count(),
                           .per_weight = plain ? at.pace.per_weight.count() : 0,
                           .team = team,
                           .region = region,
                           .work = workloads[robot],
                           .lead = lead});
      }
      term.rest_s -= Longest(regions_.back());
      longest = std::max(longest, Longest(regions_.back()));
    }
    const Seconds charging = timed_ && outlook.charges ? ChargingPerEnergy(spec) : Seconds(0);
    term.speed = 1 / (spec.RobotTime(Weight(1)) + charging).count();
    members.push_back({in_use, term.speed, leverages[team]});
  }
  balance_.Reset(problem.job, LastDayOf(problem, mission), members);
  for (int team = 0; team < problem.team_count(); ++team)
    balance_.Add(team, teams_[team].rest_s + deadlines.MarginOf(team));
  // A second of the busiest robot counts a little more in total travel. That only breaks ties.
  evenness_ = timed_ ? 0.002 / longest : 0;
  SetSoftness(softness);
}

void SoftObjective::SetDelayPrice(int region, double price) {
  for (int robot = 0; robot < regions_[region].robot_count; ++robot)
    robots_[FirstRobot(region) + robot].delay = price;
}

double SoftObjective::Longest(const RegionTerm& region) const {
  const auto robots = std::span(robots_).subspan(region.first_robot, region.robot_count);
  return std::ranges::max_element(robots, {}, &RobotTerm::seconds)->seconds;
}

Seconds SoftObjective::SharpFinish(int team) const {
  double seconds = teams_[team].rest_s;
  for (const RegionTerm& region : regions_) {
    if (robots_[region.first_robot].team == team) seconds += Longest(region);
  }
  return Seconds(seconds);
}

void SoftObjective::SetSoftness(const Softness& softness) {
  const double travel_weight = softness.travel_weight;
  for (RobotTerm& robot : robots_) robot.linear = travel_weight * teams_[robot.team].speed;
  // A new softness changes how the regions look to every search alike, so it takes no leverage.
  for (RegionTerm& region : regions_) {
    const int team = robots_[region.first_robot].team;
    double mean = 0;
    for (const RobotTerm& robot :
         std::span(robots_).subspan(region.first_robot, region.robot_count)) {
      mean += robot.seconds / region.robot_count;
    }
    region.softness_s = softness.floor / teams_[team].speed +
                        softness.share * Fade(Longest(region), mean, softness.idle);
    balance_.Add(team, SettleRegion(region));
  }
  for (int index = 0; index < std::ssize(teams_); ++index) {
    TeamTerm& team = teams_[index];
    team.drive_weight =
        timed_ ? (travel_weight + softness.drive_bias) * balance_.RateOf(index) * team.drive_seconds
               : 1;
  }
  balance_.SetSoftness(softness);
}

double SoftObjective::Delta(const DriveChange& drive, std::span<Change> changes) const {
  const TeamTerm& team = teams_[drive.team];
  double delta = team.drive_weight * drive.felt;
  double team_s = team.drive_seconds * drive.felt;
  std::ranges::sort(changes, {}, &Change::robot);
  for (size_t i = 0; i < changes.size();) {
    const int index = changes[i].robot;
    Workload work;
    for (; i < changes.size() && changes[i].robot == index; ++i) work = work + changes[i].work;
    const double seconds = SecondsOf(robots_[index], work);
    delta += Linear(robots_[index], seconds) +
             robots_[index].delay * RegionDelta(robots_[index], seconds);
    team_s += RegionDelta(robots_[index], seconds);
  }
  return delta + balance_.Delta(drive.team, team_s);
}

void SoftObjective::Apply(const Change& change) {
  RobotTerm& robot = robots_[change.robot];
  const double seconds = SecondsOf(robot, change.work);
  const double region_s = RegionDelta(robot, seconds);
  regions_[robot.region].seconds += region_s;
  balance_.Apply(robot.team, region_s);
  robot.seconds += seconds;
  robot.work = robot.work + change.work;
}

void SoftObjective::Apply(const DriveChange& drive) {
  TeamTerm& team = teams_[drive.team];
  team.rest_s += drive.felt * team.drive_seconds;
  balance_.Apply(drive.team, drive.felt * team.drive_seconds);
}

// Returns the change in the region's seconds.
double SoftObjective::SettleRegion(RegionTerm& region) {
  const std::span<RobotTerm> robots =
      std::span(robots_).subspan(region.first_robot, region.robot_count);
  double seconds = robots[0].seconds;
  if (robots.size() > 1) {
    const double softness_s = region.softness_s;
    const double threshold = FindThreshold(
        robots, [](const RobotTerm&) { return 1.0; }, softness_s * region.robot_count);
    const double curvature = 1 / (2 * softness_s * region.robot_count);
    seconds = threshold + softness_s / 2;
    for (RobotTerm& robot : robots) {
      robot.threshold = threshold;
      robot.curvature = curvature;
      seconds += curvature * Ramp(0, robot.seconds - threshold);
    }
  }
  return seconds - std::exchange(region.seconds, seconds);
}

void SoftObjective::Settle(int region) {
  if (!spreads_work_) return;
  balance_.Apply(robots_[regions_[region].first_robot].team, SettleRegion(regions_[region]));
  balance_.Settle();
}

}  // namespace linecover
