#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <stop_token>

#include "core/mission/best_so_far.h"
#include "server/handlers/making.h"
#include "server/jobs/lease.h"
#include "server/load/memory_meter.h"

namespace linecover {

// One replica's work on one job, from its record to its end or until it is given back.
class Attempt {
 public:
  struct Result {
    const char* outcome = "";  // "succeeded", "failed", "cancelled", "returned" or "lost".
    absl::Status cause = {};
    std::shared_ptr<const StoredPlan> plan = {};
  };

  Attempt(std::shared_ptr<Lease> lease, Leases& leases, Searches& searches);

  const Lease& lease() const { return *lease_; }

  // Call it once.
  Result Run(MemoryMeter& meter);

  // The rest is for other threads.

  // Saves the best plan, if there is a new one and it is time.
  absl::Status Save();
  // Whether it can be broken off at little loss.
  bool resumable() const { return resumable_; }
  // Ends the search, saves its best plan and gives the job back.
  void Yield() { yield_.request_stop(); }
  // Gives the job back as it was last saved.
  void Abort() { abort_.request_stop(); }

 private:
  absl::StatusOr<Planning> Read();
  absl::StatusOr<StoredPlan> Search(const Planning& planning);
  Result Conclude(absl::StatusOr<StoredPlan> plan);
  Result End(const absl::Status& error);
  Result GiveBack(const absl::Status& cause);

  const std::shared_ptr<Lease> lease_;
  Call call_;
  v1::StartMissionRequest mission_;  // Its request is one of these.
  v1::StartReplanRequest replan_;
  std::stop_source yield_;
  std::stop_source abort_;
  std::atomic<bool> resumable_ = false;
  std::atomic<double> found_s_ = 0;

  std::mutex saving_;  // Guards the rest.
  BestSoFar* best_ = nullptr;
  std::optional<Plan> unsaved_;
  double next_save_s_ = 0;
};

}  // namespace linecover
