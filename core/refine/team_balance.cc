#include "core/refine/team_balance.h"

#include <cmath>

namespace linecover {

void TeamBalance::Reset(const Job& job, int last_day, std::span<const Member> members) {
  per_day_ = job.teams_per_day();
  earlier_ = last_day * per_day_;
  timed_ = job.goal.minimises_time();
  teams_.clear();
  for (const TeamSpec& spec : job.teams) {
    const Member& member = members[teams_.size()];
    teams_.push_back({.share = member.robots * member.speed,
                      .leverage = member.leverage,
                      .last = std::ssize(teams_) >= BoundTeams(job, last_day),
                      .day_end_s = spec.day_end.count()});
  }
  rate_ = speed_ = 0;
  for (const Term& team : LastDay()) rate_ += team.share;
  for (Term& team : teams_) team.share /= rate_;
  for (size_t i = earlier_; i < earlier_ + per_day_; ++i)
    speed_ += teams_[i].share * members[i].speed;
  // A team without robots has a fixed time, but takes part so that no weight is zero.
  for (Term& team : teams_) team.share = std::max(team.share, 1e-9);
}

void TeamBalance::SetSoftness(const Softness& softness) {
  double latest = 0;
  double mean = 0;
  for (const Term& team : LastDay()) {
    latest = std::max(latest, team.seconds);
    mean += team.share * team.seconds;
  }
  if (earlier_ > 0) {
    mean = latest = LastDay()[0].day_end_s;
    for (const Term& team : std::span(teams_).first(earlier_)) {
      mean -= team.share * std::abs(team.seconds - team.day_end_s) * static_cast<double>(per_day_) /
              static_cast<double>(earlier_);
    }
  }
  const double floor_s = softness.floor / speed_;
  softness_s_ = floor_s + softness.team_share * Fade(latest, mean, softness.team_idle);
  time_weight_ = (1 - softness.travel_weight) * rate_;
  // A team that is ahead keeps its robots even too, or it could not take work from one that is not.
  const double even = timed_ ? softness.travel_weight : 0;
  const double weight = timed_ ? (1 - even) * time_weight_ : rate_;
  for (Term& team : teams_) {
    team.slope = even * time_weight_ * team.share;
    team.curvature = team.last && (per_day_ == 1 || !timed_)
                         ? 0
                         : weight * team.share / (2 * softness_s_ * team.leverage);
    // Some days come out longer than the rest, and one that is too long has to be cut.
    team.threshold = team.day_end_s - softness_s_ - 2 * floor_s;
  }
  Settle();
}

void TeamBalance::Settle() {
  threshold_ = FindThreshold(
      LastDay(), [](const Term& team) { return team.share; }, softness_s_);
}

}  // namespace linecover
