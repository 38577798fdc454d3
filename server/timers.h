#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <thread>
#include <utility>

#include "core/base/context.h"

namespace linecover {

// Runs quick tasks later, on a thread of its own. Those that are not due at its end are dropped.
class Timers {
 public:
  void After(Clock::duration delay, std::function<void()> task) {
    const std::lock_guard lock(mutex_);
    tasks_.emplace(Clock::now() + delay, std::move(task));
    changed_.notify_one();
  }

 private:
  void Run(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (changed_.wait(lock, stop, [&] { return !tasks_.empty(); }) && !stop.stop_requested()) {
      const Clock::time_point due = tasks_.begin()->first;
      if (Clock::now() < due) {
        changed_.wait_until(lock, stop, due, [&] { return tasks_.begin()->first < due; });
        continue;
      }
      std::function<void()> task = std::move(tasks_.extract(tasks_.begin()).mapped());
      lock.unlock();
      std::exchange(task, nullptr)();
      lock.lock();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::multimap<Clock::time_point, std::function<void()>> tasks_;
  std::jthread thread_{[this](const std::stop_token& stop) { Run(stop); }};
};

}  // namespace linecover
