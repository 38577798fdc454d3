#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/fault.h"
#include "core/mission/lower_bound.h"
#include "core/model/plan.h"
#include "core/model/problem.h"
#include "core/refine/tuning.h"
#include "core/timeline/mission.h"

namespace linecover {

// What every entry point of the planner does before and after its own work.
struct PlannerCall {
  // Checks the request, and strikes `done` off its job. `context` must outlive the call.
  PlannerCall(std::shared_ptr<const Network> network, const Request& request,
              std::vector<Pass> done, const Context& context,
              NetworkOrigin origin = NetworkOrigin::kMap, Clock::time_point start = Clock::now());

  // Refuses the call if it has faults. Otherwise sets `problem`, in which `keep` are sites,
  // and the base warning, and fails if more is skipped than the request allows.
  absl::Status Prepare(const std::vector<VertexId>& keep = {});

  // Runs `work`, and adds the time that it takes to the plan's timing of that name.
  template <typename Work>
  auto Timed(const char* name, Work work) {
    const Clock::time_point begin = Clock::now();
    auto result = work();
    AddTiming(name, SecondsSince(begin));
    return result;
  }
  // Thread-safe, as is Timed.
  void AddTiming(const char* name, double seconds);

  // Sets `bounds` for covering `tasks`.
  absl::Status Bound(std::span<const TaskId> tasks, BoundCare care = BoundCare::kFull);
  // The same for all tasks, on another thread while this one does `work`.
  absl::Status BoundBeside(absl::FunctionRef<void()> work, BoundCare care = BoundCare::kFull);

  // Schedules and validates a plan for this call's job, which has these bounds. Thread-safe.
  absl::Status Conclude(Plan& own, const Bounds& proven);
  // The same, for a plan that is made on the side, and whose time is not the call's.
  absl::Status ConcludeAside(Plan& own, const Bounds& proven) const;

  // Lists the plan's skipped edges, and concludes it.
  absl::StatusOr<Plan> Finish(Stage stage) { return Finish(stage, bounds); }
  absl::StatusOr<Plan> Finish(Stage stage, const Bounds& proven);

  Tuning tuning() const { return context.tuning != nullptr ? *context.tuning : Tuning(); }

  const Context& context;
  const Clock::time_point start;
  std::vector<Fault> faults;
  Job job;
  const bool has_routes;  // Whether the request has any to keep.
  Distance required;      // The length to cover, with what is done.

  std::shared_ptr<Problem> problem;  // Other calls may share it, if it is one that none changes.
  bool has_given_regions = false;    // Only those may leave out edges that could be covered.
  const Plan* followed = nullptr;    // In a re-plan, the rest of the old one.
  const Plan* kept = nullptr;        // Whose robots are to keep their work: all of that, or routes.
  Bounds bounds;
  Plan plan;
  std::function<void(Plan&)> amend;  // What a concluded plan needs before it goes out, if set.
  std::mutex timings_mutex;
};

// FAILED_PRECONDITION for scored routes that no fleet could follow.
absl::Status RequireSound(const Plan& plan);

std::vector<TaskId> AllTasks(const Problem& problem);

}  // namespace linecover
