#include "core/refine/soft_objective.h"

#include <limits>
#include <utility>

namespace linecover {
namespace {

// How much more a second of the busiest robot counts in total travel. It only breaks ties.
constexpr double kEvenness = 0.002;

// Teams are evened out from further apart than robots are, so they are seen more sharply.
constexpr double kTeamShare = 0.3;
constexpr double kTeamIdle = 0.2;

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
  job_ = &problem.job;
  robots_.clear();
  stops_.clear();
  teams_.clear();
  rate_ = 0;
  double longest = 1e-3;
  for (int team = 0; team < problem.team_count(); ++team) {
    const Crew& crew = job_->teams[team];
    const auto drive = static_cast<double>(mission[team].drive);
    TeamState& state = teams_.emplace_back(TeamState{.seconds = drive * crew.DriveSeconds(1),
                                                     .speed = 1 / crew.RobotSeconds(1),
                                                     .drive_seconds = crew.DriveSeconds(1)});
    rate_ += state.share = crew.robot_count * state.speed;
    for (const Stop& stop : mission[team].stops) {
      const int first = static_cast<int>(robots_.size());
      stops_.push_back({.first_robot = first, .robot_count = crew.robot_count});
      robots_.resize(first + crew.robot_count, {.team = team});
      for (const Route& route : stop.routes) {
        if (route.visits.empty()) continue;
        longest = std::max(longest, robots_[first + route.robot].seconds +=
                                    crew.RobotSeconds(route.cost.time) + job_->recharge_s);
      }
      if (!IsIdle(stop)) state.seconds += job_->setup_s - job_->recharge_s;
    }
  }
  for (TeamState& team : teams_) team.share /= rate_;
  evenness_ = job_->objective == Objective::kMissionTime ? kEvenness / longest : 0;
  leverage_ = leverage;
  SetFocus(focus);
}

void SoftObjective::SetFocus(const Focus& focus) {
  const bool timed = job_->objective == Objective::kMissionTime;
  const double travel_weight = timed ? focus.travel_weight : 1;
  time_weight_ = (1 - travel_weight) * rate_;
  for (Robot& robot : robots_) robot.linear = travel_weight * teams_[robot.team].speed;
  // A new focus changes how the stops look to every search alike, so it takes no leverage.
  for (StopState& stop : stops_) {
    TeamState& team = teams_[robots_[stop.first_robot].team];
    double longest = 0;
    double mean = 0;
    for (const Robot& robot : std::span(robots_).subspan(stop.first_robot, stop.robot_count)) {
      longest = std::max(longest, robot.seconds);
      mean += robot.seconds / stop.robot_count;
    }
    stop.softness_s = focus.floor / team.speed + focus.share * Fade(longest, mean, focus.idle);
    team.seconds += SettleStop(stop);
  }
  double speed = 0;
  double latest = 0;
  double mean = 0;
  for (const TeamState& team : teams_) {
    speed += team.share * team.speed;
    latest = std::max(latest, team.seconds);
    mean += team.share * team.seconds;
  }
  team_softness_s_ =
      focus.floor / speed + kTeamShare * focus.share * Fade(latest, mean, kTeamIdle * focus.idle);
  for (TeamState& team : teams_) {
    team.drive_weight =
        timed ? (travel_weight + focus.drive_bias) * rate_ * team.share * team.drive_seconds : 1;
    // A team without robots has a fixed time, but takes part so that no weight is zero.
    team.share = std::max(team.share, 1e-9);
    team.curvature =
        teams_.size() == 1 ? 0 : time_weight_ * team.share / (2 * team_softness_s_ * leverage_);
  }
  SettleTeams();
}

double SoftObjective::Apply(Change change) {
  const double delta = Delta(change);
  Robot& robot = robots_[change.robot];
  const double stop_change = StopDelta(robot, change.seconds);
  std::prev(std::ranges::upper_bound(stops_, change.robot, {}, &StopState::first_robot))->seconds +=
      stop_change;
  teams_[robot.team].seconds += leverage_ * stop_change;
  robot.seconds += change.seconds;
  return delta;
}

double SoftObjective::DriveDelta(int team, Length change) const {
  const auto length = static_cast<double>(change);
  return teams_[team].drive_weight * length + TeamDelta(team, length * teams_[team].drive_seconds);
}

double SoftObjective::ApplyDrive(int team, Length change) {
  const double delta = DriveDelta(team, change);
  TeamState& state = teams_[team];
  const auto length = static_cast<double>(change);
  state.seconds += leverage_ * length * state.drive_seconds;
  return delta;
}

// Returns the change in the stop's seconds.
double SoftObjective::SettleStop(StopState& stop) {
  const std::span<Robot> robots = std::span(robots_).subspan(stop.first_robot, stop.robot_count);
  double seconds = robots[0].seconds;
  if (robots.size() > 1) {
    const double softness_s = stop.softness_s;
    const double threshold = FindThreshold(
        robots, [](const Robot&) { return 1.0; }, softness_s * stop.robot_count);
    const double curvature = 1 / (2 * softness_s * stop.robot_count);
    seconds = threshold + softness_s / 2;
    for (Robot& robot : robots) {
      robot.threshold = threshold;
      robot.curvature = curvature;
      seconds += curvature * Ramp(0, robot.seconds - threshold);
    }
  }
  return seconds - std::exchange(stop.seconds, seconds);
}

void SoftObjective::SettleTeams() {
  team_threshold_ = FindThreshold(
      std::span(teams_), [](const TeamState& team) { return team.share; }, team_softness_s_);
}

void SoftObjective::Settle(int stop) {
  if (time_weight_ == 0) return;
  teams_[robots_[stops_[stop].first_robot].team].seconds += leverage_ * SettleStop(stops_[stop]);
  SettleTeams();
}

}  // namespace linecover
