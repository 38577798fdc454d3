#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <stop_token>

#include "core/mission/best_so_far.h"
#include "core/mission/call.h"
#include "core/refine/allowance.h"
#include "core/refine/incumbent.h"

namespace linecover {

// The part of a call in which it may look for better plans than its first: how long that is, when
// it has to end early, and how the caller hears of progress.
class SearchWindow {
 public:
  // `call` must be prepared. `default_s` is the time limit if the request sets none.
  SearchWindow(PlannerCall& call, double default_s);
  ~SearchWindow();

  bool wanted() const { return limit_s_ != 0 && call_.job.options.work_budget != 0; }

  // Stops when the call is cancelled, told to wrap up, or has only just time left to finish.
  const Context& context() const { return context_; }
  // The same, and also at the time limit.
  Context Limited() const;
  // From now until the time limit or the deadline, or else the work budget.
  Allowance Left() const;

  // An empty incumbent whose gains, and those of its forks, go to the caller. The call must
  // have bounds, which may still rise.
  Incumbent MakeIncumbent(const SearchSpace& space);

  // The plan of an earlier attempt to go on from, or null. A work budget starts over, so that it
  // always gives the same plan.
  const Plan* earlier() const;
  // Leaves a concluded plan for whoever saves the best so far.
  void Save(BestSoFar::Maker make);

  // Says so if the time limit had passed before there was any plan.
  void WarnOfFirstPlan(Plan& plan) const;
  // Traces the best mission into the call's plan and finishes that.
  absl::StatusOr<Plan> Finish(const Incumbent& best, bool converged);

 private:
  void Report(const Mission& mission, const Score& score);
  // Returns the bounds that hold for what it covers, which are those `known` unless it has routes.
  Bounds Trace(Mission mission, const Bounds& known, const Context& context, Plan& plan) const;

  PlannerCall& call_;
  BestSoFar* const best_so_far_;
  std::optional<double> limit_s_;
  Clock::duration reserve_;
  std::stop_source stop_;
  std::stop_callback<std::function<void()>> on_cancel_;
  std::stop_callback<std::function<void()>> on_wrap_up_;
  Context context_;

  std::mutex report_mutex_;
  std::shared_ptr<const Plan> blank_;  // The call's plan before the search.
  std::optional<Score> saved_;
  std::optional<Score> reported_;
  Clock::time_point reported_at_;
};

}  // namespace linecover
