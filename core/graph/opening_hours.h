#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace linecover {

// A bit for each day of the week, with Monday's the lowest.
using Weekdays = uint8_t;
inline constexpr Weekdays kEveryDay = 0x7f;

// A time on the local clock that comes again each week.
struct WeeklySpan {
  Weekdays days = kEveryDay;  // On which it opens.
  int opens_s = 0;            // From that day's midnight.
  int closes_s = 0;           // Later than that, and perhaps on the next day.
};

// Such as "Mo-Fr", "tue,thu" or "Saturday". Nothing if it is not understood.
std::optional<Weekdays> ParseWeekdays(absl::string_view text);

// A part of OpenStreetMap's opening hours, such as "Tu 08:00-10:00; Mo-Fr 22:00-06:00". Its rules
// add up. Nothing if it is not understood.
std::optional<std::vector<WeeklySpan>> ParseOpeningHours(absl::string_view text);

inline constexpr char kOpeningHoursExample[] = "\"Tu 08:00-10:00; Mo-Fr 22:00-06:00\"";

}  // namespace linecover
