#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/base/memo.h"

namespace linecover {

using Clock = std::chrono::steady_clock;

inline double SecondsSince(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

class BestSoFar;
struct Tuning;

// Runs independent jobs, perhaps concurrently.
class Executor {
 public:
  virtual ~Executor() = default;

  // How many jobs can run at once.
  virtual int concurrency() const = 0;

  // Runs job(0) to job(count - 1) and returns when all have ended. A job may call it again.
  virtual void ParallelFor(int count, absl::FunctionRef<void(int)> job) = 0;
};

// The best valid plan that a call has found so far.
struct Progress {
  double elapsed_s = 0;
  double mission_time_s = 0;
  double total_distance_m = 0;
  double lower_bound_s = 0;
  int region_count = 0;
};

// What a caller lends to one long call. The default runs it on the calling thread, to its end.
struct Context {
  Executor* executor = nullptr;
  // The result is no longer wanted: the call returns CANCELLED.
  std::stop_token cancel;
  // The result is wanted now: the search ends and the call returns its best plan.
  std::stop_token wrap_up;
  // The search ends in time to meet this. A call with no plan by then gets DEADLINE_EXCEEDED.
  std::optional<Clock::time_point> deadline;
  // Called with the first plan and with better ones, never from two threads at once.
  std::function<void(const Progress&)> on_progress;
  // Where a later call on the same network finds what this one worked out.
  Memo* memo = nullptr;
  // Where a search leaves its best plan as it goes, and finds that of an earlier attempt.
  BestSoFar* best_so_far = nullptr;
  // For benchmarks: the search's constants, in place of the usual ones.
  const Tuning* tuning = nullptr;
  // Lets `memo` keep the prepared job and its first mission too. Calls with one memo may share a
  // key only if their networks are the same, and their requests but for the time limit and the work
  // budget.
  std::string job_key = {};

  int concurrency() const { return executor != nullptr ? executor->concurrency() : 1; }

  void ParallelFor(int count, absl::FunctionRef<void(int)> job) const {
    if (executor != nullptr) return executor->ParallelFor(count, job);
    for (int i = 0; i < count; ++i) job(i);
  }

  // Whether the call should give up. Once true, it stays true.
  bool stopped() const { return cancel.stop_requested() || (deadline && Clock::now() > *deadline); }

  // OK, or why the call should give up.
  absl::Status Check() const {
    if (!stopped()) return absl::OkStatus();
    return cancel.stop_requested()
               ? absl::CancelledError("the call was cancelled")
               : absl::DeadlineExceededError("the deadline passed before the work was done");
  }
};

}  // namespace linecover
