#include "core/refine/team_balance.h"

#include <cmath>

#include "core/refine/tuning.h"

namespace linecover {

void TeamBalance::Reset(const Job& job, int last_day, std::span<const Pull> pulls) {
  per_day_ = job.teams_per_day();
  earlier_ = last_day * per_day_;
  teams_.clear();
  for (const TeamSpec& spec : job.teams) {
    const Pull& pull = pulls[teams_.size()];
    teams_.push_back({.share = pull.robots * pull.speed,
                      .leverage = pull.leverage,
                      .last = spec.day >= last_day,
                      .day_end_s = spec.day_end.count()});
  }
  rate_ = speed_ = 0;
  for (const Term& team : LastDay()) rate_ += team.share;
  for (Term& team : teams_) team.share /= rate_;
  for (size_t i = earlier_; i < earlier_ + per_day_; ++i)
    speed_ += teams_[i].share * pulls[i].speed;
  // A team without robots has a fixed time, but takes part so that no weight is zero.
  for (Term& team : teams_) team.share = std::max(team.share, 1e-9);
}

void TeamBalance::SetFocus(const Focus& focus, double weight) {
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
  const double floor_s = focus.floor / speed_;
  softness_s_ = floor_s + tuning::kTeamShare * focus.share *
                              Fade(latest, mean, tuning::kTeamIdle * focus.idle);
  time_weight_ = weight * rate_;
  // A team that is ahead keeps its robots even too, or it could not take work from one that is not.
  const double even = earlier_ > 0 ? 0 : std::min(tuning::kMostMeanFinish, focus.travel_weight);
  for (Term& team : teams_) {
    team.slope = even * time_weight_ * team.share;
    team.curvature = team.last && per_day_ == 1 ? 0
                                                : (1 - even) * time_weight_ * team.share /
                                                      (2 * softness_s_ * team.leverage);
    team.threshold =
        team.day_end_s * (1 - tuning::kSpareShift) - softness_s_ - tuning::kSpareFloors * floor_s;
  }
  Settle();
}

void TeamBalance::Settle() {
  threshold_ = FindThreshold(
      LastDay(), [](const Term& team) { return team.share; }, softness_s_);
}

}  // namespace linecover
