#pragma once

// The store's time, by which plans expire and leases run out. All replicas take it from their
// archive, so it does not matter what their own machines' clocks say.

#include <chrono>
#include <cstdint>
#include <optional>

namespace linecover {

inline constexpr int64_t kUsPerS = 1'000'000;

// Since 1970. It is the machine's time at the start, and runs steadily from each SetClock.
int64_t NowUs();
inline int64_t NowS() { return NowUs() / kUsPerS; }

// The archive's clock read `us` at some moment of the last `round_trip`.
void SetClock(int64_t us, std::chrono::microseconds round_trip);

// The machine's own time since 1970, and a time that nobody can set.
int64_t SystemUs();
int64_t UptimeUs();

struct ClockReading {
  int64_t us = 0;
  bool sure = true;  // If not, nothing may be removed for its age.
};

// Doubts a clock that jumps, for an hour. Through a jump of over a minute it keeps its own time. At
// the start it cannot tell a jump ahead from a long rest, so after a day's gap it is only not sure.
class ClockGuard {
 public:
  // With the last time that an earlier guard was sure of, or zero.
  explicit ClockGuard(int64_t sure_us) : sure_us_(sure_us) {}

  ClockReading Judge(int64_t seen_us, int64_t uptime_us);
  int64_t sure_us() const { return sure_us_; }

 private:
  int64_t sure_us_;
  std::optional<int64_t> sure_at_;  // The uptime at which that time held.
  std::optional<int64_t> doubted_at_;
};

}  // namespace linecover
