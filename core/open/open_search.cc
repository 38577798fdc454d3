#include "core/open/open_search.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/open/open_annealing.h"
#include "core/open/sweep.h"
#include "core/refine/search.h"
#include "core/refine/side_by_side.h"
#include "core/refine/tuning.h"

namespace linecover {
namespace {

class OpenSearcher {
 public:
  OpenSearcher(const OpenSpace& space, Allowance allowance, uint64_t seed, Incumbent& best,
               const Context& context)
      : space_(space),
        problem_(space.problem()),
        tasks_(problem_.task_count()),
        workers_(WorkersFor(allowance, context)),
        meter_(allowance),
        random_(seed),
        best_(best),
        context_(context) {}

  bool Run(std::vector<OpenMission> starts) {
    const double cycle_moves =
        std::max(tuning::kMinCycleMoves, tuning::kCycleMoves * tasks_ * tasks_) * workers_;
    for (int stalled = 0; meter_.Used() < 1 && !context_.stopped() && !best_.proven();) {
      if (stalled == tuning::kStalledCycles) return true;
      const Score before = best_.score();
      const Allowance left = meter_.Left();
      const bool last = left.moves(workers_) < 1.5 * cycle_moves;
      Meter cycle(last ? left : left.AtMost(cycle_moves, workers_));
      Tournament(std::move(starts), cycle);
      if (last) break;
      stalled = problem_.job.goal.Prefers(best_.score(), before) ? 0 : stalled + 1;
      starts = {EventsOf(problem_, best_.mission())};
    }
    return false;
  }

 private:
  template <typename Job>
  std::vector<Incumbent> SideBySide(int count, Meter& cycle, Job job) {
    auto [results, moves] = RunSideBySide(count, random_.Next(), best_, context_, job);
    cycle.Add(moves);
    meter_.Add(moves);
    return std::move(results);
  }

  // The missions of the best `count` results.
  std::vector<OpenMission> Best(std::vector<Incumbent> results, int count) const {
    std::erase_if(results, [](const Incumbent& result) { return result.empty(); });
    std::ranges::stable_sort(results, [&](const Incumbent& a, const Incumbent& b) {
      return problem_.job.goal.Prefers(a.score(), b.score());
    });
    std::vector<OpenMission> missions;
    for (const Incumbent& result :
         std::span(results).first(std::min<size_t>(count, results.size())))
      missions.push_back(EventsOf(problem_, result.mission()));
    return missions;
  }

  // Anneals `count` missions, each on one thread: the `given` ones, and then sweeps or, without
  // `sweeps`, those again.
  std::vector<Incumbent> Heat(const std::vector<OpenMission>& given, int count, bool sweeps,
                              double skipped, Allowance allowance, Meter& cycle) {
    const Allowance each = allowance * (1.0 / (allowance.timed() ? count / workers_ : count));
    Context alone = context_;
    alone.executor = nullptr;
    return SideBySide(count, cycle, [&](int worker, Random& random, Incumbent& own) -> int64_t {
      const Meter meter(each);
      const double fill = tuning::kMostFill * std::pow(tuning::kFillSpread, random.Unit());
      std::optional<OpenMission> mission = worker < std::ssize(given) || !sweeps
                                               ? given[worker % given.size()]
                                               : Sweep(space_, given[0], fill, random, alone);
      if (!mission) return tuning::kBuildMovesPerTask * tasks_;
      return AnnealOpen(space_, *std::move(mission), {meter.Left(), random.Next(), 1, skipped}, own,
                        alone);
    });
  }

  // Annealing hardly changes which team works where, so many starts get a short run, the best of
  // them a longer one, and so on. With few moves, there is one run of all workers on some teams
  // each.
  void Tournament(std::vector<OpenMission> missions, Meter& cycle) {
    const double moves = cycle.Left().moves(workers_) / tasks_;
    // A sweep is far from one in which no robot waits.
    const bool sweeps =
        problem_.job.day_count() == 1 && problem_.job.teams[0].max_wait > Seconds(0);
    const double affordable = tuning::kOpenRaceShare * moves / tuning::kOpenRaceMovesPerTask;
    int count = static_cast<int>(std::min<double>(affordable, sweeps ? tuning::kMostEntrants : 0)) /
                workers_ * workers_;
    // A short run has no time to mend what heat would undo.
    double skipped =
        std::clamp(1 - moves / tuning::kFullHeatMovesPerTask, 0.0, tuning::kMostSkipped);
    if (count >= 2) {
      std::vector<OpenMission> best =
          Best(Heat(missions, count, true, 0, cycle.Left() * tuning::kOpenRaceShare, cycle),
               count / 4 + 1);
      if (!best.empty()) missions = std::move(best);
      skipped = tuning::kSkippedAfterRace;
    }
    const auto busy = std::ranges::count_if(
        missions[0], [](const EventList& list) { return !list.events.empty(); });
    if (busy >= 2 * workers_ && tasks_ >= tuning::kMinTasksPerWorker * workers_) {
      const Meter meter(cycle.Left());
      SideBySide(1, cycle, [&](int, Random& random, Incumbent& own) {
        return AnnealOpen(space_, missions[0], {meter.Left(), random.Next(), workers_, skipped},
                          own, context_);
      });
      return;
    }
    const int heats = std::clamp<int>(moves / tuning::kHeatMovesPerTask, 1, tuning::kMostHeats);
    for (int heat = heats; heat > 0 && !context_.stopped(); --heat) {
      count = std::max(1, static_cast<int>(missions.size()) / workers_) * workers_;
      std::vector<Incumbent> results =
          Heat(missions, count, false, skipped, cycle.Left() * (1.0 / heat), cycle);
      results.push_back(best_);
      missions = Best(std::move(results), (count + 1) / 2);
      skipped = tuning::kSkippedLater;
    }
  }

  const OpenSpace& space_;
  const Problem& problem_;
  const int tasks_;
  const int workers_;
  Meter meter_;
  Random random_;
  Incumbent& best_;
  const Context& context_;
};

}  // namespace

bool SearchOpen(const OpenSpace& space, const std::vector<OpenMission>& starts, Allowance allowance,
                uint64_t seed, Incumbent& best, const Context& context) {
  return OpenSearcher(space, allowance, seed, best, context).Run(starts);
}

}  // namespace linecover
