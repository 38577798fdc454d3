#include "core/model/calendar.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <optional>
#include <string>

namespace linecover {
namespace {

using testing::HasSubstr;

constexpr double kHourS = 3600;

absl::StatusOr<Calendar> CalendarFrom(const std::string& start, std::optional<double> shift_s = {},
                                      double used_s = 0) {
  Fleet fleet;
  fleet.start_time = start;
  fleet.shift_s = shift_s;
  return Calendar::Read(fleet, used_s);
}

TEST(Calendar, KeepsAnOffsetAcrossMidnightAndTheYear) {
  EXPECT_EQ(CalendarFrom("2027-12-31T23:00-03:30")->Local(0, 2 * kHourS + 0.6),
            "2028-01-01T01:00:01-03:30");
  EXPECT_EQ(CalendarFrom("2027-01-04T06:00:00Z")->Local(0, 0), "2027-01-04T06:00:00+00:00");
}

TEST(Calendar, FollowsAZonesClocksWhenTheyChange) {
  const Calendar spring = *CalendarFrom("2027-03-28T01:30[Europe/Copenhagen]");
  EXPECT_EQ(spring.Local(0, kHourS), "2027-03-28T03:30:00+02:00");
  const Calendar autumn = *CalendarFrom("2027-10-31T02:30+02:00[Europe/Copenhagen]");
  EXPECT_EQ(autumn.Local(0, kHourS), "2027-10-31T02:30:00+01:00");
  EXPECT_EQ(CalendarFrom("2027-07-01T04:00Z[Europe/Copenhagen]")->Local(0, 0),
            "2027-07-01T06:00:00+02:00");
}

TEST(Calendar, StartsEachDayAtOneLocalTimeOnceTheLastIsOver) {
  const std::string start = "2027-03-27T06:00[Europe/Copenhagen]";
  EXPECT_EQ(CalendarFrom(start, 8 * kHourS)->Local(1, 60), "2027-03-28T06:01:00+02:00");
  EXPECT_EQ(CalendarFrom(start, 24 * kHourS)->Local(1, 0), "2027-03-28T07:00:00+02:00");
  EXPECT_EQ(CalendarFrom(start, 30 * kHourS)->Local(1, 0), "2027-03-29T06:00:00+02:00");
}

TEST(Calendar, GivesAReplanTheSameDays) {
  const double shift_s = 8 * kHourS;
  const Calendar first = *CalendarFrom("2027-03-26T06:00[Europe/Copenhagen]", shift_s);
  const std::string later = first.StartTimeAfter(shift_s + kHourS);
  EXPECT_EQ(later, "2027-03-27T07:00:00+01:00[Europe/Copenhagen]");
  EXPECT_EQ(CalendarFrom(later, shift_s, kHourS)->At(1, 5), first.At(2, 5));
}

TEST(Calendar, SaysWhatIsWrongWithATime) {
  const auto fault = [](const std::string& start) {
    return std::string(CalendarFrom(start).status().message());
  };
  for (const char* start : {"", "06:00", "2027-01-04", "2027-01-04T06:00", "2027-01-04T25:00Z",
                            "infinite-future", "2027-01-04T06:00Z["}) {
    EXPECT_THAT(fault(start), HasSubstr("must be a date and a time")) << start;
  }
  EXPECT_THAT(fault("2027-01-04T06:00[Europe]"), HasSubstr("no known time zone"));
  EXPECT_THAT(fault("2027-03-28T02:30[Europe/Copenhagen]"), HasSubstr("the clocks skip"));
  EXPECT_THAT(fault("2027-10-31T02:30[Europe/Copenhagen]"), HasSubstr("comes twice"));
  EXPECT_THAT(fault("2027-07-01T06:00+01:00[Europe/Copenhagen]"), HasSubstr("which is +02:00"));
}

}  // namespace
}  // namespace linecover
