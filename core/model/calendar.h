#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/base/fault.h"
#include "core/graph/opening_hours.h"
#include "core/model/plan.h"

namespace linecover {

// The dates on which a fleet's days may start.
struct WorkingDays {
  static WorkingDays Read(const Fleet& fleet, std::vector<Fault>& faults);
  // The first of them from `date` on.
  absl::CivilDay From(absl::CivilDay date) const;

  Weekdays weekdays = kEveryDay;
  std::set<absl::CivilDay> off;
};

// Turns a plan's seconds into clock times. Each working day starts at the same time on the local
// clock, on the next working date that its shift leaves free.
class Calendar {
 public:
  // From a fleet's `start_time`, which comes `shift_used_s` into its day. INVALID_ARGUMENT says
  // what is wrong with that.
  static absl::StatusOr<Calendar> Read(const Fleet& fleet, double shift_used_s = 0);
  // Nothing if the plan has no start time, or no timeline yet.
  static std::optional<Calendar> Of(const Plan& plan);

  // For a fresh plan: moves its start to the first working date.
  void StartAtWork();
  void set_shift_used_s(double seconds) { shift_used_s_ = seconds; }

  // `day` counts from 0, and `seconds` as a plan's times on that day do.
  absl::Time At(int day, double seconds) const;
  // As RFC 3339 with the local offset, to the second.
  std::string Local(int day, double seconds) const;
  // The `start_time` of a re-plan at this time on the mission's clock.
  std::string StartTimeAfter(double elapsed_s) const;

  const absl::TimeZone& zone() const { return zone_; }
  const std::string& zone_name() const { return zone_name_; }  // Empty for a fixed offset.

 private:
  absl::Time start_;
  absl::TimeZone zone_;
  std::string zone_name_;
  std::optional<double> shift_s_;
  double shift_used_s_ = 0;
  WorkingDays working_;
};

// Whether one of `spans` holds all from `start` to `end`, by the local clock's own readings.
bool IsOpenThrough(const std::vector<WeeklySpan>& spans, const absl::TimeZone& zone,
                   absl::Time start, absl::Time end);

// When a complete plan's last team is back, as Calendar::Local has it.
std::string FinishTimeOf(const Plan& plan, const Calendar& calendar);

}  // namespace linecover
