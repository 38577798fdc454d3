#include "server/thread_pool.h"

#include <algorithm>
#include <exception>
#include <system_error>
#include <tuple>
#include <utility>

namespace linecover {

// One ParallelFor. The pool's mutex guards it.
struct ThreadPool::Batch {
  absl::FunctionRef<void(int)> job;
  const Batch* parent = nullptr;  // The one whose job made it.
  int count = 0;
  int next = 0;
  int helpers = 0;
  std::exception_ptr failure = nullptr;

  bool StemsFrom(const Batch& other) const {
    return parent != nullptr && (parent == &other || parent->StemsFrom(other));
  }

  static inline thread_local const Batch* current = nullptr;
};

ThreadPool::ThreadPool(int threads, bool guests)
    : threads_(threads), most_tasks_(guests ? 2 * threads : threads), share_(threads) {
  const std::lock_guard lock(mutex_);
  for (int i = 0; i < threads; ++i) workers_.emplace_back([this] { Work(); });
}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  work_arrived_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::Submit(std::function<void()> task, std::stop_token stop,
                        const std::string& owner) {
  std::unique_lock lock(mutex_);
  if (stop.stop_requested()) {
    lock.unlock();
    return task();
  }
  owners_[owner].tasks.push_back({std::move(task), std::move(stop)});
  ++queued_;
  work_arrived_.notify_one();
  // A spare thread only once one is needed, since each faults in memory of its own.
  const int wanted = std::min(running_ + queued_, most_tasks_) + helping_;
  if (closing_ || wanted <= std::ssize(workers_)) return;
  try {
    workers_.emplace_back([this] { Work(); });
  } catch (const std::system_error&) {
    return;  // The task then waits for a borrower to leave.
  }
}

void ThreadPool::FlushStopped() {
  std::vector<Task> stopped;
  std::unique_lock lock(mutex_);
  for (auto& [name, owner] : owners_) {
    for (auto task = owner.tasks.begin(); task != owner.tasks.end();) {
      if (task->stop.stop_requested()) {
        stopped.push_back(std::move(*task));
        task = owner.tasks.erase(task);
        --queued_;
      } else {
        ++task;
      }
    }
  }
  lock.unlock();
  for (const Task& task : stopped) task.run();
}

void ThreadPool::ParallelFor(int count, absl::FunctionRef<void(int)> job) {
  Batch batch{.job = job, .parent = Batch::current, .count = count};
  std::unique_lock lock(mutex_);
  batches_.push_back(&batch);
  if (count > 1) {
    work_arrived_.notify_all();
    if (batch.parent != nullptr) helper_left_.notify_all();
  }
  while (batch.next < batch.count) RunJob(batch, lock);
  std::erase(batches_, &batch);
  // Meanwhile it helps its helpers.
  while (batch.helpers > 0) {
    const auto inner = std::ranges::find_if(batches_, [&](const Batch* each) {
      return each->next < each->count && each->StemsFrom(batch);
    });
    if (inner == batches_.end()) {
      helper_left_.wait(lock);
    } else {
      Help(**inner, lock);
    }
  }
  if (batch.failure) std::rethrow_exception(batch.failure);
}

void ThreadPool::SetShare(int share) {
  const std::lock_guard lock(mutex_);
  share_ = std::min(share, threads_);
  work_arrived_.notify_all();
}

int ThreadPool::queued() const {
  const std::lock_guard lock(mutex_);
  return queued_;
}

int ThreadPool::busy() const {
  const std::lock_guard lock(mutex_);
  return std::min(running_ + helping_, threads_);
}

bool ThreadPool::CanStartTask() const {
  if (queued_ == 0 || running_ >= most_tasks_) return false;
  return running_ < threads_ || std::ranges::any_of(owners_, [](const auto& each) {
           return each.second.running == 0 && !each.second.tasks.empty();
         });
}

ThreadPool::Batch* ThreadPool::OpenBatch() const {
  if (running_ + helping_ >= share_) return nullptr;
  for (Batch* batch : batches_) {
    if (batch->next < batch->count && batch->helpers + 1 < concurrency()) return batch;
  }
  return nullptr;
}

void ThreadPool::RunJob(Batch& batch, std::unique_lock<std::mutex>& lock) {
  const int index = batch.next++;
  lock.unlock();
  std::exception_ptr failure;
  const Batch* const outer = std::exchange(Batch::current, &batch);
  try {
    batch.job(index);
  } catch (...) {
    failure = std::current_exception();
  }
  Batch::current = outer;
  lock.lock();
  if (!batch.failure) batch.failure = failure;
}

void ThreadPool::Help(Batch& batch, std::unique_lock<std::mutex>& lock) {
  ++batch.helpers;
  RunJob(batch, lock);
  --batch.helpers;
  helper_left_.notify_all();
}

void ThreadPool::RunTask(std::unique_lock<std::mutex>& lock) {
  Owner& owner =
      std::ranges::min_element(owners_, {}, [](const auto& each) {
        return std::tuple(each.second.tasks.empty(), each.second.running, each.second.last_turn);
      })->second;
  std::function<void()> task = std::move(owner.tasks.front().run);
  owner.tasks.pop_front();
  owner.last_turn = ++turns_;
  --queued_;
  ++owner.running;
  ++running_;
  lock.unlock();
  std::exchange(task, nullptr)();
  lock.lock();
  --owner.running;
  --running_;
}

void ThreadPool::Work() {
  std::unique_lock lock(mutex_);
  while (true) {
    work_arrived_.wait(lock, [&] { return closing_ || CanStartTask() || OpenBatch() != nullptr; });
    // A waiting call comes before helping a running one, which makes progress on its own thread.
    if (CanStartTask()) {
      RunTask(lock);
    } else if (Batch* batch = OpenBatch()) {
      ++helping_;
      Help(*batch, lock);
      --helping_;
    } else {
      return;
    }
  }
}

}  // namespace linecover
