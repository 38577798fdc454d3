#include "core/mission/call.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "core/base/remember.h"
#include "core/base/status_macros.h"
#include "core/follow/crossings.h"
#include "core/follow/owners.h"
#include "core/mission/delays.h"
#include "core/mission/given_regions.h"
#include "core/mission/lower_bound.h"
#include "core/mission/skipped_work.h"
#include "core/mission/validate.h"
#include "core/model/calendar.h"
#include "core/timeline/schedule.h"

namespace linecover {
namespace {

// Where the order makes no difference, the search does not say which pass is over which kerb.
void NameKerbs(const Job& job, Plan& plan) {
  if (job.routed || !job.network->has_rules()) return;
  std::vector<EdgeRole> needs = job.roles;
  for (Region& region : plan.regions) {
    for (Tour& tour : region.tours) {
      for (Step& step : tour.steps) {
        const bool covers = step.action == Action::kCover;
        step.kerb =
            covers ? needs[step.edge].Cover(step.backward).value_or(Kerb::kNone) : Kerb::kNone;
      }
    }
  }
}

// With its searches' workspaces, and the network that it keeps alive.
size_t BytesOf(const Problem& problem) {
  constexpr size_t kEdgeBytes = 200;
  constexpr size_t kLinkBytes = 900;
  constexpr size_t kNodeBytes = 400;
  return kEdgeBytes * problem.job.roles.size() + kLinkBytes * problem.links.size() +
         kNodeBytes * problem.robots.node_count();
}

}  // namespace

PlannerCall::PlannerCall(std::shared_ptr<const Network> network, const Request& request,
                         std::vector<Pass> done, const Context& context, NetworkOrigin origin,
                         Clock::time_point start)
    : context(context),
      start(start),
      job(ResolveRequest(std::move(network), request, faults, origin)),
      has_routes(request.scope.keep.has_value()),
      required(RequiredLength(job)) {
  plan.warnings = job.warnings;
  const Scope& scope = request.scope;
  const std::vector<Track> tracks = AllTracks(scope.done_tracks, scope.timed_tracks);
  const MatchedTracks matched =
      MatchTracks(*job.network,
                  {tracks, "scope.done_tracks", scope.track_tolerance_m, "scope.track_tolerance_m"},
                  nullptr, context, faults, plan.warnings);
  std::ranges::copy(Crossings(matched).Done(*job.network), std::back_inserter(done));
  for (const Pass& pass : done) job.roles[pass.edge].Cover(pass.backward, pass.kerb);
  plan.network = job.network;
  plan.request = request;
  plan.request.scope.done_tracks = {};
  plan.request.scope.timed_tracks = {};
  plan.request.scope.keep.reset();
  plan.request.scope.no_fly = job.no_fly;
  // With its offset, which holds even if the rules of its zone change.
  if (absl::StatusOr<Calendar> calendar = Calendar::Read(request.fleet); calendar.ok()) {
    if (origin == NetworkOrigin::kMap) calendar->StartAtWork();
    plan.request.fleet.start_time = calendar->StartTimeAfter(0);
  }
  if (std::isfinite(job.windows.horizon_s)) plan.request.scope.horizon_s = job.windows.horizon_s;
  plan.done = std::move(done);
}

absl::Status PlannerCall::Prepare(const std::vector<VertexId>& keep) {
  RETURN_IF_ERROR(ToStatus(faults));
  const auto prepare = [&]() -> absl::StatusOr<std::shared_ptr<Problem>> {
    return PrepareProblem(job, keep, context);
  };
  // A call adds days and owners to its problem.
  const bool shared = !context.job_key.empty() && keep.empty() && !job.has_shift() &&
                      !job.under_way && !job.routed && !has_routes;
  const auto describe = [&](Digest& digest) { digest.AddText(context.job_key); };
  const auto bytes = [](const auto& made) { return made.ok() ? BytesOf(**made) : 0; };
  ASSIGN_OR_RETURN(problem,
                   shared ? *Remember(context, "problem", describe, prepare, bytes) : prepare());
  plan.base_warning = WarnOfBase(*problem, context);
  plan.timings.clear();  // Whatever came before was preparation too.
  AddTiming("prepare", SecondsSince(start));
  return CheckSkipped(job, problem->skipped, required, plan.base_warning);
}

void PlannerCall::AddTiming(const char* name, double seconds) {
  const std::lock_guard lock(timings_mutex);
  const auto known = std::ranges::find(plan.timings, name, &Timing::name);
  (known != plan.timings.end() ? *known : plan.timings.emplace_back(Timing{name})).duration_s +=
      seconds;
}

absl::Status PlannerCall::Bound(std::span<const TaskId> tasks, BoundCare care) {
  ASSIGN_OR_RETURN(bounds,
                   Timed("bound", [&] { return FindBounds(*problem, tasks, context, care); }));
  return absl::OkStatus();
}

absl::Status PlannerCall::BoundBeside(absl::FunctionRef<void()> work, BoundCare care) {
  absl::Status status;
  context.ParallelFor(2, [&](int job) {
    if (job == 0) return work();
    status = Bound(AllTasks(*problem), care);
  });
  return status;
}

absl::Status PlannerCall::Conclude(Plan& own, const Bounds& proven) {
  return Timed("validate", [&] { return ConcludeAside(own, proven); });
}

absl::Status PlannerCall::ConcludeAside(Plan& own, const Bounds& proven) const {
  own.metrics.lower_bound_s = proven.mission.count();
  own.metrics.distance_lower_bound = proven.distance.count();
  own.shift_used_s = job.shift_used.count();
  std::optional<Job> with_days;
  const Job& whole = job.has_shift() ? with_days.emplace(WithDays(job, own.day_count())) : job;
  NameKerbs(whole, own);
  Schedule(whole, own);
  if (kept != nullptr) MeasureChange(whole, *kept, own);
  WarnOfDelays(whole, own);
  if (job.plans_heights()) WarnOfEncounters(own);
  return ValidatePlan(whole, own);
}

absl::StatusOr<Plan> PlannerCall::Finish(Stage stage, const Bounds& proven) {
  // A deadline that has only just passed is no reason to throw a finished plan away.
  if (context.cancel.stop_requested()) return context.Check();
  plan.stage = stage;
  if (!job.routed)
    plan.skipped = has_given_regions ? LeftOut(*problem, plan.regions) : problem->skipped;
  RETURN_IF_ERROR(CheckSkipped(job, plan.skipped, required, plan.base_warning));
  RETURN_IF_ERROR(Conclude(plan, proven));
  if (plan.first_plan_s == 0) plan.first_plan_s = SecondsSince(start);
  return std::move(plan);
}

absl::Status RequireSound(const Plan& plan) {
  for (const Violation& violation : plan.violations) {
    if (violation.rule == rule::kUncovered) continue;
    return absl::FailedPreconditionError(
        "these routes break a rule, so plan anew with them to keep: " + violation.description);
  }
  return absl::OkStatus();
}

std::vector<TaskId> AllTasks(const Problem& problem) { return problem.tasks.ids().ToVector(); }

}  // namespace linecover
