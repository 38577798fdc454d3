#include "server/thread_pool.h"

#include <exception>
#include <utility>

namespace linecover {

// One ParallelFor. The pool's mutex guards it.
struct ThreadPool::Batch {
  absl::FunctionRef<void(int)> job;
  int count = 0;
  int next = 0;
  int helpers = 0;
  std::exception_ptr failure = nullptr;
};

ThreadPool::ThreadPool(int threads) {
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

void ThreadPool::Submit(std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  tasks_.push_back(std::move(task));
  work_arrived_.notify_one();
}

void ThreadPool::ParallelFor(int count, absl::FunctionRef<void(int)> job) {
  Batch batch{.job = job, .count = count};
  std::unique_lock lock(mutex_);
  batches_.push_back(&batch);
  if (count > 1) work_arrived_.notify_all();
  Drain(batch, lock);
  std::erase(batches_, &batch);
  helper_left_.wait(lock, [&] { return batch.helpers == 0; });
  if (batch.failure) std::rethrow_exception(batch.failure);
}

int ThreadPool::queued() const {
  const std::lock_guard lock(mutex_);
  return static_cast<int>(tasks_.size());
}

int ThreadPool::busy() const {
  const std::lock_guard lock(mutex_);
  return busy_;
}

ThreadPool::Batch* ThreadPool::OpenBatch() const {
  for (Batch* batch : batches_) {
    if (batch->next < batch->count && batch->helpers + 1 < concurrency()) return batch;
  }
  return nullptr;
}

void ThreadPool::Drain(Batch& batch, std::unique_lock<std::mutex>& lock) {
  while (batch.next < batch.count) {
    const int index = batch.next++;
    lock.unlock();
    std::exception_ptr failure;
    try {
      batch.job(index);
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    if (!batch.failure) batch.failure = failure;
  }
}

void ThreadPool::Work() {
  std::unique_lock lock(mutex_);
  while (true) {
    work_arrived_.wait(lock, [&] { return closing_ || !tasks_.empty() || OpenBatch() != nullptr; });
    // A waiting call comes before helping a running one, which makes progress on its own thread.
    if (!tasks_.empty()) {
      std::function<void()> task = std::move(tasks_.front());
      tasks_.pop_front();
      ++busy_;
      lock.unlock();
      std::exchange(task, nullptr)();
      lock.lock();
    } else if (Batch* batch = OpenBatch()) {
      ++busy_;
      ++batch->helpers;
      Drain(*batch, lock);
      --batch->helpers;
      helper_left_.notify_all();
    } else {
      return;
    }
    --busy_;
  }
}

}  // namespace linecover
