#include "core/refine/search.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/refine/annealing_run.h"
#include "core/refine/promise.h"
#include "core/refine/reshape.h"
#include "core/refine/side_by_side.h"
#include "core/refine/tidy.h"
#include "core/refine/tuning.h"

namespace linecover {
namespace {

void Thaw(Mission& mission) {
  for (DraftItinerary& itinerary : mission) {
    for (DraftRegion& region : itinerary.regions) region.frozen = false;
  }
}

class Searcher {
 public:
  Searcher(const SearchSpace& space, MissionBuilder build, Allowance allowance, uint64_t seed,
           Incumbent& best, const Context& context)
      : space_(space),
        build_(build),
        problem_(space.problem()),
        tasks_(problem_.task_count()),
        workers_(WorkersFor(allowance, context)),
        meter_(allowance),
        random_(seed),
        best_(best),
        context_(context) {}

  bool Run(Mission current, std::vector<Shape> shapes) {
    const double cycle_moves =
        std::max(tuning::kMinCycleMoves, tuning::kCycleMoves * tasks_ * tasks_) * workers_;
    Preview(meter_.Left().AtMost(cycle_moves, workers_) * tuning::kLastPreviewShare);
    for (int stalled = 0; !Done();) {
      if (stalled == tuning::kStalledCycles) return true;
      const Score before = best_.score();
      const Allowance left = meter_.Left();
      const bool last = left.moves(workers_) < 1.5 * cycle_moves;
      Meter cycle(last ? left : left.AtMost(cycle_moves, workers_));
      Thaw(current);
      Tidy(space_, false, current);
      const Allowance whole = cycle.Left();
      if (Incumbent winner = Race(current, shapes, whole, cycle); !winner.empty()) {
        current = Wander(std::move(winner), whole * tuning::kWanderShare, cycle).mission();
      }
      Deepen(current, cycle.Left());
      if (last) break;
      stalled = problem_.job.goal.Prefers(best_.score(), before) ? 0 : stalled + 1;
      current = best_.mission();
      for (Shape& shape : shapes) shape.seed = random_.Next();
    }
    return false;
  }

 private:
  bool Done() const { return meter_.Used() >= 1 || context_.stopped() || best_.proven(); }

  // RunSideBySide, with its moves counted on `meter` too.
  template <typename Job>
  std::vector<Incumbent> SideBySide(int count, Meter& meter, Job job) {
    auto [results, moves] = RunSideBySide(count, random_.Next(), best_, context_, job);
    meter.Add(moves);
    meter_.Add(moves);
    return std::move(results);
  }

  // Only improves the best mission: the search proper still sets out from its own start.
  void Preview(Allowance allowance) {
    if (!allowance.timed() ||
        allowance.moves() < Allowance::Time(tuning::kShortestPreviewS).moves() ||
        allowance.moves(workers_) < tuning::kPreviewMovesPerTask * tasks_) {
      return;
    }
    Preview(allowance * (1 / tuning::kPreviewGrowth));
    if (Done()) return;
    Mission mission = best_.mission();
    Thaw(mission);
    Tidy(space_, false, mission);
    Deepen(std::move(mission), allowance);
  }

  const Incumbent& MostPromising(const std::vector<Incumbent>& results) const {
    return *std::ranges::min_element(
        results, {}, [&](const Incumbent& result) { return Promise(problem_, result); });
  }

  // Anneals a mission of each shape, `start` being the first, as far as its share of `whole`
  // affords.
  Incumbent Race(const Mission& start, const std::vector<Shape>& shapes, Allowance whole,
                 Meter& cycle) {
    // Among few regions, the luck of one cut is worth more than a longer run.
    const bool few =
        !shapes.empty() && shapes[0].extra_rounds && shapes[0].region_count <= tuning::kFewRegions;
    const Allowance allowance = whole * (few ? tuning::kCutRaceShare : tuning::kRaceShare);
    const double affordable =
        allowance.moves(workers_) /
        ((few ? tuning::kCutRaceMovesPerTask : tuning::kRaceMovesPerTask) * tasks_);
    const int wanted = (static_cast<int>(shapes.size()) + workers_ - 1) / workers_ * workers_;
    const int entrants = static_cast<int>(std::min<double>(affordable, wanted)) /
                         std::min(2, workers_) * std::min(2, workers_);
    if (entrants < 2) return best_.Fork();
    const int heats = (entrants + workers_ - 1) / workers_;
    const Allowance each = allowance * (1.0 / (allowance.timed() ? heats : entrants));
    return MostPromising(
        SideBySide(entrants, cycle, [&](int worker, Random& random, Incumbent& own) -> int64_t {
          const Meter meter(each);
          Shape shape = shapes[worker % shapes.size()];
          shape.seed += worker;
          absl::StatusOr<Mission> mission = worker == 0 ? start : build_(shape, Alone());
          if (!mission.ok()) return 0;
          own.Offer(*mission);
          return tuning::kBuildMovesPerTask * tasks_ +
                 Anneal(space_, *std::move(mission), {meter.Left(), random.Next()}, own, Alone());
        }));
  }

  // A walk through changes of depots, each judged by a short run around it. Returns the most
  // promising mission on the way.
  Incumbent Wander(Incumbent start, Allowance allowance, Meter& cycle) {
    double regions = 0;
    for (const DraftItinerary& itinerary : start.mission())
      regions += static_cast<double>(itinerary.regions.size());
    const double moves =
        tuning::kTrialMovesPerTask * tasks_ * std::min(1.0, tuning::kReshapedRegions / regions);
    if (allowance.moves(workers_) < tuning::kMinTrialsPerRegion * regions * moves) return start;
    // With a recharge, a short run's mission says little: one tour too many costs a whole pause.
    const Seconds mission =
        problem_.job.teams[0].recharge > Seconds(0) && problem_.job.goal.rewards_balance()
            ? Seconds(Promise(problem_, start))
            : start.score().mission;
    if (mission < tuning::kCloseToBound * start.bounds().mission &&
        allowance.moves(workers_) < tuning::kPlentyOfMovesPerTask * tasks_) {
      return start;
    }
    Incumbent best = start;
    Incumbent at = std::move(start);
    double bar = Promise(problem_, at);
    for (Meter meter(allowance); meter.Used() < 1 && !Done();) {
      const int64_t before = meter.moves();
      const Incumbent next =
          MostPromising(SideBySide(workers_, meter, [&](int, Random& random, Incumbent& own) {
            std::optional<Mission> changed;
            for (int i = 0; i < tuning::kReshapeAttempts && !changed; ++i)
              changed = Reshape(space_, at.mission(), random, Alone());
            if (!changed) return tuning::kBuildMovesPerTask * tasks_;
            const int64_t built = tuning::kBuildMovesPerTask * CountLooseVisits(*changed);
            const AnnealOptions options = {
                .allowance = allowance.AtMost(moves),
                .seed = random.Next(),
                .warmth = tuning::kTrialWarmth * std::exp2(2 * random.Unit() - 1)};
            return built + Anneal(space_, *std::move(changed), options, own, Alone());
          }));
      cycle.Add(meter.moves() - before);
      if (Promise(problem_, next) > bar * (1 + tuning::kWalkTolerance * (1 - meter.Used())))
        continue;
      bar = Promise(problem_, at = next);
      if (bar < Promise(problem_, best)) best = at;
    }
    return best;
  }

  // One long run: of all workers on parts of the mission, or of each on its own copy.
  void Deepen(Mission mission, Allowance allowance) {
    Thaw(mission);
    const int parts = std::clamp<int>(tasks_ / tuning::kMinTasksPerWorker, 1, workers_);
    const int copies = workers_ / parts;
    Meter meter(allowance);
    SideBySide(copies, meter, [&](int worker, Random& random, Incumbent& own) {
      const Allowance share = allowance.timed() ? meter.Left() : allowance.Each(copies);
      const double warmth = worker % 2 == 0 ? 1 : tuning::kMildWarmth;
      return Anneal(space_, mission,
                    {.allowance = share,
                     .seed = random.Next(),
                     .workers = workers_ / copies,
                     .warmth = warmth,
                     .last = true},
                    own, context_);
    });
  }

  // The context for a job that has one thread to itself.
  Context Alone() const {
    Context alone = context_;
    alone.executor = nullptr;
    return alone;
  }

  const SearchSpace& space_;
  const MissionBuilder build_;
  const Problem& problem_;
  const int tasks_;
  const int workers_;
  Meter meter_;
  Random random_;
  Incumbent& best_;
  const Context& context_;
};

}  // namespace

int WorkersFor(Allowance allowance, const Context& context) {
  return allowance.timed() ? context.concurrency() : tuning::kRepeatableWorkers;
}

bool Search(const SearchSpace& space, const Mission& start, const std::vector<Shape>& shapes,
            MissionBuilder build, Allowance allowance, uint64_t seed, Incumbent& best,
            const Context& context) {
  return Searcher(space, build, allowance, seed, best, context).Run(start, shapes);
}

}  // namespace linecover
