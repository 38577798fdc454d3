#include "core/mission/by_priority.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/mission/days_and_drops.h"
#include "core/mission/handover.h"
#include "core/mission/refined.h"
#include "core/mission/search_window.h"
#include "core/mission/side_work.h"
#include "core/refine/tuning.h"
#include "core/replan/salvage.h"

namespace linecover {
namespace {

// The priorities up to `level`, and this much other work beside them.
struct Phase {
  int level = 0;
  Seconds due = kNever;
  Distance filling = {};
};

// Less is better, in order.
std::vector<double> Lateness(const Plan& plan) {
  const std::vector<PriorityResult>& results = plan.metrics.priorities;
  const bool any_due = std::ranges::any_of(
      results, [](const PriorityResult& each) { return each.due_s.has_value(); });
  std::vector<double> lateness;
  for (const PriorityResult& result : results) {
    if (result.priority == 0 || (any_due && !result.due_s)) continue;
    lateness.push_back(std::round(1e3 * std::max(0.0, result.done_s() - result.due_s.value_or(0))));
  }
  return lateness;
}

class PriorityPlanner {
 public:
  PriorityPlanner(PlannerCall& call, const Plan* rest, double default_s)
      : call_(call),
        rest_(rest),
        levels_(call.job.priorities.levels),
        window_(call, default_s),
        context_(call.context) {
    context_.on_progress = {};
  }

  absl::StatusOr<Plan> Run() && {
    RETURN_IF_ERROR(call_.Bound(AllTasks(*call_.problem)));
    const std::vector<Phase> all = {{LastLevel()}};
    std::vector<Phase> phases = Phases();
    const Allowance none = Allowance::Moves(0);
    // One-way roads can lead a team, on its way to one priority, to where it cannot reach the rest.
    if (!Try(phases, none).ok()) {
      call_.plan.warnings.emplace_back(
          "to cover the priorities in order would leave edges uncovered, so they were planned "
          "together");
      RETURN_IF_ERROR(Try(phases = all, none));
    }
    call_.plan.first_plan_s = SecondsSince(call_.start);
    if (window_.wanted()) Improve(phases);
    if (call_.context.cancel.stop_requested()) return call_.context.Check();

    Plan plan = std::move(best_).value();
    plan.first_plan_s = call_.plan.first_plan_s;
    plan.timings = call_.plan.timings;
    if (window_.wanted())
      plan.stop_reason = window_.context().stopped() ? StopReason::kInterrupted : last_reason_;
    window_.WarnOfFirstPlan(plan);
    return plan;
  }

 private:
  int LastLevel() const { return static_cast<int>(levels_.size()) - 1; }

  std::vector<Phase> Phases() const {
    const bool any_due =
        std::ranges::any_of(levels_, [](const auto& level) { return level.due.has_value(); });
    std::vector<Phase> phases = {{LastLevel()}};
    for (int level = LastLevel() - 1; level >= 0; --level) {
      const Seconds due = levels_[level].due.value_or(kNever);
      if (!any_due || due < phases.front().due) phases.insert(phases.begin(), {level, due});
    }
    return phases;
  }

  void Improve(std::vector<Phase> phases) {
    const Allowance whole = window_.Left();
    const auto left = [&](double share) { return whole.timed() ? window_.Left() : whole * share; };
    if (phases[0].due == kNever ||
        !std::ranges::all_of(Lateness(best_.value()), [](double late) { return late == 0; })) {
      Try(phases, whole).IgnoreError();
      return;
    }
    const Plan strict = best_.value();
    const std::vector<Phase> all = {{LastLevel()}};
    Try(all, whole * tuning::kUnorderedShare).IgnoreError();
    // Only a plan that is on time can have replaced one that is.
    if (best_phases_ == 1) {
      Try(all, left(1 - tuning::kUnorderedShare)).IgnoreError();
      return;
    }
    const double rate = static_cast<double>(strict.metrics.cover_distance) /
                        std::max(1e-9, strict.metrics.mission_time_s);
    for (Phase& phase : phases) {
      if (phase.due == kNever) continue;
      double done_s = 0;
      for (const PriorityResult& result : strict.metrics.priorities) {
        if (result.priority > 0 && result.priority <= levels_[phase.level].priority)
          done_s = std::max(done_s, result.done_s());
      }
      phase.filling = Distance(
          std::llround(std::min(1e15, tuning::kFilledShare * rate * (phase.due.count() - done_s))));
    }
    const double share = (1 - tuning::kUnorderedShare) / 2;
    Try(phases, whole * share).IgnoreError();
    // The second try has less other work if the first was late, and else more.
    const bool late = last_late_;
    for (Phase& phase : phases)
      phase.filling = late ? phase.filling / 2 : phase.filling + phase.filling / 8;
    Try(phases, left(share)).IgnoreError();
  }

  std::vector<EdgeRole> RolesOf(const Phase& phase, const std::vector<EdgeRole>& needs) const {
    if (phase.level == LastLevel()) return needs;
    const Problem& problem = *call_.problem;
    std::vector<EdgeRole> roles = needs;
    IdVector<LinkId, Urgency> urgencies(problem.links.size(), Urgency::kNone);
    for (const LinkId id : problem.links.ids()) {
      for (const Leg& leg : problem.links[id].legs) {
        if (needs[leg.edge].need == Need::kNothing) continue;
        const bool later = call_.job.priorities.of_edge[leg.edge] > phase.level;
        if (later) roles[leg.edge].need = Need::kNothing;
        if (urgencies[id] != Urgency::kNow) urgencies[id] = later ? Urgency::kLater : Urgency::kNow;
      }
    }
    const auto add = [&](const std::vector<LinkId>& links) {
      for (const LinkId id : links) {
        for (const Leg& leg : problem.links[id].legs) roles[leg.edge] = needs[leg.edge];
      }
    };
    add(CheapSideWork(problem, urgencies));
    add(WorkNearBase(problem, urgencies, phase.filling));
    return roles;
  }

  double WorkIn(const std::vector<EdgeRole>& roles) const {
    double work = 0;
    for (EdgeId edge = 0; edge < std::ssize(roles); ++edge) {
      if (roles[edge].need != Need::kNothing)
        work += static_cast<double>(call_.job.network->edge(edge).length) + 1;
    }
    return work;
  }

  absl::StatusOr<Plan> PlanPhase(Job job, bool first, bool last, Allowance allowance) {
    job.options.time_limit_s.reset();
    job.options.work_budget.reset();
    if (allowance.timed()) {
      job.options.time_limit_s = allowance.seconds();
    } else {
      job.options.work_budget = std::llround(allowance.moves());
    }
    if (!first) job.options.region_count.reset();
    // So it stays where it can go on from.
    for (TeamSpec& team : job.teams) team.returns = team.returns || !last;
    PlannerCall part(call_, std::move(job), context_);
    Plan nothing;
    nothing.teams.resize(part.job.teams.size());
    const Plan* rest = first ? rest_ : &nothing;
    RETURN_IF_ERROR(
        part.Prepare(rest != nullptr ? SalvageVertices(*rest) : std::vector<VertexId>()));
    ASSIGN_OR_RETURN(Plan plan,
                     rest != nullptr ? PlanDaysAndDrops(part, rest, 0) : PlanRefined(part));
    for (const Timing& timing : plan.timings)
      call_.AddTiming(timing.name.c_str(), timing.duration_s);
    return plan;
  }

  absl::StatusOr<Plan> PlanPhases(const std::vector<Phase>& phases, Allowance allowance) {
    const Problem& problem = *call_.problem;
    Job job = call_.job;
    job.priorities = {};
    for (int team = 0; team < problem.team_count(); ++team) {
      const TeamSites& sites = problem.team_sites[team];
      job.teams[team].base = problem.vertices[sites.base];
      if (sites.finish != kNone) job.teams[team].finish = problem.vertices[sites.finish];
    }
    std::vector<EdgeRole> needs = job.roles;
    for (const SkippedEdge& skipped : problem.skipped) needs[skipped.edge].need = Need::kNothing;

    Plan plan = call_.plan;
    Meter meter(allowance);
    for (const Phase& phase : phases) {
      job.roles = RolesOf(phase, needs);
      const double work = WorkIn(job.roles);
      const double all = WorkIn(needs);
      const bool last = work == all;
      if (work == 0 && !last) continue;
      const Allowance own = meter.Left() * (last ? 1
                                                 : std::clamp(tuning::kPhaseWeight * work / all,
                                                              tuning::kLeastPhaseShare,
                                                              1 - 2 * tuning::kLeastPhaseShare));
      meter.Add(std::llround(own.moves()));
      ASSIGN_OR_RETURN(Plan part, PlanPhase(job, plan.teams.empty(), last, own));
      plan.stop_reason = part.stop_reason == StopReason::kOptimal && phases.size() > 1
                             ? StopReason::kConverged
                             : part.stop_reason;
      if (last && !part.skipped.empty())
        return absl::FailedPreconditionError("some edges are left out");
      if (!last) {
        HandOver(!job.drop_and_collect, part, job);
        CoverInPassing(job, part, needs);
      }
      Continue(plan, std::move(part));
      if (last) break;
    }
    plan.skipped = problem.skipped;
    RETURN_IF_ERROR(call_.Conclude(plan, call_.bounds));
    return plan;
  }

  // Plans those phases, and keeps the result if it is the best.
  absl::Status Try(const std::vector<Phase>& phases, Allowance allowance) {
    if (best_ && window_.context().stopped()) return absl::OkStatus();
    ASSIGN_OR_RETURN(Plan plan, PlanPhases(phases, allowance));
    last_reason_ = plan.stop_reason;
    last_late_ = std::ranges::any_of(plan.metrics.priorities, &PriorityResult::missed);
    if (best_ && !IsBetter(call_.job.goal, plan, *best_)) return absl::OkStatus();
    window_.Save([plan] { return plan; });
    if (call_.context.on_progress) {
      call_.context.on_progress({SecondsSince(call_.start), plan.metrics.mission_time_s,
                                 ToMetres(plan.metrics.total_distance), plan.metrics.lower_bound_s,
                                 static_cast<int>(plan.regions.size())});
    }
    best_ = std::move(plan);
    best_phases_ = phases.size();
    return absl::OkStatus();
  }

  PlannerCall& call_;
  const Plan* const rest_;
  const std::vector<Priorities::Level>& levels_;
  SearchWindow window_;
  Context context_;  // Of the phases, none of which is a whole plan to tell of.
  std::optional<Plan> best_;
  size_t best_phases_ = 0;
  StopReason last_reason_ = StopReason::kLimit;
  bool last_late_ = false;
};

}  // namespace

absl::StatusOr<Plan> PlanByPriority(PlannerCall& call, const Plan* rest, double default_s) {
  return PriorityPlanner(call, rest, default_s).Run();
}

bool KeepsPriorities(const Plan& a, const Plan& b) { return Lateness(a) <= Lateness(b); }

}  // namespace linecover
