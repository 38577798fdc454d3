#include "core/refine/soft_objective.h"

#include <limits>
#include <utility>

#include "core/refine/tuning.h"
#include "core/timeline/battery.h"

namespace linecover {
namespace {

// The part of a softness that goes with its maximum.
double Fade(double longest, double mean, double idle) {
  const double excess = longest > 0 ? (1 - mean / longest) / idle : 0;
  return std::max(0.0, longest) / (1 + std::max(0.0, excess * excess * excess));
}

// The threshold t at which the weighted sum of max(0, seconds - t) equals `target`. Newton's method
// from below, which ends after a few steps because the sum is convex and piecewise linear.
template <typename Item, typename WeightOf>
double FindThreshold(std::span<Item> items, WeightOf weight_of, double target) {
  double threshold = -std::numeric_limits<double>::infinity();
  while (true) {
    double weight = 0;
    double sum = 0;
    for (const Item& item : items) {
      if (item.seconds <= threshold) continue;
      weight += weight_of(item);
      sum += weight_of(item) * item.seconds;
    }
    const double next = (sum - target) / weight;
    if (!(next > threshold)) return threshold;
    threshold = next;
  }
}

}  // namespace

void SoftObjective::Reset(const Problem& problem, const Mission& mission, const Focus& focus,
                          int leverage) {
  goal_ = problem.job.goal;
  robots_.clear();
  regions_.clear();
  teams_.clear();
  rate_ = 0;
  double longest = 1e-3;
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    const Outlook outlook = OutlookOf(problem, team, mission[team]);
    TeamTerm& term = teams_.emplace_back(TeamTerm{
        .drive_seconds = spec.DriveTime(Distance(1)).count(), .rest_s = outlook.finish.count()});
    const bool waits = goal_.rewards_balance();
    for (size_t stop = 0; stop < outlook.stops.size(); ++stop) {
      Outlook::AtStop at = outlook.stops[stop];
      if (!waits) at = {{.per_weight = at.pace.per_weight}, {}};
      const int region = static_cast<int>(regions_.size());
      regions_.push_back({static_cast<int>(robots_.size()), spec.robot_count, at.pace, at.hidden});
      const std::vector<Workload> workloads = WorkloadsOf(spec, mission[team].regions[stop]);
      for (int robot = 0; robot < spec.robot_count; ++robot) {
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
    term.seconds = term.rest_s;
    const Seconds charging = waits && outlook.charges ? ChargingPerEnergy(spec) : Seconds(0);
    term.speed = 1 / (spec.RobotTime(Weight(1)) + charging).count();
    rate_ += term.share = spec.robot_count * term.speed;
  }
  for (TeamTerm& team : teams_) team.share /= rate_;
  evenness_ = goal_.rewards_balance() ? tuning::kEvenness / longest : 0;
  leverage_ = leverage;
  SetFocus(focus);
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

void SoftObjective::SetFocus(const Focus& focus) {
  const bool timed = goal_.rewards_balance();
  const double travel_weight = timed ? focus.travel_weight : 1;
  time_weight_ = (1 - travel_weight) * rate_;
  for (RobotTerm& robot : robots_) robot.linear = travel_weight * teams_[robot.team].speed;
  // A new focus changes how the regions look to every search alike, so it takes no leverage.
  for (RegionTerm& region : regions_) {
    TeamTerm& team = teams_[robots_[region.first_robot].team];
    double mean = 0;
    for (const RobotTerm& robot :
         std::span(robots_).subspan(region.first_robot, region.robot_count)) {
      mean += robot.seconds / region.robot_count;
    }
    region.softness_s =
        focus.floor / team.speed + focus.share * Fade(Longest(region), mean, focus.idle);
    team.seconds += SettleRegion(region);
  }
  double speed = 0;
  double latest = 0;
  double mean = 0;
  for (const TeamTerm& team : teams_) {
    speed += team.share * team.speed;
    latest = std::max(latest, team.seconds);
    mean += team.share * team.seconds;
  }
  team_softness_s_ = focus.floor / speed + tuning::kTeamShare * focus.share *
                                               Fade(latest, mean, tuning::kTeamIdle * focus.idle);
  for (TeamTerm& team : teams_) {
    team.drive_weight =
        timed ? (travel_weight + focus.drive_bias) * rate_ * team.share * team.drive_seconds : 1;
    // A team without robots has a fixed time, but takes part so that no weight is zero.
    team.share = std::max(team.share, 1e-9);
    team.curvature =
        teams_.size() == 1 ? 0 : time_weight_ * team.share / (2 * team_softness_s_ * leverage_);
  }
  SettleTeams();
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
    delta += Linear(robots_[index], seconds);
    team_s += RegionDelta(robots_[index], seconds);
  }
  return delta + TeamDelta(drive.team, team_s);
}

void SoftObjective::Apply(const Change& change) {
  RobotTerm& robot = robots_[change.robot];
  const double seconds = SecondsOf(robot, change.work);
  const double region_s = RegionDelta(robot, seconds);
  regions_[robot.region].seconds += region_s;
  teams_[robot.team].seconds += leverage_ * region_s;
  robot.seconds += seconds;
  robot.work = robot.work + change.work;
}

void SoftObjective::Apply(const DriveChange& drive) {
  TeamTerm& team = teams_[drive.team];
  team.rest_s += drive.felt * team.drive_seconds;
  team.seconds += leverage_ * drive.felt * team.drive_seconds;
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

void SoftObjective::SettleTeams() {
  team_threshold_ = FindThreshold(
      std::span(teams_), [](const TeamTerm& team) { return team.share; }, team_softness_s_);
}

void SoftObjective::Settle(int region) {
  if (time_weight_ == 0) return;
  teams_[robots_[regions_[region].first_robot].team].seconds +=
      leverage_ * SettleRegion(regions_[region]);
  SettleTeams();
}

}  // namespace linecover
