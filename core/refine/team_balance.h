#pragma once

#include <span>
#include <vector>

#include "core/model/job.h"
#include "core/refine/soft_maximum.h"

namespace linecover {

// What the teams' finishes count for, in millimetres of tour: the soft maximum of those on the last
// day with work. Each earlier day has a price that rises toward the end of its shift, where it
// meets that of the last day, so work flows into those days until they are full.
class TeamBalance {
 public:
  // How a team weighs in.
  struct Member {
    int robots = 0;
    double speed = 0;  // Of each, in millimetres a second.
    // The number of searches that change it at once. Each counts its changes that many times over,
    // so that together they do not overshoot.
    int leverage = 1;
  };

  // How many of the first teams have that price. For the objective of distance, all have.
  static int BoundTeams(const Job& job, int last_day) {
    return job.teams_per_day() *
           (job.goal.minimises_time() || !job.has_shift() ? last_day : job.day_count());
  }

  void Reset(const Job& job, int last_day, std::span<const Member> members);
  // After the finishes are known.
  void SetSoftness(const Softness& softness);

  // The millimetres that all robots travel in a second, and those of one team.
  double rate() const { return rate_; }
  double RateOf(int team) const { return rate_ * teams_[team].share; }

  double Delta(int index, double seconds) const {
    const Term& team = teams_[index];
    if (team.curvature == 0) return time_weight_ * seconds;
    const double threshold = team.last ? threshold_ : team.threshold;
    return team.slope * seconds +
           team.curvature * Ramp(team.seconds - threshold, team.leverage * seconds);
  }

  // A change that every search sees alike, and one of this search's own.
  void Add(int team, double seconds) { teams_[team].seconds += seconds; }
  void Apply(int team, double seconds) { teams_[team].seconds += teams_[team].leverage * seconds; }
  // Brings the level of the maximum up to date.
  void Settle();

 private:
  struct Term {
    double seconds = 0;
    double share = 0;  // Of the fleet's rate of work.
    int leverage = 1;
    double slope = 0;
    double curvature = 0;
    bool last = true;  // Whether it is part of the maximum.
    double day_end_s = 0;
    double threshold = 0;  // Of an earlier day.
  };

  std::span<Term> LastDay() { return std::span(teams_).subspan(earlier_, per_day_); }

  std::vector<Term> teams_;
  size_t earlier_ = 0;  // How many of them are of earlier days.
  size_t per_day_ = 0;
  bool timed_ = true;
  double rate_ = 0;
  double speed_ = 0;  // The mean.
  double time_weight_ = 0;
  double softness_s_ = 0;
  double threshold_ = 0;
};

}  // namespace linecover
