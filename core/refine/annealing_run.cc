#include "core/refine/annealing_run.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/refine/annealer.h"
#include "core/refine/fit_days.h"
#include "core/refine/groups.h"
#include "core/refine/repair.h"
#include "core/refine/reroute.h"
#include "core/refine/tidy.h"
#include "core/refine/tuning.h"

namespace linecover {

namespace {

double MostRerouteSoftness(const SearchSpace& space) {
  const Job& job = space.problem().job;
  int robots = 0;
  for (int team = 0; team < job.teams_per_day(); ++team) robots += job.teams[team].robot_count;
  return tuning::kMostRerouteSoftness * space.grain() * space.problem().task_count() /
         std::max(1, robots) / job.teams_per_day();
}

// The search sees a day softly, so as shorter than it is. Toward its end, the margins make up for
// that.
void AdaptMargins(const Problem& problem, double progress, Mission& mission) {
  const int earlier = LastDayOf(problem, mission) * problem.job.teams_per_day();
  for (int team = 0; team < problem.team_count(); ++team) {
    Seconds& margin = mission[team].margin;
    if (team >= earlier) {
      margin = {};
      continue;
    }
    const Seconds over =
        FinishOf(problem, team, mission[team]) -
        problem.job.teams[team].day_end *
            (1 - tuning::kDayAim + tuning::kAimTaper * std::max(0.0, tuning::kEnding - progress));
    margin =
        std::clamp(margin + over * (over > Seconds(0) ? tuning::kMarginRise : tuning::kMarginFall),
                   Seconds(0), problem.job.shift * tuning::kMostMargin);
  }
}

}  // namespace

int64_t Anneal(const SearchSpace& space, Mission mission, const AnnealOptions& options,
               Incumbent& best, const Context& context) {
  const Problem& problem = space.problem();
  const Allowance allowance = options.allowance;
  const int workers = options.workers;
  if (!options.tours_only && problem.job.goal.rewards_balance()) AddFootholds(space, mission);
  for (DraftItinerary& itinerary : mission) itinerary.margin = {};
  const double tasks = std::max(1, CountLooseVisits(mission));
  Meter meter(allowance);
  Random random(options.seed);
  const HeatSchedule schedule(space, mission, allowance.moves(workers) / tasks, options.warmth,
                              options.last);
  const double round_share = std::min(
      1.0 / tuning::kMinRounds, tuning::kRoundMovesPerTask * tasks / allowance.moves(workers));
  const bool moves_depots = !options.tours_only && problem.job.depot_rule != DepotRule::kFixed;
  std::vector<Annealer> annealers(workers, Annealer(space, moves_depots));
  const double reroute_floors =
      std::min(tuning::kRerouteSoftness, MostRerouteSoftness(space) / schedule.At(0).focus.floor);
  bool cut = false;
  double next_reroute = options.tours_only ? 1 : 0;
  for (double from = 0; from < 1 && !context.stopped() && !best.proven(); from = meter.Used()) {
    const double to = std::min(1.0, from + round_share);
    Tidy(space, true, mission);
    if (from >= next_reroute) {
      meter.Add(Reroute(space, reroute_floors * schedule.At(from).focus.floor, mission, context));
      next_reroute = from + 1.0 / tuning::kReroutes;
    }
    if (from >= tuning::kMarginsFrom) AdaptMargins(problem, from, mission);
    AddEmptyTours(problem, workers, mission);
    const std::vector<std::vector<TourRef>> groups = GroupTours(space, mission, workers, random);
    const int count = static_cast<int>(groups.size());
    if (count == 0) break;
    const uint64_t round_seed = random.Next();
    const Meter round((allowance * (to - from)).Each(count));
    std::vector<int64_t> moves(count);
    context.ParallelFor(count, [&](int i) {
      Random own(round_seed + i);
      moves[i] = annealers[i].Run(mission, groups[i], count, schedule, from, to, round.Left(), own,
                                  context);
    });
    for (int i = 0; i < count; ++i) annealers[i].Store(mission);
    meter.Add(std::accumulate(moves.begin(), moves.end(), int64_t{0}));
    // Cutting tours for a payload would undo a tight packing that its penalty is about to settle.
    const double used = meter.Used();
    const bool split =
        used >= (problem.job.payload.limited() ? 1 : schedule.StrictFrom() + tuning::kGrace) ||
        context.stopped();
    if (used >= tuning::kRehomeFrom || split) Repair(space, split, mission);
    if (!AreToursWithin(problem, mission)) continue;
    Mission clean = mission;
    Tidy(space, false, clean);
    if (problem.job.day_count() > 1 && split) {
      std::optional<Mission> fitted = FitDays(space, clean);
      if (!fitted) continue;
      // A day that is still too long is hemmed in. What is cut from it needs annealing too.
      if (used >= tuning::kCutDaysFrom && !std::exchange(cut, true)) {
        mission = *fitted;
        for (DraftItinerary& itinerary : mission)
          itinerary.margin =
              std::min(itinerary.margin, problem.job.shift * tuning::kMarginAfterCut);
      }
      best.Offer(*std::move(fitted));
    } else {
      best.Offer(std::move(clean));
    }
  }
  return meter.moves();
}

}  // namespace linecover
