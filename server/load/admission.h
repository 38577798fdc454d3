#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "server/load/memory_meter.h"

namespace linecover {

// Calls wait only behind others of their own lane, and each lane has its own workers.
enum class Lane {
  kLookup,  // Summaries, pages and deletions, and the sizing of every other call.
  kBrief,   // Loading, exports, and plans that should take a few seconds at most.
  kLong,    // The other plans.
  kJob,     // Jobs. They start when the long lane has room, but calls do not wait for them.
};

inline constexpr std::array kLanes = {Lane::kLookup, Lane::kBrief, Lane::kLong, Lane::kJob};

const char* NameOf(Lane lane);

// What a call is expected to need.
struct Estimate {
  Lane lane = Lane::kLookup;
  size_t bytes = 0;  // While it runs.
};

// Decides which calls the server takes on. It admits one if its lane's queue has room, and if
// memory suffices even should the largest admitted calls of every lane all run at once. A full
// queue still takes a tenant that has less than an even share of it. Safe to share between threads.
class Admission {
 public:
  struct LaneLimits {
    int workers = 1;
    int queue = 0;
    bool guests = false;  // As for a ThreadPool.
  };
  struct Limits {
    std::array<LaneLimits, kLanes.size()> lanes;
    size_t bytes = 0;
  };
  struct Usage {
    size_t reserved_bytes = 0;
    size_t budget_bytes = 0;
    uint64_t refused_for_queue = 0;
    uint64_t refused_for_memory = 0;
    uint64_t refused_for_size = 0;  // Even an idle server would have.
  };

  // What one call has been granted, until its destruction. For one thread at a time. A refusal is
  // RESOURCE_EXHAUSTED, with a retry delay unless even an idle server would refuse.
  class Ticket {
   public:
    explicit Ticket(Admission& admission, std::string tenant = "")
        : admission_(admission), tenant_(std::move(tenant)) {}
    Ticket(const Ticket&) = delete;
    ~Ticket();

    // Takes a place in a lane, and gives up any that it had.
    absl::Status Enter(const Estimate& estimate);
    // Marks the end of its wait in the queue.
    void Start() { started_ = Clock::now(); }
    void Leave();
    // Asks to keep `bytes` in all, running or not, as for a request.
    absl::Status Hold(size_t bytes);
    // The same, for memory that it has already, as for a reply.
    void Declare(size_t bytes);

   private:
    Admission& admission_;
    const std::string tenant_;
    std::optional<Estimate> place_;
    std::optional<Clock::time_point> started_;
    size_t held_ = 0;
  };

  explicit Admission(const Limits& limits)
      : limits_(limits), memory_{static_cast<int64_t>(limits.bytes)} {}

  Usage usage() const;
  // Whether long calls and jobs together leave a worker of the long lane free.
  bool HasRoomForJob() const;
  MemoryBudget& memory() { return memory_; }

 private:
  struct LaneState {
    std::multiset<size_t, std::greater<>> claims;  // The bytes of each call.
    std::map<std::string, int> by_tenant;          // How many of those each has, if any.
    double mean_s = 1;                             // Of its recent calls.
  };

  // These need the lock.
  bool HasPlace(Lane lane, const std::string& tenant) const;
  size_t Reserved() const;
  // OK if all that is reserved fits, of which `own_bytes` are the asker's.
  absl::Status CheckMemory(size_t own_bytes, Lane lane);
  absl::Status Busy(const std::string& cause, Lane lane) const;

  const Limits limits_;
  MemoryBudget memory_;
  mutable std::mutex mutex_;
  std::array<LaneState, kLanes.size()> lanes_;
  size_t held_ = 0;
  uint64_t refused_for_queue_ = 0;
  uint64_t refused_for_memory_ = 0;
  uint64_t refused_for_size_ = 0;
};

}  // namespace linecover
