#pragma once

#include <optional>
#include <utility>

#include "core/model/calendar.h"

namespace linecover {

// Reads the times of tracks on a plan's clocks.
class TrackClock {
 public:
  TrackClock(std::optional<Calendar> calendar, std::optional<double> shift_s, double shift_used_s)
      : calendar_(std::move(calendar)), shift_s_(shift_s), shift_used_s_(shift_used_s) {}
  explicit TrackClock(const Plan& plan)
      : TrackClock(Calendar::Of(plan), plan.request.fleet.shift_s, plan.shift_used_s) {}

  const std::optional<Calendar>& calendar() const { return calendar_; }

  // The day, from 0, and the seconds from its start. Nothing for a track without times, and for
  // clock times if the plan has no start time.
  std::optional<std::pair<int, double>> DayOf(const Track& track, double time_s) const;
  // Likewise. What is after the end of a shift counts as at its end.
  std::optional<double> OnMission(const Track& track, double time_s) const;
  std::optional<absl::Time> OnClock(const Track& track, double time_s) const;

 private:
  double StartOf(int day) const { return day > 0 ? day * shift_s_.value_or(0) - shift_used_s_ : 0; }

  std::optional<Calendar> calendar_;
  std::optional<double> shift_s_;
  double shift_used_s_;
};

}  // namespace linecover
