#include "core/mission/search_window.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "core/mission/route_bound.h"
#include "core/mission/trace.h"
#include "core/mission/trace_routes.h"
#include "core/refine/reroute.h"

namespace linecover {
namespace {

constexpr auto kReportInterval = std::chrono::milliseconds(100);
// Tracing, smoothing and checking a plan take about this long for each edge.
constexpr auto kFinishPerEdge = std::chrono::nanoseconds(1000);
// Where turns matter, each team has searches of its own for its drives.
constexpr auto kDrivesPerSite = std::chrono::nanoseconds(60);
// The reply has to travel as well, and a late one is lost, so a deadline gets a wider margin.
constexpr auto kReplyTime = std::chrono::milliseconds(60);
// However much earlier attempts have spent, this share of the time limit is left.
constexpr double kLeastResumed = 0.1;

Clock::duration FinishTime(const Problem& problem) {
  const int64_t searches = problem.transport_nodes.empty() ? 0 : problem.job.teams_per_day();
  return kFinishPerEdge * problem.job.network->edge_count() +
         kDrivesPerSite * searches * problem.site_count();
}

// An estimate, where covering weighs more or less than its length.
double TourMetres(const Problem& problem, const Score& score) {
  Weight travel = score.travel;
  Distance length;
  for (const Task& task : problem.tasks) {
    travel -= task.work;
    length += problem.links[task.link].length;
  }
  return ToMetres(length.count() + std::max(Weight(), travel).count());
}

}  // namespace

SearchWindow::SearchWindow(PlannerCall& call, double default_s)
    : call_(call),
      best_so_far_(call.context.best_so_far),
      limit_s_(call.job.options.time_limit_s),
      reserve_(FinishTime(*call.problem)),
      on_cancel_(call.context.cancel, [this] { stop_.request_stop(); }),
      on_wrap_up_(call.context.wrap_up, [this] { stop_.request_stop(); }) {
  if (!limit_s_ && !call.job.options.work_budget) limit_s_ = default_s;
  if (limit_s_ && best_so_far_ != nullptr && !call.job.options.work_budget)
    limit_s_ = std::max(*limit_s_ * kLeastResumed, *limit_s_ - best_so_far_->spent_s());
  context_.executor = call.context.executor;
  context_.memo = call.context.memo;
  context_.cancel = stop_.get_token();
  if (call.context.deadline) context_.deadline = *call.context.deadline - 4 * reserve_ - kReplyTime;
}

SearchWindow::~SearchWindow() {
  if (best_so_far_ != nullptr) best_so_far_->Withdraw();
}

const Plan* SearchWindow::earlier() const {
  if (best_so_far_ == nullptr || call_.job.options.work_budget) return nullptr;
  const Plan* const plan = best_so_far_->earlier();
  // Another release may have contracted the network otherwise.
  const auto is_site = [&](const Region& region) {
    return call_.problem->SiteAt(region.depot) != kNone;
  };
  const bool fits = plan != nullptr &&
                    plan->network->edge_count() == call_.job.network->edge_count() &&
                    std::ranges::all_of(plan->regions, is_site);
  return fits ? plan : nullptr;
}

void SearchWindow::Save(BestSoFar::Maker make) {
  if (best_so_far_ == nullptr) return;
  best_so_far_->Offer([this, make = std::move(make)]() -> std::optional<Plan> {
    std::optional<Plan> plan = make();
    const Plan* const earlier = best_so_far_->earlier();
    if (!plan || (earlier != nullptr && !IsBetter(call_.job, *plan, *earlier))) return {};
    plan->stop_reason = StopReason::kInterrupted;
    if (call_.amend) call_.amend(*plan);
    return plan;
  });
}

Bounds SearchWindow::Trace(Mission mission, const Bounds& known, const Context& context,
                           Plan& plan) const {
  plan.skipped = call_.problem->skipped;
  if (call_.job.routed) {
    TraceRoutes(*call_.problem, mission, context, plan);
    Context endless;
    endless.memo = context.memo;
    return BoundRoutes(*call_.problem, CoveredTasks(*call_.problem, mission), endless)
        .value_or(Bounds());
  }
  if (!call_.job.spreads_work() && !call_.job.drop_and_collect && !call_.job.keeps_routes())
    ShareWithIdleTeams(*call_.problem, mission);

  const bool pulled = call_.job.keeps_routes() || call_.job.options.territory > 0;
  TraceMission(*call_.problem, mission, {pulled, call_.followed}, context, plan);
  return known;
}

Context SearchWindow::Limited() const {
  Context limited = context_;
  if (limit_s_) {
    const auto limit =
        std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(*limit_s_));
    limited.deadline = std::min(call_.start + limit - reserve_,
                                context_.deadline.value_or(Clock::time_point::max()));
  }
  return limited;
}

Allowance SearchWindow::Left() const {
  if (const std::optional<int64_t>& budget = call_.job.options.work_budget) {
    return Allowance::Moves(static_cast<double>(*budget));
  }
  return Allowance::Time(-SecondsSince(Limited().deadline.value_or(Clock::now())));
}

Incumbent SearchWindow::MakeIncumbent(const SearchSpace& space) {
  if (best_so_far_ != nullptr) {
    Plan blank = call_.plan;
    blank.stage = Stage::kComplete;
    blank.first_plan_s = SecondsSince(call_.start);
    blank_ = std::make_shared<const Plan>(std::move(blank));
  }
  return {space, call_.bounds,
          [this](const Mission& mission, const Score& score) { Report(mission, score); }};
}

void SearchWindow::Report(const Mission& mission, const Score& score) {
  const std::lock_guard lock(report_mutex_);
  if (blank_ && (!saved_ || call_.job.goal.Prefers(score, *saved_))) {
    saved_ = score;
    Save([this, mission, blank = blank_, known = call_.bounds]() -> std::optional<Plan> {
      Plan plan = *blank;
      const Bounds bounds = Trace(mission, known, {}, plan);
      if (!call_.ConcludeAside(plan, bounds).ok()) return std::nullopt;
      return plan;
    });
  }
  if (!call_.context.on_progress) return;
  if (reported_ &&
      (!call_.job.goal.Prefers(score, *reported_) || Clock::now() < reported_at_ + kReportInterval))
    return;
  reported_ = score;
  reported_at_ = Clock::now();
  int regions = 0;
  for (const DraftItinerary& itinerary : mission)
    regions += static_cast<int>(itinerary.regions.size()) +
               std::ranges::any_of(itinerary.routes,
                                   [](const DraftRoute& route) { return !route.stops.empty(); });
  call_.context.on_progress({SecondsSince(call_.start), score.mission.count(),
                             TourMetres(*call_.problem, score), call_.bounds.mission.count(),
                             regions});
}

void SearchWindow::WarnOfFirstPlan(Plan& plan) const {
  if (!wanted() || !limit_s_ || plan.first_plan_s <= *limit_s_ ||
      plan.stop_reason != StopReason::kLimit)
    return;
  plan.warnings.push_back(
      absl::StrFormat("the first valid plan took %.2g s, which is over the time limit of %g s, so "
                      "it was not searched",
                      plan.first_plan_s, *limit_s_));
}

absl::StatusOr<Plan> SearchWindow::Finish(const Incumbent& best, bool converged) {
  Plan& plan = call_.plan;
  // Doing next to nothing quickly is not what was asked for.
  const bool empty =
      plan.base_warning || (call_.problem->tasks.empty() && !call_.problem->skipped.empty());
  converged = converged || best.proven();
  plan.stop_reason = best.proven() && !empty  ? StopReason::kOptimal
                     : !wanted()              ? StopReason::kNoSearch
                     : stop_.stop_requested() ? StopReason::kInterrupted
                     : converged              ? StopReason::kConverged
                                              : StopReason::kLimit;
  WarnOfFirstPlan(plan);
  const Clock::time_point begin = Clock::now();
  const Bounds bounds = Trace(best.mission(), call_.bounds, call_.context, plan);
  call_.AddTiming("validate", SecondsSince(begin));
  return call_.Finish(Stage::kComplete, bounds);
}

}  // namespace linecover
