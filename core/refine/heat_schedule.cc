#include "core/refine/heat_schedule.h"

#include <algorithm>
#include <cmath>

namespace linecover {

namespace {

// Not where distance is the goal, where robots fly straight, or where turns cost time already.
bool ShouldPriceUTurns(const Problem& problem) {
  return problem.job.goal.minimises_time() && !problem.robots.straight() &&
         !problem.job.turns.takes_time();
}

}  // namespace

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

HeatSchedule::HeatSchedule(const SearchSpace& space, const Mission& mission, double moves_per_task,
                           const RunKind& kind)
    : space_(space),
      tuning_(space.tuning()),
      kind_(kind),
      avoids_u_turns_(kind.last && !kind.open && ShouldPriceUTurns(space.problem())) {
  const Problem& problem = space.problem();
  double squares = 1;
  double tours = 1e-9;
  double regions = 0;
  for (const DraftItinerary& itinerary : mission) {
    for (const DraftRegion& region : itinerary.regions) {
      if (!region.frozen) ++regions;
      const Point depot = problem.layout[region.depot];
      for (const DraftTour& tour : region.tours) {
        ++tours;
        tour_ += tour.cost.weight.real();
        for (const Visit visit : tour.visits) {
          const Point at = problem.layout[space.SiteOf(visit)];
          squares += (at.x - depot.x) * (at.x - depot.x) + (at.y - depot.y) * (at.y - depot.y);
        }
      }
    }
  }
  tour_ = std::max(space.grain(), tour_ / tours);
  double warmth = kind.warmth * (problem.job.keeps_routes() ? tuning_.keep_warmth : 1);
  double earliness = 1;
  free_ = !problem.job.drop_and_collect && problem.task_count() > tuning_.few_visits * tours;
  if (problem.job.routed) {
    warmth *= tuning_.route_warmth;
  } else if (kind.open) {
    warmth *= tuning_.open_warmth;
    event_hot_ =
        tuning_.event_heat.start * std::clamp(std::sqrt(moves_per_task / 20'000), 0.25, 1.0);
  } else {
    earliness = std::clamp(regions / tuning_.few_regions - 1, 0.0, 1.0);
    if (problem.job.goal.minimises_time() && LastDayOf(problem, mission) == 0)
      flow_ = std::clamp(std::pow(BusyShare(problem, mission) / tuning_.busy_enough, 4), 0.01, 1.0);
    compactness_ = space.grain() * problem.task_count() / squares;
    warmth *= std::clamp(std::sqrt(tuning_.long_tour * tours / problem.task_count()), 1.0, 2.0);
  }
  // Closed tours that are to be opened will get much quicker, so their days may stay as full as
  // they are.
  const int earlier = LastDayOf(problem, mission) * problem.job.teams_per_day();
  if (problem.job.drop_and_collect && !kind.open && earlier > 0) {
    Seconds finishes{0};
    for (int team = 0; team < earlier; ++team) finishes += FinishOf(problem, team, mission[team]);
    day_factor_ = std::max(1.0, finishes / problem.job.shift / earlier);
  }
  // Where work has far to flow afterwards, or a cut needs a further stop, tours are brought within
  // their limits earlier.
  strict_from_ = tuning_.ending - tuning_.early_strictness * earliness;
  const Curve& usual = problem.job.payload.limited() && !problem.job.routed
                           ? tuning_.packing_temperature
                           : tuning_.temperature;
  const double hot =
      std::clamp(warmth * usual.start * std::pow(moves_per_task / 10'000, tuning_.hot_exponent),
                 usual.turn / tuning_.fall, std::max(usual.turn, tuning_.hottest));
  temperature_ = {hot, std::min(hot, usual.turn)};
}

double HeatSchedule::Along(const Curve& curve, double fall, double progress) const {
  const auto [start, turn] = curve;
  const double ending = tuning_.ending;
  if (progress < ending) return start * std::pow(turn / start, progress / ending);
  return turn * std::pow(fall, (ending - progress) / (1 - ending));
}

Heat HeatSchedule::At(double used) const {
  const Job& job = space_.problem().job;
  const double grain = space_.grain();
  const double progress = std::lerp(kind_.skipped, 1.0, used);
  const auto falling = [&](const Curve& curve) { return Along(curve, tuning_.fall, progress); };
  const auto sharpening = [&](const Curve& curve) {
    return Along(curve, tuning_.sharpening, progress);
  };

  Heat heat = {.progress = progress, .softness = {}};
  heat.stop_temperature = heat.temperature = grain * falling(temperature_);
  heat.tolerance = progress < strict_from_ ? 1 - progress : 0;
  if (avoids_u_turns_ && progress >= 0.75)
    heat.u_turn_price = tuning_.u_turn_price * heat.temperature;
  const double due = tuning_.due_at;
  const double dip = kind_.last ? tuning_.dip : 0;
  heat.aim = day_factor_ * (1 - tuning_.spare + tuning_.taper * std::max(0.0, due - progress) -
                            dip * std::min(1.0, (1 - progress) / (1 - due)));

  Softness& softness = heat.softness;
  softness.floor = grain * falling(tuning_.floor);
  const Curve& share = free_ ? tuning_.free_share : tuning_.share;
  softness.share = sharpening(share);
  softness.idle = std::max(softness.share, share.turn) / (free_ ? 7 : 10);
  heat.due_share = tuning_.due_share * sharpening(tuning_.share);
  softness.team_share = tuning_.team_share * softness.share;
  softness.team_idle = tuning_.team_share * softness.idle;
  // So soft a maximum of the teams' days is their sum.
  if (job.goal.sums_time()) softness.team_share = softness.team_idle = 10;
  if (kind_.open) {
    const TeamSpec& team = job.teams[0];
    const double per_weight_s = team.RobotTime(Weight(1)).count();
    heat.stop_temperature =
        std::max(heat.temperature, tour_ * sharpening({event_hot_, tuning_.event_heat.turn}));
    softness.travel_weight = falling(tuning_.fluid_weight);
    softness.wait_s = per_weight_s * (softness.floor + tour_ * softness.share);
    // So that no drive is made for nothing.
    softness.per_drive =
        team.travel_speed_mps / team.transport_speed_mps * falling(tuning_.travel_weight);
    softness.per_riding_s = softness.travel_weight / per_weight_s;
    softness.per_tour = 2 * tuning_.overrun * grain;
  } else {
    heat.compactness = compactness_ * sharpening({tuning_.compactness, tuning_.compactness});
    // Closed tours that are to be opened should not be gathered at few depots.
    const double early =
        job.drop_and_collect ? 0 : flow_ * std::max(0.0, 1 - 2 * progress / tuning_.ending);
    softness.drive_bias = early * tuning_.drive_bias;
    if (job.goal.minimises_time()) heat.toll = early * tuning_.toll;
    softness.travel_weight = flow_ * falling(tuning_.travel_weight);
  }
  if (!job.goal.minimises_time()) {
    softness.travel_weight = softness.per_drive = 1;
    softness.per_riding_s = 0;
  }
  return heat;
}

}  // namespace linecover
