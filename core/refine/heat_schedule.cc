#include "core/refine/heat_schedule.h"

#include <algorithm>
#include <cmath>

#include "core/refine/tuning.h"

namespace linecover {

namespace {

// The share of the mission that a team with work spends at its stops, on average.
double BusyShare(const Problem& problem, const Mission& mission) {
  Seconds latest(1e-9);
  Seconds busy{0};
  int teams = 0;
  for (int team = 0; team < problem.team_count(); ++team) {
    if (mission[team].regions.empty()) continue;
    const Seconds finish = FinishOf(problem, team, mission[team]);
    Distance drive = mission[team].drive_home;
    for (const DraftRegion& region : mission[team].regions) drive += region.drive;
    latest = std::max(latest, finish);
    busy += finish - problem.job.teams[team].DriveTime(drive);
    ++teams;
  }
  return teams > 0 ? std::max(0.0, busy / latest / teams) : 1;
}

// Not where distance is the goal, where robots fly straight, or where turns cost time already.
bool ShouldPriceUTurns(const Problem& problem) {
  return problem.job.goal.rewards_balance() && !problem.robots.straight() &&
         !problem.job.turns.takes_time();
}

}  // namespace

double Along(const tuning::Course& course, double progress) {
  const auto [start, turn, end] = course;
  if (progress < tuning::kEnding) return start * std::pow(turn / start, progress / tuning::kEnding);
  return turn * std::pow(end / turn, (progress - tuning::kEnding) / (1 - tuning::kEnding));
}

HeatSchedule::HeatSchedule(const SearchSpace& space, const Mission& mission, double moves_per_task,
                           double warmth, bool last)
    : grain_(space.grain()), avoids_u_turns_(last && ShouldPriceUTurns(space.problem())) {
  const Problem& problem = space.problem();
  double squares = 1;
  double tours = 0;
  double regions = 0;
  for (const DraftItinerary& itinerary : mission) {
    for (const DraftRegion& region : itinerary.regions) {
      if (!region.frozen) ++regions;
      const Point depot = problem.layout[region.depot];
      for (const DraftTour& tour : region.tours) {
        ++tours;
        for (const Visit visit : tour.visits) {
          const Point at = problem.layout[space.SiteOf(visit)];
          squares += (at.x - depot.x) * (at.x - depot.x) + (at.y - depot.y) * (at.y - depot.y);
        }
      }
    }
  }
  crowd_ = std::clamp(
      (regions - tuning::kFewRegions) / (tuning::kManyRegions - tuning::kFewRegions), 0.0, 1.0);
  if (problem.job.goal.rewards_balance() && problem.job.day_count() == 1)
    flow_ = std::clamp(std::pow(BusyShare(problem, mission) / tuning::kBusyEnough, 4),
                       tuning::kLeastFlow, 1.0);
  compactness_ = grain_ * problem.task_count() / squares;
  warmth *= std::clamp(std::sqrt(tuning::kLongTour * tours / problem.task_count()), 1.0, 2.0);
  hot_ = std::max(tuning::kFrozen, warmth * tuning::kHotAt10000Moves *
                                       std::pow(moves_per_task / 10'000, tuning::kHotExponent));
}

double HeatSchedule::StrictFrom() const {
  return std::lerp(tuning::kEnding, tuning::kStrictFromAmongMany, crowd_);
}

Heat HeatSchedule::At(double progress) const {
  const double temperature =
      grain_ * Along({hot_, std::min(hot_, tuning::kCold), tuning::kFrozen}, progress);
  return {.temperature = temperature,
          .focus = {.floor = grain_ * Along(tuning::kFloor, progress),
                    .share = Along(tuning::kShare, progress),
                    .idle = Along(tuning::kIdle, progress) *
                            std::lerp(1.0, tuning::kIdleAmongMany, crowd_),
                    .drive_bias = flow_ * tuning::kFirstDriveBias *
                                  std::max(0.0, 1 - progress / tuning::kDriveBiasUntil),
                    .travel_weight = flow_ * Along(tuning::kTravelWeight, progress) *
                                     std::lerp(1.0, tuning::kTravelWeightAmongMany, crowd_)},
          .compactness = compactness_ * Along(tuning::kPull, progress),
          .tolerance = progress < StrictFrom() ? 1 - progress : 0,
          .u_turn_price = avoids_u_turns_ && progress >= tuning::kUTurnsFrom
                              ? tuning::kUTurnPrice * temperature
                              : 0};
}

}  // namespace linecover
