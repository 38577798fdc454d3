#include "core/refine/promise.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/refine/tuning.h"
#include "core/timeline/outlook.h"

namespace linecover {
namespace {

// How many rounds of tours a team would save if its work were packed a little better.
double SurplusRounds(const TeamSpec& team, const DraftItinerary& itinerary) {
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
    needed += std::min<double>(most, std::max(1.0, std::ceil(rounds - tuning::kRegionOverflow)));
    filled += rounds;
  }
  return std::max(0.0, made - std::max(needed, std::ceil(filled / tuning::kShortRunExcess)));
}

}  // namespace

double Promise(const Problem& problem, const Incumbent& result) {
  if (result.empty()) return std::numeric_limits<double>::infinity();
  if (!problem.job.goal.rewards_balance() || problem.job.day_count() > 1)
    return problem.job.goal.Value(result.score());
  double rate = 0;
  double work = 0;
  double latest = 0;
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    const DraftItinerary& itinerary = result.mission()[team];
    Seconds finish = FinishOf(problem, team, itinerary);
    // Rounds that a payload forces are no surplus.
    if (!problem.job.payload.limited()) finish -= SurplusRounds(spec, itinerary) * spec.recharge;
    rate += spec.robot_count * spec.travel_speed_mps;
    work += spec.robot_count * spec.travel_speed_mps * finish.count();
    latest = std::max(latest, finish.count());
  }
  return std::lerp(work / rate, latest, tuning::kLatestTeamWeight);
}

}  // namespace linecover
