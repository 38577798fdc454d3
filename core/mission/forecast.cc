#include "core/mission/forecast.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/refine/deadlines.h"
#include "core/timeline/outlook.h"

namespace linecover {
namespace {

// How many rounds of closed tours a team would save if its work were packed a little better: if no
// region overflows its rounds by much, and the team's tours fit them once they are a little
// shorter.
double SurplusRounds(const Tuning& tuning, const TeamSpec& team, const DraftItinerary& itinerary) {
  double made = 0;
  double needed = 0;
  double filled = 0;
  for (const DraftRegion& region : itinerary.regions) {
    int most = 0;
    double rounds = 0;
    for (const Workload& work : WorkloadsOf(team, region)) {
      most = std::max(most, work.tours);
      rounds += work.energy.real() / std::max(1.0, team.range.real()) / team.robot_count;
    }
    made += most;
    needed += std::min<double>(most, std::max(1.0, std::ceil(rounds - 5 * tuning.long_run_gain)));
    filled += rounds;
  }
  return std::max(0.0, made - std::max(needed, std::ceil(filled / (1 + tuning.long_run_gain))));
}

}  // namespace

double Forecast(const SearchSpace& space, const Mission& mission) {
  const Problem& problem = space.problem();
  const Job& job = problem.job;
  const Tuning& tuning = space.tuning();
  if (job.routed) return job.goal.Value(ScoreOf(space, mission));
  if (!AreToursWithin(problem, mission)) return std::numeric_limits<double>::infinity();
  const int last_day = LastDayOf(problem, mission);
  const int end = (last_day + 1) * job.teams_per_day();
  double rate = 1e-9;
  for (int team = 0; team < job.teams_per_day(); ++team)
    rate += job.teams[team].robot_count * job.teams[team].travel_speed_mps;

  // All in seconds of the last day. What the days before it have left, or are over, flows.
  double mean_s = 0;
  double latest_s = 0;
  double over_s = 0;
  double commute_s = 0;
  for (int team = 0; team < end; ++team) {
    const TeamSpec& spec = job.teams[team];
    const DraftItinerary& itinerary = mission[team];
    const double share = spec.robot_count * spec.travel_speed_mps / rate;
    const DayTimes times = UnheldTimes(problem, team, itinerary);
    Seconds finish = times.finish + times.overdue / std::max(1, spec.robot_count);
    // Rounds that a payload forces are no surplus.
    if (!job.payload.limited() && !job.drop_and_collect)
      finish -= SurplusRounds(tuning, spec, itinerary) * spec.recharge;
    if (spec.day < last_day || !job.goal.minimises_time()) {
      over_s += share * std::max(0.0, (finish - spec.day_end).count());
      if (spec.day < last_day) mean_s += share * (finish - spec.day_end).count();
    } else {
      mean_s += share * finish.count();
      latest_s = std::max(latest_s, finish.count());
      if (!itinerary.regions.empty())
        commute_s +=
            share * (spec.setup + spec.DriveTime(itinerary.regions[0].drive + itinerary.drive_home))
                        .count();
    }
  }

  Score score = ScoreOf(space, mission);
  const double late_s = score.late.count();
  if (!job.goal.minimises_time() || job.goal.sums_time())
    return job.goal.Value(score) + 2 * over_s + late_s;
  const TeamSpec& last = job.teams[end - 1];
  double time_s =
      last.day_start.count() + std::lerp(mean_s, latest_s + over_s, tuning.latest_weight);
  // What will not fit needs a further day, with its drives, and is cut from the others in scraps.
  const double excess_s =
      time_s * (1 - tuning.long_run_gain / 2) - (last.day_start + last.day_end).count();
  if (excess_s > 0) time_s += 2 * (commute_s + excess_s);

  return time_s + score.delay.count() + late_s / 4;
}

double Looseness(const Problem& problem, const Mission& mission, const Bounds& bounds) {
  double weight = 0;
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    for (const DraftRegion& region : mission[team].regions)
      weight += spec.robot_count *
                std::ranges::max(WorkloadsOf(spec, region), {}, &Workload::weight).weight.real();
  }
  return weight / std::max(1.0, bounds.travel.real());
}

double Unevenness(const Problem& problem, const Mission& mission) {
  Seconds sum(1e-9);
  Seconds latest{0};
  int teams = 0;
  for (int team = 0; team < problem.team_count(); ++team) {
    if (mission[team].regions.empty()) continue;
    const Seconds finish = FinishOf(problem, team, mission[team]);
    sum += finish;
    latest = std::max(latest, finish);
    ++teams;
  }
  return teams * latest / sum;
}

}  // namespace linecover
