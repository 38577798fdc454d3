#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <stop_token>
#include <string>
#include <thread>
#include <vector>

#include "core/base/context.h"

namespace linecover {

// Runs up to `threads` tasks at once, and lends the places that they leave free to the jobs into
// which they split. A task never waits for a borrowed place: it starts beside the borrower, who
// leaves when its job ends.
class ThreadPool final : public Executor {
 public:
  // With `guests`, an owner that runs nothing starts a task at once, in one of as many places
  // again.
  explicit ThreadPool(int threads, bool guests = false);
  // Runs what is queued, then joins the workers.
  ~ThreadPool() override;

  // Queues `task`, which must not throw. Once `stop` is requested the task must be quick, for it
  // may then be run out of turn, by this call or by FlushStopped. An owner's tasks start in their
  // order. Among owners, the one that runs fewest goes first, and then the one that has waited
  // longest.
  void Submit(std::function<void()> task, std::stop_token stop = {}, const std::string& owner = "");
  // Runs the queued tasks whose stop has been requested, here and now.
  void FlushStopped();

  int concurrency() const override { return threads_; }
  // Lends a place to jobs only while fewer than `share` are taken.
  void SetShare(int share);

  // The calling thread takes jobs too and idle workers join it, so nested calls cannot deadlock,
  // and no more than concurrency() threads share the jobs. Rethrows the first exception of a job.
  void ParallelFor(int count, absl::FunctionRef<void(int)> job) override;

  // Submitted tasks that have not started.
  int queued() const;
  int busy() const;

 private:
  struct Batch;
  struct Task {
    std::function<void()> run;
    std::stop_token stop;
  };

  struct Owner {
    std::deque<Task> tasks;
    int running = 0;
    uint64_t last_turn = 0;
  };

  void Work();
  void RunTask(std::unique_lock<std::mutex>& lock);
  bool CanStartTask() const;
  Batch* OpenBatch() const;
  void Help(Batch& batch, std::unique_lock<std::mutex>& lock);
  static void RunJob(Batch& batch, std::unique_lock<std::mutex>& lock);

  const int threads_;
  const int most_tasks_;
  mutable std::mutex mutex_;
  std::condition_variable work_arrived_;
  std::condition_variable helper_left_;
  std::map<std::string, Owner> owners_;
  int share_;
  int queued_ = 0;
  uint64_t turns_ = 0;
  std::vector<Batch*> batches_;
  int running_ = 0;  // Tasks.
  int helping_ = 0;  // Workers at the jobs of others.
  bool closing_ = false;
  std::vector<std::thread> workers_;
};

}  // namespace linecover
