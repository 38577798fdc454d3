#include "core/refine/cool.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/refine/annealer.h"
#include "core/refine/groups.h"
#include "core/refine/repair.h"
#include "core/refine/upkeep.h"

namespace linecover {
namespace {

constexpr double kRoundMovesPerTask = 150;
constexpr int kMinRounds = 20;
constexpr int kReroutes = 10;
// From here on in a run, tasks that have strayed out of range are brought back.
constexpr double kRehomeFrom = 0.4;
// Routes get this much of a run to meet strict limits. Then they are cut, with time left to anneal.
constexpr double kGrace = 0.03;
// Against the floor: moving a whole stop may leave teams uneven, for the annealing mends that.
constexpr double kRerouteSoftness = 60;

}  // namespace

int64_t Cool(const Atlas& atlas, Mission mission, const CoolOptions& options, Incumbent& best,
             const Context& context) {
  const Problem& problem = atlas.problem();
  const Allowance allowance = options.allowance;
  const int lanes = options.lanes;
  const double tasks = std::max(1, CountLooseVisits(mission));
  Meter meter(allowance);
  Random random(options.seed);
  const Cooling cooling(atlas, mission, allowance.moves(lanes) / tasks, options.warmth);
  const double round_share =
      std::min(1.0 / kMinRounds, kRoundMovesPerTask * tasks / allowance.moves(lanes));
  const bool moves_depots = !options.tours_only && problem.job.depot_rule != DepotRule::kFixed;
  std::vector<Annealer> annealers(lanes, Annealer(atlas, moves_depots));
  double next_reroute = options.tours_only ? 1 : 0;
  for (double from = 0; from < 1 && !context.stopped() && !best.proven(); from = meter.Used()) {
    const double to = std::min(1.0, from + round_share);
    Tidy(atlas, true, mission);
    if (from >= next_reroute) {
      meter.Add(Reroute(atlas, kRerouteSoftness * cooling.At(from).focus.floor, mission, context));
      next_reroute = from + 1.0 / kReroutes;
    }
    AddEmptyRoutes(problem, lanes, mission);
    const std::vector<std::vector<RouteRef>> groups = GroupRoutes(atlas, mission, lanes, random);
    const int count = static_cast<int>(groups.size());
    if (count == 0) break;
    const uint64_t round_seed = random.Next();
    const Meter round((allowance * (to - from)).Each(count));
    std::vector<int64_t> moves(count);
    context.ParallelFor(count, [&](int i) {
      Random own(round_seed + i);
      moves[i] = annealers[i].Run(mission, groups[i], count, cooling, from, to, round.Left(), own,
                                  context);
    });
    for (int i = 0; i < count; ++i) annealers[i].Store(mission);
    meter.Add(std::accumulate(moves.begin(), moves.end(), int64_t{0}));
    // Cutting tours for a payload would undo a tight packing that its penalty is about to settle.
    const double used = meter.Used();
    const bool split =
        used >= (problem.job.payload < kUnlimited ? 1 : cooling.StrictFrom() + kGrace) ||
        context.stopped();
    if (used >= kRehomeFrom || split) Repair(atlas, split, mission);
    if (!IsFeasible(problem, mission)) continue;
    Mission clean = mission;
    Tidy(atlas, false, clean);
    best.Offer(std::move(clean));
  }
  return meter.moves();
}

}  // namespace linecover
