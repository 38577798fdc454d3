#include "core/refine/annealer.h"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "core/refine/moves/move_depot.h"
#include "core/refine/moves/reconnect.h"
#include "core/refine/moves/ruin_recreate.h"
#include "core/refine/tidy.h"
#include "core/refine/tuning.h"

namespace linecover {

Annealer::Annealer(const SearchSpace& space, bool moves_depots)
    : table_(space),
      penalty_control_(space),
      moves_depots_(moves_depots),
      ruin_share_(space.problem().job.payload.limited() ? tuning::kRuinShareWithPayload
                                                        : tuning::kRuinShare) {
  table_.penalties() = penalty_control_.first();
}

int64_t Annealer::Run(const Mission& mission, std::span<const TourRef> tours, int leverage,
                      const HeatSchedule& schedule, double from, double to, Allowance allowance,
                      Random& random, const Context& context) {
  Meter meter(allowance);
  table_.Lay(mission, tours, schedule.At(from).focus, leverage);
  if (table_.tasks().empty()) return tuning::kBatch;
  cursor_ = random.Below(table_.tasks().size());
  double focused = from;
  double used = 0;
  do {
    const double progress = std::lerp(from, to, used);
    const Heat heat = schedule.At(progress);
    if (progress > focused + tuning::kRefocusEvery) {
      focused = progress;
      table_.SetFocus(heat.focus);
    }
    table_.SetCompactness(heat.compactness);
    table_.SetUTurnPrice(heat.u_turn_price);
    meter.Add(RunBatch(heat.temperature, random));
    const double before = std::exchange(used, meter.Used());
    penalty_control_.Adapt(heat, (to - from) * (used - before), table_);
  } while (used < 1 && !context.stopped());
  assert(AgreesWithTimeline(mission));
  return meter.moves();
}

bool Annealer::AgreesWithTimeline(Mission mission) const {
  const Problem& problem = table_.space().problem();
  Store(mission);
  for (int team = 0; team < problem.team_count(); ++team) {
    if (!IsOutlookExact(problem.job, team)) continue;
    ConnectRegions(table_.space(), team, mission[team]);
    const Seconds finish = FinishOf(problem, team, mission[team]);
    double error_s = (finish - table_.objective().SharpFinish(team)).count();
    // A stop that gets its first tour, or loses its last, gains or loses its set-up.
    const double setup_s = problem.job.teams[team].setup.count();
    if (setup_s > 0) error_s = std::remainder(error_s, setup_s);
    if (std::abs(error_s) > 1e-6 * (1 + finish.count())) return false;
  }
  return true;
}

int Annealer::UrgentTour(Random& random) const {
  constexpr Workload kMetre = {Weight(1000), Energy(1000), 0};
  int urgent = kNone;
  double most = 0;
  for (int i = 0; i < tuning::kUrgentAmong; ++i) {
    const int tour = random.Below(table_.tours().size());
    const double price = table_.objective().Delta({table_.tours()[tour].robot, kMetre});
    if (price <= most || table_.tours()[tour].size() == 0) continue;
    most = price;
    urgent = tour;
  }
  return urgent;
}

TaskId Annealer::TaskAround(int tour, Random& random) const {
  const TourTable::TourRow& row = table_.tours()[tour];
  const Visit visit = row.slots[random.Between(1, row.size())].visit;
  if (!random.Chance(tuning::kUrgentNeighbourChance)) return TaskOf(visit);
  const TaskId near = TaskOf(random.Pick(table_.space().Near(visit)));
  return table_.place(near).tour != kNone ? near : TaskOf(visit);
}

TaskId Annealer::TaskInWindow(Random& random) const {
  const std::vector<TaskId>& tasks = table_.tasks();
  const size_t index = cursor_ + random.Below(std::min<size_t>(tuning::kWindow, tasks.size()));
  return tasks[index < tasks.size() ? index : index - tasks.size()];
}

int64_t Annealer::RunBatch(double temperature, Random& random) {
  const double depot_share = moves_depots_ ? tuning::kDepotShare : 0;
  int64_t effort = 0;
  const bool timed = table_.space().problem().job.goal.rewards_balance();
  const int urgent = timed && random.Chance(tuning::kUrgentShare) ? UrgentTour(random) : kNone;
  while (effort < tuning::kBatch) {
    for (int i = 0; i < tuning::kMovesPerSlide; ++i) {
      const TaskId task = urgent != kNone && table_.tours()[urgent].size() > 0
                              ? TaskAround(urgent, random)
                              : TaskInWindow(random);
      const double threshold = -temperature * std::log(static_cast<float>(random.Unit()));
      const double kind = random.Unit();
      if (kind <= ruin_share_) {
        effort += RuinAndRecreate(table_, task, threshold, random);
      } else if (kind <= ruin_share_ + depot_share) {
        effort += DrawDepotMove(table_, task, threshold, random);
      } else {
        effort += Reconnect(table_, task, threshold, random);
      }
    }
    if (urgent == kNone && ++cursor_ == table_.tasks().size()) cursor_ = 0;
  }
  return effort;
}

}  // namespace linecover
