#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <string>

#include "server/load/admission.h"
#include "server/search/search_process.h"
#include "server/store/cache.h"
#include "server/thread_pool.h"

namespace linecover {

// Runs each search in a process of its own, so that a crash ends only that search, and shares the
// cores among them. A process that is idle waits for the next search on its network, for as long as
// the cache has spare room for what it holds. Safe to share between threads.
class Searches {
 public:
  struct Usage {
    int processes = 0;
    uint64_t crashes = 0;
    size_t resident_bytes = 0;
    double cpu_s = 0;  // Of all that there have been.
  };

  // Without `in_processes`, a search runs on its caller's threads.
  Searches(bool in_processes, Cache& cache, const ThreadPool& brief_lane)
      : in_processes_(in_processes), cache_(cache), brief_lane_(brief_lane) {}

  // A search of the brief lane that proves to be long is broken off once its place is wanted:
  // see IsOverrun.
  absl::StatusOr<Planned> Run(const Planning& planning, const std::string& tenant, Lane lane,
                              const Context& context);
  // A call has started. Searches that are less urgent, or that have had their first moments, give
  // way to it.
  void NoteStart(Lane lane) { last_start_[static_cast<size_t>(lane)] = Clock::now(); }

  Usage usage() const;

 private:
  struct Slot {
    std::string cache_key;
    std::weak_ptr<SearchProcess> process;  // The cache owns one that is idle.
    std::string network_key = {};
    bool idle = false;
  };
  struct Taken {
    std::shared_ptr<SearchProcess> process;
    bool has_network = false;
  };

  absl::StatusOr<Taken> Take(const std::string& network_key, size_t most_idle);
  void GiveBack(const std::shared_ptr<SearchProcess>& process, const std::string& network_key);
  SearchProcess::Pace PaceOf(Lane lane, int threads, Clock::time_point start, double cpu_s) const;

  const bool in_processes_;
  Cache& cache_;
  const ThreadPool& brief_lane_;
  std::array<std::atomic<int>, kLanes.size()> running_ = {};
  std::array<std::atomic<Clock::time_point>, kLanes.size()> last_start_ = {};
  std::atomic<uint64_t> crashes_ = 0;
  std::atomic<double> cpu_s_ = 0;
  mutable std::mutex mutex_;
  std::list<Slot> slots_;  // The one that was used last is first.
};

// Whether a search was broken off, and is to run again in the long lane.
bool IsOverrun(const absl::Status& status);

}  // namespace linecover
