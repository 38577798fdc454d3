#include "server/store/clock.h"

#include <gtest/gtest.h>

namespace linecover {
namespace {

constexpr int64_t kMinuteUs = 60 * kUsPerS;
constexpr int64_t kDayUs = 1440 * kMinuteUs;
constexpr int64_t kNoonUs = 20'000 * kDayUs + kDayUs / 2;

TEST(ClockGuard, FollowsSmallStepsAndKeepsItsOwnTimeThroughAJumpForAnHour) {
  ClockGuard guard(0);
  EXPECT_EQ(guard.Judge(kNoonUs, 0).us, kNoonUs);
  EXPECT_EQ(guard.Judge(kNoonUs + 2 * kMinuteUs, kMinuteUs).us, kNoonUs + 2 * kMinuteUs);
  const auto ahead = [&](int minutes) {
    return guard.Judge(kNoonUs + 8 * kDayUs + minutes * kMinuteUs, minutes * kMinuteUs);
  };
  EXPECT_EQ(ahead(2).us, kNoonUs + 3 * kMinuteUs);
  EXPECT_EQ(ahead(62).us, kNoonUs + 63 * kMinuteUs);
  EXPECT_EQ(ahead(63).us, kNoonUs + 8 * kDayUs + 63 * kMinuteUs);
}

TEST(ClockGuard, IsNotSureAfterALongGapUntilTheClockIsSetRightOrHasStood) {
  ClockGuard mended(kNoonUs);
  ClockGuard rested(kNoonUs);
  for (ClockGuard* guard : {&mended, &rested}) {
    const ClockReading reading = guard->Judge(kNoonUs + 8 * kDayUs, 0);
    EXPECT_EQ(reading.us, kNoonUs + 8 * kDayUs);
    EXPECT_FALSE(reading.sure);
    EXPECT_EQ(guard->sure_us(), kNoonUs);
  }
  const ClockReading reading = mended.Judge(kNoonUs + 5 * kMinuteUs, kMinuteUs);
  EXPECT_EQ(reading.us, kNoonUs + 5 * kMinuteUs);
  EXPECT_TRUE(reading.sure);
  EXPECT_TRUE(rested.Judge(kNoonUs + 8 * kDayUs + 61 * kMinuteUs, 61 * kMinuteUs).sure);
  EXPECT_TRUE(ClockGuard(kNoonUs).Judge(kNoonUs + kDayUs, 0).sure);
}

TEST(ClockGuard, GoesOnFromItsLastTimeIfTheClockStartsBehindIt) {
  ClockGuard guard(kNoonUs);
  EXPECT_EQ(guard.Judge(0, 0).us, kNoonUs);
  EXPECT_EQ(guard.Judge(kMinuteUs, kMinuteUs).us, kNoonUs + kMinuteUs);
}

}  // namespace
}  // namespace linecover
