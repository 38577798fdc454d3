#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "core/base/context.h"

namespace linecover {

// A fixed number of workers that run both whole calls and the jobs into which those split.
class ThreadPool final : public Executor {
 public:
  explicit ThreadPool(int threads);
  // Runs what is queued, then joins the workers.
  ~ThreadPool() override;

  // Queues `task`, which must not throw, and returns at once.
  void Submit(std::function<void()> task);

  int concurrency() const override { return static_cast<int>(workers_.size()); }

  // The calling thread takes jobs too and idle workers join it, so nested calls cannot deadlock,
  // and no more than concurrency() threads share the jobs. Rethrows the first exception of a job.
  void ParallelFor(int count, absl::FunctionRef<void(int)> job) override;

  // Submitted tasks that have not started.
  int queued() const;
  int busy() const;

 private:
  struct Batch;

  void Work();
  Batch* OpenBatch() const;
  static void Drain(Batch& batch, std::unique_lock<std::mutex>& lock);

  mutable std::mutex mutex_;
  std::condition_variable work_arrived_;
  std::condition_variable helper_left_;
  std::deque<std::function<void()>> tasks_;
  std::vector<Batch*> batches_;
  int busy_ = 0;
  bool closing_ = false;
  std::vector<std::thread> workers_;
};

}  // namespace linecover
