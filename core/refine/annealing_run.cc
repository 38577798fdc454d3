#include "core/refine/annealing_run.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/refine/annealer.h"
#include "core/refine/groups.h"
#include "core/refine/repair.h"
#include "core/refine/reroute.h"
#include "core/refine/tidy.h"
#include "core/refine/tuning.h"

namespace linecover {

int64_t Anneal(const SearchSpace& space, Mission mission, const AnnealOptions& options,
               Incumbent& best, const Context& context) {
  const Problem& problem = space.problem();
  const Allowance allowance = options.allowance;
  const int workers = options.workers;
  if (!options.tours_only && problem.job.goal.rewards_balance()) AddFootholds(space, mission);
  const double tasks = std::max(1, CountLooseVisits(mission));
  Meter meter(allowance);
  Random random(options.seed);
  const HeatSchedule schedule(space, mission, allowance.moves(workers) / tasks, options.warmth);
  const double round_share = std::min(
      1.0 / tuning::kMinRounds, tuning::kRoundMovesPerTask * tasks / allowance.moves(workers));
  const bool moves_depots = !options.tours_only && problem.job.depot_rule != DepotRule::kFixed;
  std::vector<Annealer> annealers(workers, Annealer(space, moves_depots));
  double next_reroute = options.tours_only ? 1 : 0;
  for (double from = 0; from < 1 && !context.stopped() && !best.proven(); from = meter.Used()) {
    const double to = std::min(1.0, from + round_share);
    Tidy(space, true, mission);
    if (from >= next_reroute) {
      meter.Add(Reroute(space, tuning::kRerouteSoftness * schedule.At(from).focus.floor, mission,
                        context));
      next_reroute = from + 1.0 / tuning::kReroutes;
    }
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
    if (!IsFeasible(problem, mission)) continue;
    Mission clean = mission;
    Tidy(space, false, clean);
    best.Offer(std::move(clean));
  }
  return meter.moves();
}

}  // namespace linecover
