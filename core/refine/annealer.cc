#include "core/refine/annealer.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/refine/moves/reconnect.h"
#include "core/refine/moves/ruin_recreate.h"
#include "core/refine/normalise.h"
#include "core/refine/penalty_control.h"

namespace linecover {
namespace {

// Reading the clock, and following the schedule, cost as much as many moves.
constexpr int kBatch = 1024;
// Tasks are numbered in spatial order. Moves are drawn from a window that slides over them, which
// keeps the tours and distances in use within the processor's caches.
constexpr int kWindow = 128;
// The urgent tour is the dearest of so many.
constexpr int kUrgentDraws = 16;
constexpr double kNeighbourShare = 0.3;
constexpr int kMovesPerHopEnd = 10;

// Draws moves on one worker's table, and makes those that the heat allows.
class MoveDrawer {
 public:
  MoveDrawer(TourWorker& worker, Random& random)
      : worker_(worker),
        table_(worker.tours()),
        tuning_(table_.space().tuning()),
        random_(random) {}

  // Runs `schedule` from one point to another, and returns the moves that it made.
  int64_t Run(const HeatSchedule& schedule, const Deadlines& deadlines, double from, double to,
              Allowance allowance, const Context& context) {
    const PenaltyControl penalties(table_.space());
    Meter meter(allowance);
    double used = 0;
    double speed = 0;
    do {
      const double until =
          static_cast<double>(meter.moves()) + worker_.Lay(schedule.At(from), deadlines, random_);
      const bool empty = table_.tasks().empty();
      if (empty && std::isinf(until)) return kBatch;
      cursor_ = random_.Below(table_.tasks().size());
      do {
        const Heat heat = schedule.At(std::lerp(from, to, used));
        worker_.Follow(heat, speed);
        meter.Add(empty ? kBatch : RunBatch(heat));
        const double before = std::exchange(used, meter.Used());
        speed = (to - from) * (used - before);
        penalties.Adapt(heat, speed, table_);
      } while (used < 1 && !context.stopped() && static_cast<double>(meter.moves()) < until);
      worker_.Store();
    } while (used < 1 && !context.stopped());
    return meter.moves();
  }

 private:
  // Of some tours, the one on which a metre costs the most. Few tours decide a large mission.
  int UrgentTour() const {
    int urgent = kNone;
    double most = 0;
    for (int i = 0; i < kUrgentDraws; ++i) {
      const int tour = random_.Below(table_.tours().size());
      if (table_.tours()[tour].size() == 0) continue;
      const double price = table_.PriceOf(tour);
      if (price <= most) continue;
      most = price;
      urgent = tour;
    }
    return urgent;
  }

  // `end`, or now and then one near it.
  Visit OrNeighbour(Visit end) const {
    if (!random_.Chance(kNeighbourShare)) return end;
    const Visit near = random_.Pick(table_.space().Near(end));
    return table_.place(TaskOf(near)).tour != kNone ? near : end;
  }

  // Lists the ends of the tour's long hops. Returns how many moves they get.
  int ListLongHops(int tour) {
    const TourTable::TourRow& row = table_.tours()[tour];
    hop_ends_.clear();
    for (int gap = 0; gap <= row.size(); ++gap) {
      if (row.slots[gap + 1].start.weight - row.slots[gap].end.weight < table_.space().long_hop())
        continue;
      if (gap > 0) hop_ends_.push_back(Opposite(row.slots[gap].visit));
      if (gap < row.size()) hop_ends_.push_back(row.slots[gap + 1].visit);
    }
    return kMovesPerHopEnd * static_cast<int>(hop_ends_.size());
  }

  // Where the next move starts: in the tour if there is one, and else in the window.
  Visit DrawEnd(int tour) {
    if (tour == kNone || table_.tours()[tour].size() == 0)
      return VisitOf(TaskInWindow(), random_.Chance(0.5));
    const TourTable::TourRow& row = table_.tours()[tour];
    const TaskId task = TaskOf(row.slots[random_.Between(1, row.size())].visit);
    return OrNeighbour(VisitOf(task, random_.Chance(0.5)));
  }

  TaskId TaskInWindow() const {
    const std::vector<TaskId>& tasks = table_.tasks();
    const size_t index = cursor_ + random_.Below(std::min<size_t>(kWindow, tasks.size()));
    return tasks[index < tasks.size() ? index : index - tasks.size()];
  }

  int64_t RunBatch(const Heat& heat) {
    const Job& job = table_.space().problem().job;
    const bool packs = job.payload.limited() ||
                       static_cast<double>(table_.tasks().size()) <
                           tuning_.few_visits * static_cast<double>(table_.tours().size());
    const double ruin_share = packs ? tuning_.payload_ruin_share : tuning_.ruin_share;
    const double stop_share = worker_.stop_share();
    const int urgent =
        job.goal.minimises_time() && random_.Chance(tuning_.urgent_share) ? UrgentTour() : kNone;
    // Short hops are soon as short as they can be. What a large mission can still gain lies in its
    // few long ones.
    bool at_hops = !packs && random_.Chance(tuning_.long_hop_share);
    int64_t effort = 0;
    for (int left = 0; effort < kBatch; --left) {
      if (at_hops && left <= 0) {
        left = ListLongHops(urgent != kNone ? urgent : table_.place(TaskInWindow()).tour);
        at_hops = left > 0;
      }
      const Visit end = at_hops ? OrNeighbour(random_.Pick(hop_ends_)) : DrawEnd(urgent);
      const TaskId task = TaskOf(end);
      const double luck = -std::log(static_cast<float>(random_.Unit()));
      const double kind = random_.Unit();
      if (kind <= ruin_share) {
        effort += RuinAndRecreate(table_, task, luck * heat.temperature, random_);
      } else if (kind <= ruin_share + stop_share) {
        effort += worker_.MoveStop(task, luck * heat.stop_temperature, random_);
      } else {
        effort += Reconnect(table_, end, luck * heat.temperature, random_);
      }
      if (urgent == kNone && ++cursor_ == table_.tasks().size()) cursor_ = 0;
    }
    return effort;
  }

  TourWorker& worker_;
  TourTable& table_;
  const Tuning& tuning_;
  Random& random_;
  size_t cursor_ = 0;
  std::vector<Visit> hop_ends_;
};

// How full the days in use are together.
double FillOfDays(const Problem& problem, const Mission& mission) {
  const int end = (LastDayOf(problem, mission) + 1) * problem.job.teams_per_day();
  Seconds finishes{0};
  Seconds days(1e-9);
  for (int team = 0; team < end; ++team) {
    if (mission[team].regions.empty()) continue;
    finishes += UnheldTimes(problem, team, mission[team]).finish;
    days += problem.job.teams[team].day_end;
  }
  return finishes / days;
}

bool IsAllOnTime(const Problem& problem, const Mission& mission) {
  for (int team = 0; team < problem.team_count(); ++team) {
    if (!mission[team].regions.empty() && !IsOnTime(problem, team, mission[team])) return false;
  }
  return true;
}

}  // namespace

int64_t TourWorker::Run(const HeatSchedule& schedule, const Deadlines& deadlines, double from,
                        double to, Allowance allowance, Random& random, const Context& context) {
  return MoveDrawer(*this, random).Run(schedule, deadlines, from, to, allowance, context);
}

Annealed Anneal(const SearchSpace& space, TourPolicy& policy, Mission mission,
                const AnnealOptions& options, Incumbent& best, const Context& context) {
  const Problem& problem = space.problem();
  const Tuning& tuning = space.tuning();
  const Allowance allowance = options.allowance;
  const double moves_per_task =
      allowance.moves(options.workers) / std::max(1, CountVisits(mission, true));
  Meter meter(allowance);
  Random random(options.seed);
  OrderDays(space, mission);
  const HeatSchedule schedule(space, mission, moves_per_task, options.kind);
  DeadlineControl control(space);
  Annealed result = {mission};
  policy.Start(mission);

  const bool has_deadlines =
      !problem.job.routed && (problem.job.has_shift() || !problem.job.priorities.empty());
  bool cut = !options.kind.last;
  for (double from = 0; from < 1 && !context.stopped() && !best.proven(); from = meter.Used()) {
    // Deadlines are met by feedback after each round, so those are then shorter.
    const bool steers = has_deadlines && options.kind.last && from > tuning.margins_from;
    const double share = policy.RoundShare(moves_per_task);
    const double to =
        std::min(1.0, from + (steers ? std::min(share, tuning.steering_round) : share));
    const std::vector<Worker*> workers = policy.Divide(options.workers, schedule.At(from),
                                                       control.deadlines(), random, meter, context);
    const int count = static_cast<int>(workers.size());
    if (count == 0) break;
    const Deadlines& deadlines = control.Update(mission, policy.seen(), schedule.At(from));
    const uint64_t seed = random.Next();
    const Meter round((allowance * (to - from)).Each(count));
    std::vector<int64_t> moves(count);
    context.ParallelFor(count, [&](int i) {
      Random own(seed + i);
      moves[i] = workers[i]->Run(schedule, deadlines, from, to, round.Left(), own, context);
    });
    meter.Add(std::accumulate(moves.begin(), moves.end(), int64_t{0}));

    // Tours get a little of the run to meet strict limits before they are cut. Cutting them for a
    // payload would undo a tight packing that its penalty is about to settle.
    const Heat heat = schedule.At(meter.Used());
    const bool ended = heat.progress >= 1 || context.stopped();
    const double grace = tuning.grace * (options.kind.open ? 2.5 : 1);
    const bool strict =
        !problem.job.payload.limited() && heat.progress >= schedule.strict_from() + grace;
    // Days that will stay too long need another, and the sooner the better.
    const bool overfull = !cut && problem.job.has_shift() && heat.progress >= tuning.margins_from &&
                          FillOfDays(problem, mission) > heat.aim + tuning.long_run_gain;
    mission = policy.Gather(heat, strict || ended || overfull);
    // One open tour that no cut brings within its limits must not cost the whole run.
    if (ended && options.kind.last && options.kind.open && !AreToursWithin(problem, mission))
      mission = policy.FitToDays(mission, context);
    if (!AreToursWithin(problem, mission)) continue;
    result.mission = mission;
    OrderDays(space, result.mission);
    best.Offer(result.mission);
    if (heat.progress < tuning.margins_from && !ended) continue;
    if (!problem.job.has_shift() && !(ended && options.kind.last)) continue;
    if (IsAllOnTime(problem, result.mission)) {
      // With so good a mission in hand, a cut would only spoil what the run may still gain.
      if (heat.progress >= tuning.due_at) cut = true;
      continue;
    }

    // A day that is still too long is hemmed in. What is cut from it needs annealing too.
    const bool late = heat.progress >= tuning.ending + tuning.grace;
    const bool cuts = overfull || (late && !cut);
    if (!cuts && !ended && !(late && options.kind.last)) continue;
    const Mission fitted = policy.FitToDays(result.mission, context);
    best.Offer(fitted);
    if (!cuts || CountVisits(fitted) < CountVisits(mission)) continue;
    cut = late;
    policy.Start(mission = fitted);
    control.Relax();
  }
  result.moves = meter.moves();
  return result;
}

}  // namespace linecover
