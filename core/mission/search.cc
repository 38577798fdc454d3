#include "core/mission/search.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "core/mission/forecast.h"
#include "core/mission/recipes.h"
#include "core/open/mend.h"
#include "core/open/open_policy.h"
#include "core/refine/closed_policy.h"
#include "core/refine/normalise.h"
#include "core/refine/reshape.h"
#include "core/routes/route_policy.h"

namespace linecover {
namespace {

// What building tours counts as against a work budget, for each task.
constexpr int64_t kBuildMoves = 50;

void Thaw(Mission& mission) {
  for (DraftItinerary& itinerary : mission) {
    for (DraftRegion& region : itinerary.regions) region.frozen = false;
  }
}

double CountRegions(const Mission& mission) {
  double regions = 0;
  for (const DraftItinerary& itinerary : mission)
    regions += static_cast<double>(itinerary.regions.size());
  return regions;
}

// The result of a run, which need not be valid yet.
struct Candidate {
  Mission mission;
  double forecast = std::numeric_limits<double>::infinity();
  int job = 0;  // Which of the runs side by side gave it.
};

// The best first.
using Candidates = std::vector<Candidate>;

void KeepBest(size_t count, Candidates& candidates) {
  std::ranges::stable_sort(candidates, {}, &Candidate::forecast);
  while (candidates.size() > count ||
         (candidates.size() > 1 && std::isinf(candidates.back().forecast)))
    candidates.pop_back();
}

class Driver {
 public:
  Driver(const SearchSpace& space, Outset outset, Allowance allowance, uint64_t seed,
         Incumbent& best, const Context& context)
      : space_(space),
        problem_(space.problem()),
        tuning_(space.tuning()),
        open_(problem_.job.drop_and_collect),
        tasks_(std::max(1, problem_.task_count())),
        workers_(WorkersFor(allowance, context)),
        outset_(std::move(outset)),
        meter_(allowance),
        random_(seed),
        best_(best),
        context_(context),
        alone_(context) {
    alone_.executor = nullptr;
  }

  bool Run() && {
    // Even a tiny network needs a few batches in each round.
    const double cycle_moves = std::max(20'000.0, tuning_.cycle_moves * tasks_ * tasks_ *
                                                      std::max(1.0, tasks_ / tuning_.cycle_tasks)) *
                               workers_;
    Preview(meter_.Left().AtMost(cycle_moves, workers_) * (1.0 / 32));
    for (int stalled = 0; !Done();) {
      if (stalled >= tuning_.stalled_cycles) return true;
      const Score before = best_.score();
      const Allowance left = meter_.Left();
      const bool last = left.moves(workers_) < 1.5 * cycle_moves;
      RunCycle(last ? left : left.AtMost(cycle_moves, workers_));
      if (last) break;
      stalled = problem_.job.goal.Prefers(best_.score(), before) ? 0 : stalled + 1;
      outset_.mission = best_.mission();
      outset_.closed = !open_;
    }
    return false;
  }

 private:
  bool Done() const { return meter_.Used() >= 1 || context_.stopped() || best_.proven(); }
  double MovesPerTask(Allowance allowance) const { return allowance.moves(workers_) / tasks_; }

  void RunCycle(Allowance whole) {
    Meter& cycle = cycle_.emplace(whole);
    Candidates candidates = {{std::move(outset_.mission)}};
    Thaw(candidates[0].mission);
    if (open_ && outset_.closed) {
      // In valleys, closed tours say little about open ones.
      const double share =
          std::clamp(tuning_.closed_moves / MovesPerTask(whole), 0.03, outset_.valleys ? 0.1 : 0.6);
      candidates = {{Opened(Deepen(candidates, whole * share, {})[0].mission)}};
    }
    Race(cycle.Left(), candidates);
    const bool raced = !std::isinf(candidates[0].forecast);
    const bool wandered =
        raced && PaysToWander(cycle.Left() * tuning_.wander_share, candidates[0].mission);
    if (wandered) Wander(cycle.Left() * tuning_.wander_share, candidates[0]);

    // One run hardly changes where open tours lie, or which valleys a tour takes. So unless
    // wandering has seen to that, the better half goes on in each of several runs.
    const double moves =
        MovesPerTask(cycle.Left()) / (open_ ? tuning_.open_run_moves : tuning_.run_moves);
    const bool halves = raced && !wandered && (open_ || outset_.valleys);
    RunKind kind = {.open = open_, .last = true};
    // A short run has no time to mend what heat would undo.
    if (open_) kind.skipped = raced ? tuning_.open_skip : std::clamp(1 - moves / 2, 0.0, 0.5);
    for (int runs = halves ? static_cast<int>(std::sqrt(moves)) : 1; runs > 1 && !Done(); --runs) {
      const size_t half = (std::max<size_t>(candidates.size(), workers_) + 1) / 2;
      std::ranges::move(Deepen(candidates, cycle.Left() * (1.0 / runs), kind, false),
                        std::back_inserter(candidates));
      KeepBest(half, candidates);
    }
    candidates.resize(open_ ? std::min<size_t>(candidates.size(), workers_) : 1);
    // Where teams mostly drive, a few far depots decide the mission, and no run moves those.
    const bool far = !open_ && !wandered && !problem_.job.keeps_routes() &&
                     problem_.job.goal.minimises_time() &&
                     LastDayOf(problem_, best_.mission()) == 0 &&
                     BusyShare(problem_, best_.mission()) < tuning_.busy_enough;
    if (Done()) return;
    candidates = Deepen(candidates, cycle.Left() * (far ? 0.5 : 1), kind);
    if (far && !std::isinf(candidates[0].forecast)) Wander(cycle.Left(), candidates[0]);
  }

  // Runs `job(index, seed, own best)`, which anneals, `count` times, and offers their results to
  // the best in order.
  template <typename Job>
  Candidates SideBySide(int count, Job job) {
    const uint64_t seed = random_.Next();
    std::vector<Incumbent> bests(count, best_.Fork());
    Candidates results(count);
    std::vector<int64_t> moves(count);
    context_.ParallelFor(count, [&](int i) {
      Annealed annealed = job(i, Random(seed + i).Next(), bests[i]);
      moves[i] = annealed.moves;
      if (annealed.mission.empty()) return;
      results[i].forecast = Forecast(space_, annealed.mission);
      results[i].job = i;
      results[i].mission = std::move(annealed.mission);
    });
    for (int i = 0; i < count; ++i) {
      best_.Offer(bests[i]);
      meter_.Add(moves[i]);
      if (cycle_) cycle_->Add(moves[i]);
    }
    KeepBest(count, results);
    return results;
  }

  Annealed AnnealOnce(Mission mission, const AnnealOptions& options, Incumbent& own) const {
    const Context& context = options.workers > 1 ? context_ : alone_;
    if (outset_.routes != nullptr) {
      RoutePolicy policy(*outset_.routes, best_.bounds());
      return Anneal(space_, policy, std::move(mission), options, own, context);
    }
    if (options.kind.open) {
      OpenPolicy policy(space_);
      return Anneal(space_, policy, std::move(mission), options, own, context);
    }
    ClosedPolicy policy(space_);
    return Anneal(space_, policy, std::move(mission), options, own, context);
  }

  // Closed tours, with those that only open ones can cover.
  Mission Opened(const Mission& closed) const {
    return CountVisits(closed) < problem_.task_count() ? MendOpenTours(space_, closed, alone_)
                                                       : closed;
  }

  // A long search is hot for most of its time. So that an interruption finds a good plan, it starts
  // with short runs, each six times as long as the last, from the shortest that gains anything.
  void Preview(Allowance allowance) {
    if (!allowance.timed() || allowance.seconds() < 0.5 || MovesPerTask(allowance) < 1000) return;
    Preview(allowance * (1.0 / 6));
    if (!Done()) Deepen({{best_.mission()}}, allowance, {.open = open_, .last = true});
  }

  // Gives a short run to the first candidate, and to a mission of each recipe that the allowance
  // affords. They run in waves, and each wave's shares go by what the leader's work takes.
  void Race(Allowance allowance, Candidates& candidates) {
    const std::vector<Recipe>& recipes = outset_.recipes;
    const int wanted = (static_cast<int>(recipes.size()) + workers_) / workers_ * workers_;
    // A few regions that were cut along a walk start out good, so shorter runs tell them apart.
    const bool few = CountRegions(candidates[0].mission) <= tuning_.few_regions &&
                     LastDayOf(problem_, candidates[0].mission) == 0 && !recipes.empty() &&
                     recipes[0].cutting.cut == Cut::kWalk;
    allowance = allowance * (tuning_.race_share / (few || open_ ? 1 : 2));
    const double affordable = MovesPerTask(allowance) / (open_ ? tuning_.open_race_moves
                                                         : few ? tuning_.race_moves
                                                               : tuning_.long_race_moves);
    const int step = std::min(2, workers_);
    int entrants = static_cast<int>(std::min<double>(affordable, wanted)) / step * step;
    // A start with too few days ends badly, and even a very short wave shows how many are needed.
    const bool days = LastDayOf(problem_, best_.mission()) > 0;
    if (open_ && outset_.valleys) entrants = std::max(entrants, workers_);
    if (days && !open_ && affordable > 0.25) entrants = std::max(entrants, workers_ + step);

    if (recipes.empty() || entrants < 2) return;
    const int waves = (entrants + workers_ - 1) / workers_;
    const Allowance each = allowance * (1.0 / (allowance.timed() ? waves : entrants));
    const Mission first = std::exchange(candidates, {})[0].mission;
    auto measured = std::make_shared<const Works>(MeasureWorks(space_, best_.mission()));
    // What has not been annealed gets about half way to the bound.
    double shrinks =
        std::sqrt(best_.bounds().mission / std::max(Seconds(1), best_.score().mission));

    // Once each way to cut has had its turn, the leader's gets the rest.
    Cutting leading = recipes[0].cutting;
    const auto cutting_of = [&](int entrant) {
      return entrant > 0 && entrant <= kCuttings ? recipes[(entrant - 1) % recipes.size()].cutting
                                                 : leading;
    };

    // Building takes time too, so the last waves may not be run.
    const Meter meter(allowance);
    for (int begin = 0; begin < entrants && !Done() && meter.Used() < 1 - 0.5 / waves;
         begin += workers_) {
      const auto run = [&](int i, uint64_t seed, Incumbent& own) {
        if (begin + i == 0) return AnnealOnce(first, {each, seed, 1, {.open = open_}}, own);
        Recipe recipe = recipes[(begin + i - 1) % recipes.size()];
        recipe.sharing.seed = seed;
        recipe.cutting = cutting_of(begin + i);
        // Alone, a priority takes far more than it does among other work.
        if (!recipe.in_order) {
          recipe.measured = measured;
          if (days) recipe.sharing.pace *= shrinks;
        }

        return RunEntrant(recipe, each, own);
      };
      Candidates wave = SideBySide(std::min(workers_, entrants - begin), run);
      if (candidates.empty() || wave[0].forecast < candidates[0].forecast)
        leading = cutting_of(begin + wave[0].job);
      std::ranges::move(wave, std::back_inserter(candidates));
      KeepBest(entrants / 4 + 1, candidates);
      if (std::isinf(candidates[0].forecast)) continue;
      measured = std::make_shared<Works>(MeasureWorks(space_, candidates[0].mission));
      shrinks = 1;
    }
    if (candidates.empty() || candidates[0].mission.empty()) candidates = {{first}};
  }

  Annealed RunEntrant(Recipe recipe, Allowance allowance, Incumbent& own) const {
    recipe.cutting.searched = recipe.cutting.hurried = true;
    absl::StatusOr<Starts> starts = BuildStarts(space_, outset_.kept, recipe, alone_);
    Meter meter(allowance);
    if (!starts.ok()) return {{}, kBuildMoves * tasks_};
    Annealed result = {std::move(starts->rough)};
    if (open_ && starts->closed) {
      result =
          AnnealOnce(std::move(result.mission), {meter.Left() * 0.25, recipe.sharing.seed}, own);
      result.mission = Opened(result.mission);
      meter.Add(result.moves);
    }
    if (CountVisits(result.mission) < problem_.task_count())
      return {{}, meter.moves() + kBuildMoves * tasks_};
    result = AnnealOnce(std::move(result.mission),
                        {meter.Left(), recipe.sharing.seed, 1, {.open = open_}}, own);
    result.moves += meter.moves() + kBuildMoves * tasks_;
    return result;
  }

  double TrialMoves(const Mission& mission) const {
    return tuning_.trial_moves * tasks_ * std::min(1.0, kReshapedRegions / CountRegions(mission));
  }

  bool PaysToWander(Allowance allowance, const Mission& mission) const {
    const Job& job = problem_.job;
    if (open_ || (job.depot_rule == DepotRule::kFixed && (outset_.valleys || !job.spreads_work())))
      return false;
    // It needs a few trials for each region to tell good depots from bad.
    if (allowance.moves(workers_) <
        tuning_.trials_per_region * CountRegions(mission) * TrialMoves(mission))
      return false;
    // Days are filled only late in a long run, so short ones say little about them. Teams that a
    // run leaves uneven are held by their depots.
    const bool tight = job.goal.minimises_time() &&
                       (LastDayOf(problem_, mission) > 0 ||
                        (Looseness(problem_, mission, best_.bounds()) < tuning_.close_to_bound &&
                         Unevenness(problem_, mission) < 1 + tuning_.long_run_gain));
    return !tight || MovesPerTask(allowance) >= tuning_.plenty_of_moves;
  }

  // A walk through changes of depots, each judged by a short run around it. Leaves the most
  // promising mission on the way.
  void Wander(Allowance allowance, Candidate& best) {
    const double moves = TrialMoves(best.mission);
    Candidate at = best;
    const auto trial = [&](int /*index*/, uint64_t seed, Incumbent& own) {
      Random random(seed);
      std::optional<Mission> changed;
      for (int i = 0; i < 4 && !changed; ++i) changed = Reshape(space_, at.mission, random, alone_);
      if (!changed) return Annealed{{}, kBuildMoves * tasks_};
      const int64_t built = kBuildMoves * CountVisits(*changed, true);
      const RunKind kind = {.warmth = tuning_.trial_warmth * std::exp2(2 * random.Unit() - 1)};
      Annealed result =
          AnnealOnce(*std::move(changed), {allowance.AtMost(moves), random.Next(), 1, kind}, own);
      result.moves += built;
      return result;
    };
    for (Meter meter(allowance); meter.Used() < 1 && !Done();) {
      const int64_t before = meter_.moves();
      Candidate next = std::move(SideBySide(workers_, trial)[0]);
      meter.Add(meter_.moves() - before);
      if (next.forecast > at.forecast * (1 + tuning_.long_run_gain * (1 - meter.Used()))) continue;
      at = std::move(next);
      if (at.forecast < best.forecast) best = at;
    }
  }

  // Into how many parts a mission is worth dividing. With fewer tasks for each, workers do better
  // with copies of it. Open tours are divided by teams, and routes whole.
  int PartsOf(const Mission& mission, bool open) const {
    const int parts = std::clamp(static_cast<int>(tasks_ / tuning_.worker_tasks), 1, workers_);
    int busy = 0;
    for (const DraftItinerary& team : mission) {
      busy += team.regions.empty() ? 0 : 1;
      for (const DraftRoute& route : team.routes) busy += route.stops.empty() ? 0 : 1;
    }
    return !(open || problem_.job.routed) || busy >= 2 * parts ? parts : 1;
  }

  // Long runs: of all workers on parts of the first candidate, if it `divides` and is large enough,
  // or else of each on a candidate of its own.
  Candidates Deepen(const Candidates& candidates, Allowance allowance, RunKind kind,
                    bool divides = true) {
    const int parts = divides ? PartsOf(candidates[0].mission, kind.open) : 1;
    const int waves = parts > 1 ? 1 : std::max(1, static_cast<int>(candidates.size()) / workers_);
    const int copies = workers_ / parts * waves;
    const Allowance each = allowance * (1.0 / (allowance.timed() ? waves : copies));
    return SideBySide(copies, [&](int i, uint64_t seed, Incumbent& own) {
      Mission mission = candidates[i % candidates.size()].mission;
      Thaw(mission);
      return AnnealOnce(std::move(mission), {each, seed, workers_ * waves / copies, kind}, own);
    });
  }

  const SearchSpace& space_;
  const Problem& problem_;
  const Tuning& tuning_;
  const bool open_;
  const int tasks_;
  const int workers_;
  Outset outset_;
  Meter meter_;
  std::optional<Meter> cycle_;
  Random random_;
  Incumbent& best_;
  const Context& context_;
  Context alone_;  // For a job that has one thread to itself.
};

}  // namespace

int WorkersFor(Allowance allowance, const Context& context) {
  constexpr int kRepeatableWorkers = 4;
  return allowance.timed() ? context.concurrency() : kRepeatableWorkers;
}

bool Search(const SearchSpace& space, Outset outset, Allowance allowance, uint64_t seed,
            Incumbent& best, const Context& context) {
  return Driver(space, std::move(outset), allowance, seed, best, context).Run();
}

}  // namespace linecover
