#include "server/store/clock.h"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <ctime>

namespace linecover {
namespace {

constexpr int64_t kLargestStepUs = 60 * kUsPerS;
constexpr int64_t kLongestRestUs = 86'400 * kUsPerS;
constexpr int64_t kDoubtUs = 3600 * kUsPerS;

int64_t ReadUs(clockid_t clock) {
  timespec time = {};
  clock_gettime(clock, &time);
  return time.tv_sec * kUsPerS + time.tv_nsec / 1000;
}

std::atomic<int64_t>& OffsetUs() {
  static std::atomic<int64_t> offset = SystemUs() - UptimeUs();
  return offset;
}

}  // namespace

int64_t SystemUs() { return ReadUs(CLOCK_REALTIME); }

// Unlike the steady clock, this one counts the time that a machine sleeps.
int64_t UptimeUs() { return ReadUs(CLOCK_BOOTTIME); }

int64_t NowUs() { return OffsetUs() + UptimeUs(); }

// It moves only as far as the reading proves it wrong, so a slow answer does not disturb it.
void SetClock(int64_t us, std::chrono::microseconds round_trip) {
  const int64_t least = us - UptimeUs();
  OffsetUs() = std::clamp<int64_t>(OffsetUs(), least, least + round_trip.count());
}

ClockReading ClockGuard::Judge(int64_t seen_us, int64_t uptime_us) {
  if (!sure_at_ && seen_us < sure_us_) sure_at_ = uptime_us;  // No rest turns a clock back.
  if (sure_at_) sure_us_ += uptime_us - *sure_at_;
  const bool likely = sure_at_ ? std::abs(seen_us - sure_us_) <= kLargestStepUs
                               : sure_us_ == 0 || seen_us - sure_us_ <= kLongestRestUs;
  if (likely || uptime_us - doubted_at_.value_or(uptime_us) > kDoubtUs) {
    doubted_at_.reset();
    sure_us_ = seen_us;
  } else {
    doubted_at_ = doubted_at_.value_or(uptime_us);
    if (!sure_at_) return {seen_us, false};
  }
  sure_at_ = uptime_us;
  return {sure_us_, true};
}

}  // namespace linecover
