#include "core/mission/days_and_drops.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/mission/lower_bound.h"
#include "core/mission/refined.h"
#include "core/mission/search_window.h"
#include "core/open/chaining.h"
#include "core/open/open_search.h"
#include "core/refine/fit_days.h"
#include "core/refine/search.h"
#include "core/refine/tuning.h"
#include "core/replan/day_shares.h"
#include "core/replan/open_salvage.h"
#include "core/replan/placement.h"
#include "core/replan/salvage.h"

namespace linecover {
namespace {

// One view of the job. All have the same sites and links.
struct View {
  Problem* problem = nullptr;
  std::unique_ptr<Problem> owned = {};
  std::optional<SearchSpace> built = {};

  const SearchSpace& space() const { return built.value(); }
  void Own(Problem made) { problem = (owned = std::make_unique<Problem>(std::move(made))).get(); }
};

// `mission`, whose problem is `from`, with the tasks' numbers in `to`.
Mission Renumbered(const Problem& from, const Problem& to, Mission mission) {
  for (DraftItinerary& itinerary : mission) {
    for (DraftRegion& region : itinerary.regions) {
      for (DraftTour& tour : region.tours) {
        for (Visit& visit : tour.visits) {
          const LinkId link = from.tasks[TaskOf(visit)].link;
          visit = Visit(visit.value() + 2 * (to.links[link].first_task.value() -
                                             from.links[link].first_task.value()));
        }
      }
    }
  }
  return mission;
}

class StagedPlanner {
 public:
  StagedPlanner(PlannerCall& call, const Plan* rest, double default_s)
      : call_(call),
        rest_(rest),
        window_(call, default_s),
        open_(call.job.drop_and_collect),
        days_(call.job.has_shift()),
        // Robots that are out need not come back to where their transport robot is.
        closes_(!open_ || std::ranges::none_of(call.job.starts, &TeamAtStart::has_robots_out)) {}

  absl::StatusOr<Plan> Run() && {
    RETURN_IF_ERROR(Prepare());
    ASSIGN_OR_RETURN(std::vector<OpenMission> starts,
                     call_.Timed("tours", [&] { return Begin(); }));
    call_.plan.first_plan_s = SecondsSince(call_.start);
    Incumbent& best = best_.value();
    const bool idle = whole_.problem->tasks.empty() && closes_;
    bool converged = idle;
    if (window_.wanted() && !idle && !best.proven())
      converged = call_.Timed("refine", [&] { return Improve(std::move(starts)); });
    if (open_) {
      OpenMission events = EventsOf(*whole_.problem, best.mission());
      for (int team = 0; team < std::ssize(events); ++team)
        JoinTours(whole_.space(), team, events[team]);
      best.Offer(MissionOf(whole_.space(), events));
    }
    return window_.Finish(best, converged);
  }

 private:
  View& Days() { return open_ ? closed_days_ : whole_; }

  absl::Status Prepare() {
    const Context& context = call_.context;
    plain_.Own(ClosedPart(*call_.problem));
    plain_.problem->job.shift = kNever;
    absl::StatusOr<Bounds> bounds;
    RETURN_IF_ERROR(call_.BoundBeside([&] {
      plain_.built.emplace(*plain_.problem, context);
      bounds = open_ || days_ ? FindBounds(*plain_.problem, AllTasks(*plain_.problem), context)
                              : Bounds();
    }));
    RETURN_IF_ERROR(context.Check());
    ASSIGN_OR_RETURN(plain_bounds_, open_ || days_ ? std::move(bounds) : call_.bounds);

    if (open_ && days_) {
      closed_days_.Own(ClosedPart(*call_.problem));
      closed_days_.built.emplace(*closed_days_.problem, plain_.space(), context);
    }
    // The call's own problem gets its days, so it is replaced by one that can change.
    whole_.Own(*call_.problem);
    call_.problem = std::move(whole_.owned);
    whole_.built.emplace(*whole_.problem, plain_.space(), context);
    if (open_) open_space_.emplace(whole_.space());
    return context.Check();
  }

  absl::StatusOr<Mission> Build(const Shape& shape, const Context& context) const {
    if (rest_ == nullptr) return BuildFirstMission(*plain_.problem, shape, context);
    return ShareOutAnew(*plain_.problem, salvaged_, plain_bounds_, shape, context);
  }

  absl::Status BeginPlain() {
    const Problem& problem = *plain_.problem;
    Incumbent& best = plain_best_.emplace(problem, plain_bounds_);
    if (rest_ != nullptr) {
      Plan nothing;
      nothing.teams.resize(problem.team_count());
      Salvaged salvaged = Salvage(problem, open_ ? nothing : *rest_, call_.context);
      if (!salvaged.stranded.empty()) return absl::InternalError("a robot cannot get back");
      ASSIGN_OR_RETURN(salvaged_,
                       PlaceTheRest(problem, std::move(salvaged.mission), call_.context));
      best.Offer(salvaged_);
    }
    absl::StatusOr<Mission> first =
        Build(ShapesFor(problem, plain_bounds_.distance, true)[0], call_.context);
    if (!first.ok()) return best.empty() ? first.status() : absl::OkStatus();
    best.Offer(*std::move(first));
    return best.empty() ? absl::InternalError("the first plan is not feasible") : absl::OkStatus();
  }

  // Finds a first valid mission, with as many days as that takes. Returns further starts for the
  // search of open tours.
  absl::StatusOr<std::vector<OpenMission>> Begin() {
    if (closes_) RETURN_IF_ERROR(BeginPlain());
    const Seconds guess = closes_ ? plain_best_->score().mission : call_.bounds.mission;
    const int most = kMaxTeamDays / call_.job.teams_per_day();
    int count = 2 + static_cast<int>(std::min<double>(most - 2, guess / call_.job.shift));
    if (rest_ != nullptr) count = std::max(count, rest_->day_count());
    for (;; count = std::min(most, count + 1 + count / 3)) {
      if (days_) SetDays(count, *whole_.problem);
      if (days_ && open_) SetDays(count, *closed_days_.problem);
      best_ = window_.MakeIncumbent();
      if (days_) days_best_.emplace(*Days().problem, open_ ? Bounds() : call_.bounds);
      std::vector<OpenMission> starts;
      if (open_ && rest_ != nullptr && (!closes_ || !rest_->regions.empty()))
        starts = OfferOldTours();
      if (closes_) OfferPlain();
      RETURN_IF_ERROR(call_.context.Check());
      if (!best_->empty()) return starts;
      if (!closes_ && (!days_ || count > rest_->day_count() + whole_.problem->task_count())) {
        return ToStatus({{"situation",
                          "leaves no plan: on one-way roads, a team cannot both fetch its robots "
                          "and get to the work"}});
      }
      if (!days_) return absl::InternalError("the first plan is not feasible");
      if (count == most) {
        return ToStatus({{"fleet.shift_s",
                          absl::StrCat("is so short that the work takes over ", most, " days")}});
      }
    }
  }

  std::vector<OpenMission> OfferOldTours() {
    OpenMission old = SalvageOpen(whole_.space(), *rest_);
    OpenMission valid = old;
    CutToTime(whole_.space(), valid);
    const OpenSpace& space = open_space_.value();
    if (!AddMissingTasks(space, valid, call_.context)) return {};
    best_->Offer(MissionOf(whole_.space(), valid));
    // What is only a little late is better mended than cut.
    if (MissingTasks(*whole_.problem, old).empty()) return {std::move(old)};
    return {std::move(valid)};
  }

  // Each of these two offers its stage's best mission to the next.
  void OfferPlain() {
    if (!days_) return OfferClosed(*plain_.problem, plain_best_->mission());
    std::optional<Mission> fitted = FitDays(Days().space(), plain_best_->mission());
    if (fitted && days_best_->Offer(*std::move(fitted)))
      OfferClosed(*Days().problem, days_best_->mission());
  }

  void OfferClosed(const Problem& problem, const Mission& mission) {
    Mission own = Renumbered(problem, *whole_.problem, mission);
    if (!open_) {
      best_->Offer(std::move(own));
      return;
    }
    OpenMission events = EventsOf(*whole_.problem, own);
    if (problem.task_count() == whole_.problem->task_count()) best_->Offer(std::move(own));
    // Its robots take their turns in another order now, which can cost a wait for charge.
    CutToTime(whole_.space(), events);
    if (!AddMissingTasks(open_space_.value(), events, call_.context)) return;
    best_->Offer(MissionOf(whole_.space(), events));
    from_closed_ = std::move(events);
  }

  // Returns whether the search converged.
  bool Improve(std::vector<OpenMission> starts) {
    const Context limited = window_.Limited();
    const uint64_t seed = call_.job.options.seed;
    const auto build = [&](const Shape& shape, const Context& own) { return Build(shape, own); };
    const Allowance whole = window_.Left();
    // With few moves for each task, little is gained from what follows the closed tours.
    const double moves =
        whole.moves(WorkersFor(whole, limited)) / std::max(1, whole_.problem->task_count());
    const double closed_share =
        !open_ ? 1
               : std::clamp(tuning::kClosedMovesPerTask / moves, tuning::kLeastClosedShare,
                            tuning::kMostClosedShare);
    const double plain_share = closed_share * (days_ ? tuning::kPlainShare : 1);
    const auto left = [&](double share) { return whole.timed() ? window_.Left() : whole * share; };
    bool converged = true;
    if (closes_ && !plain_.problem->tasks.empty()) {
      Incumbent& plain = plain_best_.value();
      converged = Search(plain_.space(), Mission(plain.mission()),
                         ShapesFor(*plain_.problem, plain_bounds_.distance), build,
                         whole * plain_share, seed, plain, limited);
      OfferPlain();
    }
    if (days_ && closes_ && !plain_.problem->tasks.empty() && !days_best_->empty()) {
      Incumbent& best = open_ ? *days_best_ : *best_;
      const double share = closed_share - plain_share;
      // The shorter the search so far, the more of its gap the rest will close.
      const double gap =
          1 - plain_bounds_.mission / std::max(kRounding, plain_best_->score().mission);
      const double team_days =
          call_.job.teams_per_day() * (plain_best_->score().mission / call_.job.shift);
      const double gain = tuning::kGapClosed * gap * std::min(1.0, tuning::kFewDays / team_days) *
                          std::min(1.0, tuning::kRoughMovesPerTask / (moves * plain_share));
      // The plain mission's regions hardly ever suit the days, but it may need only one.
      Mission start = days_best_->mission();
      if (LastDayOf(*Days().problem, start) > 0)
        start = ShareOutDays(Days().space(), plain_best_->mission(), gain, seed, limited)
                    .value_or(start);
      converged = Search(Days().space(), start, {}, build, open_ ? whole * share : left(share),
                         seed, best, limited);
      if (open_) OfferClosed(*Days().problem, best.mission());
    }
    if (!open_) return converged;
    if (from_closed_) starts.push_back(*std::move(from_closed_));
    std::ranges::stable_sort(starts, {}, [&](const OpenMission& start) {
      return Evaluate(*whole_.problem, MissionOf(whole_.space(), start)).mission;
    });
    return SearchOpen(open_space_.value(), starts, left(closes_ ? 1 - closed_share : 1), seed,
                      *best_, limited);
  }

  PlannerCall& call_;
  const Plan* const rest_;
  SearchWindow window_;
  const bool open_;
  const bool days_;
  const bool closes_;  // Whether closed tours are planned first.
  View plain_;         // Closed tours, with no nights.
  View closed_days_;   // Only with both options.
  View whole_;
  std::optional<OpenSpace> open_space_;
  Bounds plain_bounds_;
  Mission salvaged_;
  std::optional<Incumbent> plain_best_;
  std::optional<Incumbent> days_best_;
  std::optional<OpenMission> from_closed_;
  std::optional<Incumbent> best_;
};

}  // namespace

absl::StatusOr<Plan> PlanDaysAndDrops(PlannerCall& call, const Plan* rest, double default_s) {
  return StagedPlanner(call, rest, default_s).Run();
}

}  // namespace linecover
