#include "core/mission/solve.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/strings/str_cat.h"
#include "core/base/remember.h"
#include "core/base/status_macros.h"
#include "core/follow/owners.h"
#include "core/mission/forecast.h"
#include "core/mission/recipes.h"
#include "core/mission/route_bound.h"
#include "core/mission/search.h"
#include "core/mission/search_window.h"
#include "core/open/chaining.h"
#include "core/open/mend.h"
#include "core/refine/closed_policy.h"
#include "core/refine/normalise.h"
#include "core/refine/repair.h"
#include "core/replan/adopt.h"
#include "core/replan/salvage.h"
#include "core/routes/first_routes.h"
#include "core/transport/assemble.h"

namespace linecover {
namespace {

// The time limit of a request that sets none.
double DefaultSeconds(const Problem& problem) {
  const double tasks = problem.task_count();
  return problem.job.under_way ? std::clamp(tasks / 5000, 0.9, 20.0)
                               : std::clamp(tasks / 700, 2.0, 60.0);
}

// Tours alone gain nothing from more moves than these.
Allowance ForToursOnly(Allowance allowance, const Mission& mission) {
  return allowance.AtMost(1000 * std::pow(CountVisits(mission, true), 2));
}

// Whether its first mission needs no distances, and has one day.
bool IsPlain(const Job& job) {
  return !job.has_shift() && !job.drop_and_collect && job.priorities.empty();
}

// BuildStarts for a call's first recipe, which follows from its job and Cutting::searched.
absl::StatusOr<Starts> RememberedStarts(const SearchSpace& space, Mission given,
                                        const Recipe& recipe, const Context& context) {
  const auto build = [&] { return BuildStarts(space, std::move(given), recipe, context); };
  if (context.job_key.empty()) return build();
  const auto describe = [&](Digest& digest) {
    digest.AddText(context.job_key);
    digest.Add(recipe.cutting.searched);
  };
  return *Remember(context, "starts", describe, build, [&](const auto& /*starts*/) {
    // Two missions, in vectors that are up to twice as large as they need be.
    return (4 * sizeof(Visit) + sizeof(DraftTour) / 4) * space.problem().tasks.size() +
           2 * sizeof(DraftItinerary) * space.problem().team_sites.size();
  });
}

class Solver {
 public:
  Solver(PlannerCall& call, const Plan* rest, bool reshares)
      : call_(call),
        problem_(*call.problem),
        job_(problem_.job),
        window_(call, DefaultSeconds(problem_)),
        space_(problem_, call.tuning()),
        old_(window_.earlier() != nullptr ? window_.earlier()
             : rest != nullptr            ? rest
                                          : call.kept),
        replans_(old_ != nullptr && old_ == rest),
        reshares_(replans_ && reshares && !job_.routed) {}

  // Returns whether it has a first mission with all tasks. If not, it has skipped the others.
  absl::StatusOr<bool> FindFirstMission() {
    if (job_.routed) {
      RETURN_IF_ERROR(call_.Timed("tours", [&] { return BeginRoutes(); }));
      ASSIGN_OR_RETURN(call_.bounds, call_.Timed("bound", [&] {
        return BoundRoutes(problem_, CoveredTasks(problem_, first_), call_.context);
      }));
      return true;
    }
    // The bound is found beside the first mission, unless that needs the distances, or adds days.
    // Before a search it waits until there is a plan, and is found beside the distances.
    const bool plain = IsPlain(job_);
    searched_ = plain && old_ == nullptr && HasTimeToSearch();
    absl::Status begun;
    RETURN_IF_ERROR(call_.BoundBeside(
        [&] {
          if (plain) begun = call_.Timed("tours", [&] { return Begin(); });
          if (!plain) call_.Timed("tours", [&] { return space_.Prepare(call_.context); });
        },
        searched_ ? BoundCare::kQuick : BoundCare::kFull));
    RETURN_IF_ERROR(call_.context.Check());
    RETURN_IF_ERROR(plain ? begun : call_.Timed("tours", [&] { return BeginWithEnoughDays(); }));

    if (!job_.under_way || CountVisits(first_) == problem_.task_count()) return true;

    // A team that has to fetch its robots first may have no way back to some work, or no time.
    const std::vector<bool> covered = CoveredTasks(problem_, first_);
    std::vector<std::optional<SkipReason>> reasons(covered.size());
    for (size_t task = 0; task < covered.size(); ++task) {
      if (!covered[task])
        reasons[task] = job_.has_shift() ? SkipReason::kBeyondShift : SkipReason::kUnreachable;
    }
    DropTasks(problem_, reasons);
    SetDays(1, problem_);
    return false;
  }

  absl::StatusOr<Plan> Run() && {
    Incumbent best = window_.MakeIncumbent(space_);
    if (!best.Offer(std::move(first_)))
      return absl::InternalError("the first plan is not feasible");
    call_.plan.first_plan_s = SecondsSince(call_.start);
    // Without a search, the limit is no reason to leave out other first missions.
    const Context limited = window_.wanted() ? window_.Limited() : window_.context();
    if (searched_ && HasTimeToBound()) {
      // A deadline that leaves no time for it leaves the plan its weaker bound.
      call_.BoundBeside([&] { call_.Timed("refine", [&] { return space_.Prepare(limited); }); })
          .IgnoreError();
      best.SetBounds(call_.bounds);
    }
    if (!job_.routed) {
      outset_.valleys =
          job_.goal.minimises_time() &&
          Looseness(problem_, outset_.mission, best.bounds()) > space_.tuning().walks_up_to;
      // Other starts would hand most of the work to other robots.
      if (!job_.keeps_routes())
        outset_.recipes = RecipesFor(space_, best, outset_.valleys, recipe_);
      if (old_ == nullptr) call_.Timed("tours", [&] { return TryOtherStarts(best, limited); });
    }

    bool converged = problem_.tasks.empty() && !(job_.drop_and_collect && job_.under_way);
    if (window_.wanted() && !converged && !best.proven() && !limited.stopped()) {
      converged =
          call_.Timed("refine", [&] { return space_.Prepare(limited) && Improve(best, limited); });
    }
    if (job_.drop_and_collect) {
      OpenMission events = EventsOf(problem_, best.mission());
      for (int team = 0; team < std::ssize(events); ++team) JoinTours(space_, team, events[team]);
      best.Offer(MissionOf(space_, events));
    }
    return window_.Finish(best, converged);
  }

 private:
  bool HasTimeToSearch() const {
    // Beyond so many tasks, the distances take ever longer for each.
    constexpr double kManyTasks = 80'000;
    if (!window_.wanted()) return false;
    // The first mission and the distances take about so many times the preparation.
    constexpr double kStillToCome = 3.2;
    Allowance left = window_.Left();
    if (left.timed())
      left = Allowance::Time(left.seconds() - kStillToCome * SecondsSince(call_.start));
    const double tasks = problem_.task_count();
    return left.moves(WorkersFor(left, call_.context)) >
           space_.tuning().searched_moves * tasks * std::sqrt(std::max(1.0, tasks / kManyTasks));
  }

  // The distances and the exact bound together take about as long as the first plan did, and twice
  // that with one-way streets. A search that would hardly start after them matters more than that
  // bound.
  bool HasTimeToBound() const {
    const Allowance left = window_.Left();
    return !left.timed() ||
           left.seconds() > (problem_.has_detours() ? 2 : 1) * call_.plan.first_plan_s;
  }

  absl::Status BeginRoutes() {
    const Context& context = call_.context;
    if (!space_.Prepare(context)) return context.Check();
    const int most = job_.has_shift() ? std::max(1, kMaxTeamDays / job_.teams_per_day()) : 1;
    for (int days = std::max(DaysToTry(problem_), old_ != nullptr ? old_->day_count() + 1 : 1);;
         days *= 2) {
      if (job_.has_shift()) SetDays(std::min(most, days), problem_);
      ASSIGN_OR_RETURN(FirstRoutes first, BuildRoutes(routes_.emplace(space_), old_, context));
      outset_.mission = first_ = std::move(first.mission);
      outset_.routes = &routes_.value();
      if (!first.wants_days || days >= most) return absl::OkStatus();
    }
  }

  absl::Status BeginWithEnoughDays() {
    const int most = kMaxTeamDays / job_.teams_per_day();
    int days =
        2 + static_cast<int>(std::min<double>(most - 2, 2 * call_.bounds.mission / job_.shift));
    if (old_ != nullptr) days = std::min(most, std::max(days, old_->day_count() + 1));
    for (;; days = std::min(most, 2 * days)) {
      if (job_.has_shift()) SetDays(days, problem_);
      RETURN_IF_ERROR(Begin());
      if (!job_.has_shift()) return absl::OkStatus();
      const bool whole = CountVisits(first_) == problem_.task_count();
      if (whole || LastDayOf(problem_, first_) + 1 < days) break;
      if (days == most) {
        return ToStatus({{"fleet.shift_s",
                          absl::StrCat("is so short that the work takes over ", most, " days")}});
      }
    }
    // Other starts, and the search, may need a day or two more.
    SetDays(std::min(most, 3 + std::max(LastDayOf(problem_, first_),
                                        LastDayOf(problem_, outset_.mission))),
            problem_);
    const size_t built = first_.size();
    for (Mission* mission : {&first_, &outset_.mission, &outset_.kept}) {
      mission->resize(problem_.team_count());
      for (size_t team = built; team < mission->size(); ++team)
        ConnectRegions(space_, static_cast<int>(team), (*mission)[team]);
    }
    return absl::OkStatus();
  }

  // Sets a valid mission, and where the search sets out from.
  absl::Status Begin() {
    const Context& context = call_.context;
    Mission given(problem_.team_count());
    if (old_ != nullptr) {
      given = Salvage(space_, *old_, context);
    } else {
      ConnectRegions(problem_, given, context);
    }
    outset_.kept = OnlyResumedTours(given);
    // A priority that is due before the mission can end has to come first.
    const bool urgent =
        !job_.priorities.empty() && job_.priorities.levels[0].deadline <= call_.bounds.mission;
    recipe_ = {.sharing = {.seed = job_.options.seed},
               .cutting = {.searched = searched_},
               .in_order = urgent};
    if (old_ != nullptr && job_.drop_and_collect) {
      if (job_.keeps_routes() && !job_.under_way) AdoptTasks(space_, given);
      first_ = MendOpenTours(space_, given, context);
      // What is only a little late is better mended by the search than cut.
      outset_.mission = CountVisits(given) == problem_.task_count() ? std::move(given) : first_;
      outset_.closed = false;
      return context.Check();
    }
    Mission adopted;
    if (job_.keeps_routes()) {
      if (!space_.Prepare(context)) return context.Check();
      AdoptTasks(space_, given);
      RewalkTours(problem_, given, context);
      adopted = given;
      Repair(space_, true, given);
      Normalise(space_, false, given);
    }
    ASSIGN_OR_RETURN(Starts starts,
                     old_ == nullptr && IsPlain(job_)
                         ? RememberedStarts(space_, std::move(given), recipe_, context)
                         : BuildStarts(space_, std::move(given), recipe_, context));
    first_ = std::move(starts.valid);
    outset_.mission = old_ != nullptr ? first_ : std::move(starts.rough);
    if (!adopted.empty() && CountVisits(adopted) == problem_.task_count())
      outset_.mission = std::move(adopted);
    return absl::OkStatus();
  }

  // What any other start has to keep.
  Mission OnlyResumedTours(Mission mission) const {
    for (int team = 0; team < problem_.team_count(); ++team) {
      std::vector<DraftRegion>& regions = mission[team].regions;
      for (DraftRegion& region : regions) {
        std::erase_if(region.tours, [](const DraftTour& tour) { return !tour.resumed; });
        region.frozen = false;
      }
      if (std::erase_if(regions, [](const DraftRegion& region) { return region.tours.empty(); }) >
          0)
        ConnectRegions(problem_, team, mission[team]);
    }
    return mission;
  }

  // Builds the missions that a search too short for a race should still know of. Returns whether
  // the search now starts from one of them.
  bool TryOtherStarts(Incumbent& best, const Context& context) {
    bool taken = false;
    for (const Recipe& recipe : StartsWorthBuilding(space_, outset_.recipes, recipe_)) {
      if (best.proven()) break;
      absl::StatusOr<Starts> other = BuildStarts(space_, outset_.kept, recipe, context);
      if (!other.ok() || !best.Offer(std::move(other->valid))) continue;
      outset_.mission = std::move(other->rough);
      taken = true;
    }
    return taken;
  }

  // Returns whether the search converged.
  bool Improve(Incumbent& best, const Context& context) {
    const uint64_t seed = job_.options.seed;
    Meter meter(window_.Left());
    if (!replans_) return Search(space_, std::move(outset_), meter.Left(), seed, best, context);

    const auto take_if_worth_a_change = [&](Incumbent changed) {
      if (changed.empty()) return;
      const Score& score = changed.score();
      const bool rescues =
          (score.skipped < best.score().skipped ||
           score.overdue + score.late < best.score().overdue + best.score().late) &&
          job_.goal.Prefers(score, best.score());
      if (rescues ||
          (score.late <= best.score().late && score.skipped <= best.score().skipped &&
           job_.goal.Value(score) < (1 - kWorthAChange) * job_.goal.Value(best.score()))) {
        best = std::move(changed);
      }
    };
    const int loose = job_.routed ? 0 : CountVisits(best.mission(), true);
    if (reshares_ && outset_.closed && job_.spreads_work()) {
      // That shifts work between teams, which no mending of single regions does.
      absl::StatusOr<Starts> anew = BuildStarts(space_, outset_.kept, recipe_, context);
      if (anew.ok()) outset_.mission = std::move(anew->rough);
    } else if (loose > 0 && loose < problem_.task_count()) {
      // First only the regions that were touched.
      Incumbent mended = best.Fork();
      ClosedPolicy policy(space_, true);
      const Allowance allowance =
          ForToursOnly(meter.Left() * (space_.tuning().race_share / 2), best.mission());
      meter.Add(Anneal(space_, policy, best.mission(),
                       {allowance, seed, WorkersFor(allowance, context)}, mended, context)
                    .moves);
      take_if_worth_a_change(std::move(mended));
      outset_.mission = best.mission();
    }
    Incumbent searched = best;
    const bool converged =
        Search(space_, std::move(outset_), meter.Left(), seed, searched, context);
    take_if_worth_a_change(std::move(searched));
    return converged;
  }

  PlannerCall& call_;
  Problem& problem_;
  const Job& job_;
  SearchWindow window_;
  SearchSpace space_;
  std::optional<RouteSpace> routes_;
  const Plan* const old_;  // To start from, or null.
  const bool replans_;
  const bool reshares_;
  bool searched_ = false;  // Whether a search is sure to follow the first mission.
  Recipe recipe_;
  Mission first_;
  Outset outset_;
};

}  // namespace

absl::StatusOr<Plan> Solve(PlannerCall& call, const Plan* rest, bool reshares) {
  if (call.kept != nullptr && !(reshares && !call.job.routed)) {
    call.job.keep_price = call.job.options.keep_price.value_or(call.tuning().keep_price);
    call.problem->job.keep_price = call.job.keep_price;
    NameOwners(*call.kept, *call.problem);
  }
  while (true) {
    Solver solver(call, rest, reshares);
    ASSIGN_OR_RETURN(const bool whole, solver.FindFirstMission());
    if (whole) return std::move(solver).Run();
  }
}

void RefineRegions(PlannerCall& call, std::vector<DraftRegion>& regions) {
  const Problem& problem = *call.problem;
  SearchWindow window(call, DefaultSeconds(problem));
  if (!window.wanted() || regions.empty()) return;
  const Context limited = window.Limited();
  SearchSpace space(problem, call.tuning());
  if (!space.Prepare(limited)) return;
  const Allowance left = window.Left();
  const int count = static_cast<int>(regions.size());
  const Allowance each =
      left *
      (1.0 / (left.timed() ? (count + limited.concurrency() - 1) / limited.concurrency() : count));
  // Teams may stand anywhere, so each region is annealed as the only one of a team that can stop
  // there.
  limited.ParallelFor(count, [&](int i) {
    int team = 0;
    while (!problem.CanStop(team, regions[i].depot)) ++team;
    Mission mission(problem.team_count());
    mission[team].regions = {regions[i]};
    Normalise(space, false, mission);
    Incumbent best(space, {});
    best.Expect(CountVisits(mission));
    best.Offer(mission);
    ClosedPolicy policy(space, true);
    Anneal(space, policy, mission, {ForToursOnly(each, mission), call.job.options.seed + i}, best,
           limited);
    regions[i] = best.mission()[team].regions[0];
  });
  call.plan.stop_reason =
      call.context.wrap_up.stop_requested() ? StopReason::kInterrupted : StopReason::kLimit;
}

}  // namespace linecover
