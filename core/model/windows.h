#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "core/graph/opening_hours.h"
#include "core/model/calendar.h"

namespace linecover {

// In seconds that really pass from the start of the mission, nights included.
struct TimeSpan {
  double opens_s = 0;
  double closes_s = 0;
};

// The windows that a job obeys.
struct Windows {
  struct Hours {
    std::string text;
    std::vector<WeeklySpan> spans;
  };

  std::vector<Hours> hours = {{}};  // Each once. The first is for passes that have none.
  std::optional<Calendar> calendar;
  double horizon_s = std::numeric_limits<double>::infinity();

  bool empty() const { return hours.size() == 1; }
  // When a day of the mission starts, as a TimeSpan counts.
  double StartOfDay(int day) const;
  // Those of one of `hours` that open before `end_s` and the horizon, by when they open.
  std::vector<TimeSpan> SpansOf(int window, double end_s) const;
  // Whether two of `hours` are ever open at once.
  bool Overlap(int a, int b) const;
};

}  // namespace linecover
