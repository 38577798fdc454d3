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

// A cycle races several shapes, wanders from the winner, and spends the rest on one long run. The
// first two are left out where their runs would be too short to tell good depots from bad.
constexpr double kRaceShare = 0.15;
constexpr double kWanderShare = 0.6;
constexpr double kRaceMovesPerTask = 800;
constexpr double kTrialMovesPerTask = 250;
constexpr double kMinTrialsPerStop = 3;
constexpr int kReshapeAttempts = 4;
// A mission this close to its bound gains more from one long run, unless moves are plentiful.
constexpr double kCloseToBound = 1.1;
constexpr double kPlentyOfMovesPerTask = 40'000;
// Short runs fall this far short of the long one that the walk starts from.
constexpr double kHandicap = 0.015;
constexpr double kLatestTeamWeight = 0.4;
constexpr double kTrialWarmth = 1.5;  // Give or take a factor of two.
constexpr double kMildWarmth = 0.3;
constexpr double kTolerance = 0.03;  // By how much worse a step of the walk may be, at first.
constexpr int64_t kBuildMovesPerTask = 50;  // What building tours counts as.

// A long search is hot for most of its time. So that an interruption finds a good plan, it starts
// with short runs, each some times longer than the last.
constexpr double kLastPreviewShare = 1.0 / 32;
constexpr double kPreviewGrowth = 6;
constexpr double kShortestPreviewS = 0.5;
constexpr double kPreviewMovesPerTask = 1000;

void Thaw(Mission& mission) {
  for (Journey& journey : mission) {
    for (Stop& stop : journey.stops) stop.frozen = false;
  }
}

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
    Preview(meter_.Left().AtMost(cycle_moves, lanes_) * kLastPreviewShare);
    for (int stalled = 0; !Done();) {
      if (stalled == kStalledCycles) return true;
      const Score before = best_.score();
      const Allowance left = meter_.Left();
      const bool last = left.moves(lanes_) < 1.5 * cycle_moves;
      Meter cycle(last ? left : left.AtMost(cycle_moves, lanes_));
      Thaw(current);
      Tidy(atlas_, false, current);
      const Allowance whole = cycle.Left();
      if (Incumbent winner = Race(current, shapes, whole * kRaceShare, cycle); !winner.empty()) {
        current = Wander(std::move(winner), whole * kWanderShare, cycle).mission();
      }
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

  // Runs `job(lane, random, own best)`, which returns its moves, on each of `count` lanes.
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

  // Only improves the best mission: the search proper still sets out from its own start.
  void Preview(Allowance allowance) {
    if (!allowance.timed() || allowance.moves() < Allowance::Seconds(kShortestPreviewS).moves() ||
        allowance.moves(lanes_) < kPreviewMovesPerTask * tasks_) {
      return;
    }
    Preview(allowance * (1 / kPreviewGrowth));
    if (Done()) return;
    Mission mission = best_.mission();
    Thaw(mission);
    Tidy(atlas_, false, mission);
    Deepen(std::move(mission), allowance);
  }

  // Like the objective, but lenient about uneven teams, which a longer run evens out.
  double Promise(const Incumbent& result) const {
    if (result.empty()) return std::numeric_limits<double>::infinity();
    const Score& score = result.score();
    if (problem_.job.objective == Objective::kTotalDistance)
      return static_cast<double>(score.distance());
    double rate = 0;
    double work = 0;
    for (int team = 0; team < problem_.team_count(); ++team) {
      const Crew& crew = problem_.job.teams[team];
      rate += crew.robot_count * crew.travel_speed_mps;
      work += crew.robot_count * crew.travel_speed_mps *
              JourneySeconds(problem_.job, crew, result.mission()[team]);
    }
    return std::lerp(work / rate, score.mission_s, kLatestTeamWeight);
  }

  const Incumbent& MostPromising(const std::vector<Incumbent>& results) const {
    return *std::ranges::min_element(results, {},
                                     [&](const Incumbent& result) { return Promise(result); });
  }

  // Anneals a mission of each shape, `start` being the first, as far as `allowance` affords.
  Incumbent Race(const Mission& start, const std::vector<Shape>& shapes, Allowance allowance,
                 Meter& cycle) {
    const double affordable = allowance.moves(lanes_) / (kRaceMovesPerTask * tasks_);
    const int wanted = (static_cast<int>(shapes.size()) + lanes_ - 1) / lanes_ * lanes_;
    const int entrants = static_cast<int>(std::min<double>(affordable, wanted));
    if (entrants < 2) return best_.Fork();
    const int heats = (entrants + lanes_ - 1) / lanes_;
    const Allowance each = allowance * (1.0 / (allowance.timed() ? heats : entrants));
    return MostPromising(
        SideBySide(entrants, cycle, [&](int lane, Random& random, Incumbent& own) -> int64_t {
          const Meter meter(each);
          Shape shape = shapes[lane % shapes.size()];
          shape.seed += lane;
          absl::StatusOr<Mission> mission =
              lane == 0 ? start : BuildStart(problem_, shape, Alone());
          if (!mission.ok()) return 0;
          own.Offer(*mission);
          return kBuildMovesPerTask * tasks_ +
                 Cool(atlas_, *std::move(mission), {meter.Left(), random.Next()}, own, Alone());
        }));
  }

  // A walk through changes of depots, each judged by a short run around it. Returns the most
  // promising mission on the way.
  Incumbent Wander(Incumbent start, Allowance allowance, Meter& cycle) {
    double stops = 0;
    for (const Journey& journey : start.mission())
      stops += static_cast<double>(journey.stops.size());
    const double moves = kTrialMovesPerTask * tasks_ * std::min(1.0, kReshapedStops / stops);
    if (allowance.moves(lanes_) < kMinTrialsPerStop * stops * moves) return start;
    if (start.score().mission_s < kCloseToBound * start.bounds().mission_s &&
        allowance.moves(lanes_) < kPlentyOfMovesPerTask * tasks_) {
      return start;
    }
    Incumbent best = start;
    Incumbent at = std::move(start);
    double bar = Promise(at) * (1 + kHandicap);
    for (Meter meter(allowance); meter.Used() < 1 && !Done();) {
      const int64_t before = meter.moves();
      const Incumbent next =
          MostPromising(SideBySide(lanes_, meter, [&](int, Random& random, Incumbent& own) {
            std::optional<Mission> changed;
            for (int i = 0; i < kReshapeAttempts && !changed; ++i)
              changed = Reshape(atlas_, at.mission(), random, Alone());
            if (!changed) return kBuildMovesPerTask * tasks_;
            const int64_t built = kBuildMovesPerTask * CountLooseVisits(*changed);
            const CoolOptions options = {.allowance = allowance.AtMost(moves),
                                         .seed = random.Next(),
                                         .warmth = kTrialWarmth * std::exp2(2 * random.Unit() - 1)};
            return built + Cool(atlas_, *std::move(changed), options, own, Alone());
          }));
      cycle.Add(meter.moves() - before);
      if (Promise(next) > bar * (1 + kTolerance * (1 - meter.Used()))) continue;
      bar = Promise(at = next);
      if (bar < Promise(best)) best = at;
    }
    return best;
  }

  // One long run: of all lanes on parts of the mission, or of each on its own copy.
  void Deepen(Mission mission, Allowance allowance) {
    Thaw(mission);
    const int parts = std::clamp<int>(tasks_ / kMinTasksPerLane, 1, lanes_);
    const int copies = lanes_ / parts;
    Meter meter(allowance);
    SideBySide(copies, meter, [&](int lane, Random& random, Incumbent& own) {
      const Allowance share = allowance.timed() ? meter.Left() : allowance.Each(copies);
      const double warmth = lane % 2 == 0 ? 1 : kMildWarmth;
      return Cool(atlas_, mission, {share, random.Next(), lanes_ / copies, warmth}, own, context_);
    });
  }

  // The context for a job that has one thread to itself.
  Context Alone() const {
    Context alone = context_;
    alone.executor = nullptr;
    return alone;
  }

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
