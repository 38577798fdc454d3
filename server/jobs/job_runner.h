#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "server/jobs/attempt.h"
#include "server/load/admission.h"
#include "server/thread_pool.h"

namespace linecover {

// Takes jobs from the store's queue whenever the long lane has room. Of the tenants that wait, the
// one that runs fewest jobs goes first, and then the one whose last start is longest ago. Safe to
// share between threads.
class JobRunner {
 public:
  struct Parts {
    SharedStore& shared_store;
    Leases& leases;
    Admission& admission;
    Searches& searches;
    ThreadPool& pool;
  };
  // Told of each attempt, on its thread.
  using Observer = std::function<void(const Lease&, const Attempt::Result&)>;
  // The queue of all replicas, as it was last seen, and what this one runs.
  struct Usage {
    int waiting = 0;
    int leased = 0;
    double oldest_s = 0;
    int running = 0;
  };

  // It uses no part until Dispatch.
  JobRunner(const Parts& parts, Observer observer)
      : parts_(parts), observer_(std::move(observer)) {}

  // Waits until it is woken or some time has passed, and then starts what it can. For one thread.
  absl::Status Dispatch();
  // There may be a job, or room for one.
  void Wake();
  // Saves the best plans that are due.
  absl::Status SaveAll();

  // Takes no more jobs, and has those that run go back to the queue with their best plans.
  void Drain();
  // Waits until they have. After `deadline`, they go back as they were last saved.
  void Await(Clock::time_point deadline);

  Usage usage() const;

 private:
  absl::StatusOr<std::vector<Catalog::Line>> Look();
  bool HasRoom() const;
  // Returns whether that tenant had a job to take.
  absl::StatusOr<bool> Take(const std::string& tenant);
  void Start(const Store& store, const PlanEntry& entry, std::shared_ptr<Admission::Ticket> ticket);
  void MakeRoomFor(const Catalog::Line& line);
  std::vector<std::shared_ptr<Attempt>> Running() const;

  const Parts parts_;
  const Observer observer_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  bool woken_ = true;
  bool draining_ = false;
  Usage usage_;
  std::vector<std::shared_ptr<Attempt>> running_;  // The oldest first.
};

}  // namespace linecover
