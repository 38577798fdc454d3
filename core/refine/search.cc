#include "core/refine/search.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "core/refine/cool.h"
#include "core/refine/reshape.h"
#include "core/refine/upkeep.h"

namespace linecover {
namespace {

constexpr int kRepeatableLanes = 4;
// With fewer tasks than this for each, lanes do better with a copy of the mission than a part.
constexpr int kMinTasksPerLane = 500;
// One cycle gains little from more moves than this times the square of the number of tasks.
constexpr double kCycleMoves = 600;
constexpr double kMinCycleMoves = 20'000;
// The search has converged after this many full cycles without gain.
constexpr int kStalledCycles = 6;

class Searcher {
 public:
  Searcher(const Atlas& atlas, Allowance allowance, uint64_t seed, Incumbent& best,
           const Context& context)
      : atlas_(atlas),
        problem_(atlas.problem()),
        tasks_(problem_.task_count()),
        lanes_(LanesFor(allowance, context)),
        meter_(allowance),
        random_(seed),
        best_(best),
        context_(context) {}

  bool Run(Mission current, std::vector<Shape> shapes) {
    const double cycle_moves = std::max(kMinCycleMoves, kCycleMoves * tasks_ * tasks_) * lanes_;
    for (int stalled = 0; !Done();) {
      if (stalled == kStalledCycles) return true;
      const Score before = best_.score();
      const Allowance left = meter_.Left();
      const bool last = left.moves(lanes_) < 1.5 * cycle_moves;
      Meter cycle(last ? left : left.AtMost(cycle_moves, lanes_));
      Tidy(atlas_, false, current);
      ExploreShapes(shapes, cycle, current);
      Deepen(current, cycle.Left());
      if (last) break;
      stalled = IsBetter(problem_.job, best_.score(), before) ? 0 : stalled + 1;
      current = best_.mission();
      for (Shape& shape : shapes) shape.seed = random_.Next();
    }
    return false;
  }

 private:
  bool Done() const { return meter_.Used() >= 1 || context_.stopped() || best_.proven(); }

  // Runs `job(lane, seed, own best)` on each of `count` lanes. A job returns the moves that it
  // made.
  template <typename Job>
  std::vector<Incumbent> SideBySide(int count, Meter& meter, Job job) {
    std::vector<Incumbent> results(count, best_.Fork());
    std::vector<int64_t> moves(count);
    const uint64_t seed = random_.Next();
    context_.ParallelFor(count, [&](int lane) {
      Random random(seed + lane);
      moves[lane] = job(lane, random, results[lane]);
    });
    for (int lane = 0; lane < count; ++lane) {
      meter.Add(moves[lane]);
      meter_.Add(moves[lane]);
      best_.Offer(results[lane]);
    }
    return results;
  }

  // Like the objective, but lenient about uneven teams, which a longer run evens out.
  double Promise(const Incumbent& result) const {
    if (result.empty()) return std::numeric_limits<double>::infinity();
    const Score& score = result.score();
    if (problem_.job.objective == Objective::kTotalDistance)
      return static_cast<double>(score.travel + score.drive);
    double rate = 0;
    double work = 0;
    for (int team = 0; team < problem_.team_count(); ++team) {
      const Crew& crew = problem_.job.teams[team];
      rate += crew.robot_count * crew.travel_speed_mps;
      work += crew.robot_count * crew.travel_speed_mps *
              JourneySeconds(problem_.job, crew, result.mission()[team]);
    }
    return std::lerp(work / rate, score.mission_s, 0.4);
  }

  // Looks for good depots by short runs: from each shape, and then from changes to the best so far.
  void ExploreShapes(const std::vector<Shape>& shapes, Meter& cycle, Mission& current) {
    if (shapes.empty()) return;
    const Allowance whole = cycle.Left();
    const double trial_moves = std::min(600 * tasks_, whole.moves(lanes_) / 8);
    const int affordable = static_cast<int>(0.2 * whole.moves(lanes_) / (600 * tasks_));
    if (affordable < 2) return;
    const auto trial = [&](double moves, Random& random) {
      return CoolOptions{.allowance = whole.AtMost(moves),
                         .seed = random.Next(),
                         .warmth = 2 * std::exp2(2 * random.Unit() - 1)};
    };
    double promise = std::numeric_limits<double>::infinity();
    const auto adopt = [&](const std::vector<Incumbent>& results, double tolerance) {
      const Incumbent& winner = *std::ranges::min_element(
          results, {}, [&](const Incumbent& result) { return Promise(result); });
      if (winner.empty() || Promise(winner) > promise * (1 + tolerance)) return;
      promise = Promise(winner);
      current = winner.mission();
    };

    const int entrants = std::min<int>(affordable, 2 * shapes.size());
    adopt(SideBySide(entrants, cycle,
                     [&](int lane, Random& random, Incumbent& own) -> int64_t {
                       Shape shape = shapes[lane % shapes.size()];
                       shape.seed += lane;
                       absl::StatusOr<Mission> start =
                           lane == 0 ? current : BuildStart(problem_, shape, Alone());
                       if (!start.ok()) return 0;
                       own.Offer(*start);
                       return kBuildMovesPerTask * tasks_ + Cool(atlas_, *std::move(start),
                                                                 trial(trial_moves, random), own,
                                                                 Alone());
                     }),
          0);

    int stops = 0;
    for (const Journey& journey : current) stops += static_cast<int>(journey.stops.size());
    const double local_moves = trial_moves * std::min(1.0, 1.0 * kReshapedStops / stops);
    if (0.6 * whole.moves(lanes_) < 8 * stops * local_moves) return;
    while (cycle.Used() < 0.6 && !Done()) {
      adopt(SideBySide(lanes_, cycle,
                       [&](int /*lane*/, Random& random, Incumbent& own) -> int64_t {
                         for (int attempt = 0; attempt < 4; ++attempt) {
                           std::optional<Mission> changed =
                               Reshape(atlas_, current, random, Alone());
                           if (!changed) continue;
                           const int64_t built = kBuildMovesPerTask * CountLooseVisits(*changed);
                           return built + Cool(atlas_, *std::move(changed),
                                               trial(local_moves, random), own, Alone());
                         }
                         return kBuildMovesPerTask * tasks_;
                       }),
            0.003 * (1 - cycle.Used() / 0.6));
    }
  }

  // One long run: of all lanes on parts of the mission, or of each on its own copy.
  void Deepen(Mission mission, Allowance allowance) {
    for (Journey& journey : mission) {
      for (Stop& stop : journey.stops) stop.frozen = false;
    }
    const int parts = std::clamp<int>(tasks_ / kMinTasksPerLane, 1, lanes_);
    const int copies = lanes_ / parts;
    Meter meter(allowance);
    SideBySide(copies, meter, [&](int lane, Random& random, Incumbent& own) {
      const Allowance share = allowance.timed() ? meter.Left() : allowance.Each(copies);
      const double warmth = 1 * (lane % 2 == 0 ? 1 : 0.3);
      return Cool(atlas_, mission, {share, random.Next(), lanes_ / copies, warmth}, own, context_);
    });
  }

  // The context for a job that has one thread to itself.
  Context Alone() const {
    Context alone = context_;
    alone.executor = nullptr;
    return alone;
  }

  static constexpr int64_t kBuildMovesPerTask = 50;

  const Atlas& atlas_;
  const Problem& problem_;
  const int tasks_;
  const int lanes_;
  Meter meter_;
  Random random_;
  Incumbent& best_;
  const Context& context_;
};

}  // namespace

int LanesFor(Allowance allowance, const Context& context) {
  return allowance.timed() ? context.concurrency() : kRepeatableLanes;
}

bool Search(const Atlas& atlas, const Mission& start, const std::vector<Shape>& shapes,
            Allowance allowance, uint64_t seed, Incumbent& best, const Context& context) {
  return Searcher(atlas, allowance, seed, best, context).Run(start, shapes);
}

}  // namespace linecover
