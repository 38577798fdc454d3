#include "core/model/calendar.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/invalid.h"
#include "core/base/status_macros.h"

namespace linecover {
namespace {

constexpr double kSecondsInDay = 86'400;
constexpr size_t kLongestStartTime = 128;

absl::StatusOr<absl::TimeZone> ZoneNamed(const std::string& name) {
  // Abseil would open any path, and keeps every name that it was asked for.
  const bool plain = !name.empty() && absl::ascii_isupper(name[0]) &&
                     !absl::StrContains(name, "//") && std::ranges::all_of(name, [](char c) {
                       return absl::ascii_isalnum(c) || absl::StrContains("/_+-", c);
                     });
  std::error_code ignored;
  absl::TimeZone zone;
  if (plain && std::filesystem::is_regular_file("/usr/share/zoneinfo/" + name, ignored) &&
      absl::LoadTimeZone(name, &zone)) {
    return zone;
  }
  return Invalid("names no known time zone, such as [Europe/Copenhagen]");
}

// As UTC if it has no offset. Seconds may be left out.
std::optional<absl::Time> ParseMoment(const std::string& text, const char* offset_format) {
  for (const std::string clock : {"%H:%M:%E*S", "%H:%M"}) {
    absl::Time time;
    if (absl::ParseTime("%E4Y-%m-%d%ET" + clock + offset_format, text, &time, nullptr) &&
        absl::ascii_isdigit(text[0])) {
      return time;
    }
  }
  return std::nullopt;
}

absl::Time NearestSecond(absl::Time time) {
  return absl::FromUnixSeconds(absl::ToUnixSeconds(time + absl::Milliseconds(500)));
}

}  // namespace

WorkingDays WorkingDays::Read(const Fleet& fleet, std::vector<Fault>& faults) {
  constexpr size_t kMostDaysOff = 1000;
  WorkingDays days;
  const std::optional<Weekdays> weekdays =
      fleet.work_days.empty() ? kEveryDay : ParseWeekdays(fleet.work_days);
  if (!weekdays)
    faults.push_back({"fleet.work_days", "must be days such as mon-fri or mon,wed,sat"});
  days.weekdays = weekdays.value_or(kEveryDay);
  if (fleet.days_off.size() > kMostDaysOff)
    faults.push_back({"fleet.days_off", absl::StrCat("has more than ", kMostDaysOff, " dates")});
  for (size_t i = 0; i < std::min(kMostDaysOff, fleet.days_off.size()); ++i) {
    absl::CivilDay date;
    if (absl::ParseCivilTime(fleet.days_off[i], &date) &&
        absl::FormatCivilTime(date) == fleet.days_off[i]) {
      days.off.insert(date);
    } else {
      faults.push_back(
          {absl::StrCat("fleet.days_off[", i, "]"), "must be a date such as 2027-03-29"});
    }
  }
  return days;
}

absl::CivilDay WorkingDays::From(absl::CivilDay date) const {
  while ((weekdays >> static_cast<int>(absl::GetWeekday(date)) & 1) == 0 || off.contains(date))
    ++date;
  return date;
}

void Calendar::StartAtWork() {
  const absl::CivilSecond wall = absl::ToCivilSecond(start_, zone_);
  const absl::CivilDay date(wall);
  if (const absl::CivilDay first = working_.From(date); first != date)
    start_ = zone_.At(absl::CivilSecond(first) + (wall - absl::CivilSecond(date))).pre;
}

absl::StatusOr<Calendar> Calendar::Read(const Fleet& fleet, double shift_used_s) {
  const absl::Status misshapen = Invalid(
      "must be a date and a time with an offset, a time zone or both, such as "
      "2027-01-04T06:00:00+01:00 or 2027-01-04T06:00[Europe/Copenhagen]");
  std::string text = fleet.start_time;
  if (text.size() > kLongestStartTime) return misshapen;
  Calendar calendar;
  std::vector<Fault> named_elsewhere;
  calendar.working_ = WorkingDays::Read(fleet, named_elsewhere);
  calendar.shift_s_ = fleet.shift_s;
  calendar.shift_used_s_ = shift_used_s;
  if (const size_t open = text.find('['); open != std::string::npos && text.ends_with(']')) {
    calendar.zone_name_ = text.substr(open + 1, text.size() - open - 2);
    ASSIGN_OR_RETURN(calendar.zone_, ZoneNamed(calendar.zone_name_));
    text.resize(open);
  }
  const size_t offset_at = text.find_first_of("+-Zz", sizeof("2027-01-04"));
  const std::optional<absl::Time> wall = ParseMoment(text.substr(0, offset_at), "");
  if (!wall) return misshapen;
  if (offset_at == std::string::npos) {
    if (calendar.zone_name_.empty()) return misshapen;
    const absl::TimeZone::TimeInfo local =
        calendar.zone_.At(absl::ToCivilSecond(*wall, absl::UTCTimeZone()));
    if (local.kind == absl::TimeZone::TimeInfo::SKIPPED)
      return Invalid("is a time that the clocks skip in ", calendar.zone_name_);
    if (local.kind == absl::TimeZone::TimeInfo::REPEATED)
      return Invalid("is a time that comes twice in ", calendar.zone_name_, ": add its offset");
    calendar.start_ = *wall - absl::Seconds(calendar.zone_.At(local.pre).offset);
    return calendar;
  }
  const std::optional<absl::Time> start = ParseMoment(text, "%Ez");
  if (!start) return misshapen;
  calendar.start_ = *start;
  const auto offset_s = static_cast<int>(absl::ToInt64Seconds(*wall - *start));
  if (calendar.zone_name_.empty()) {
    calendar.zone_ = absl::FixedTimeZone(offset_s);
  } else if (absl::ascii_toupper(text.back()) != 'Z' &&
             calendar.zone_.At(*start).offset != offset_s) {
    return Invalid("has another offset than ", calendar.zone_name_, " has then, which is ",
                   absl::FormatTime("%Ez", *start, calendar.zone_));
  }
  return calendar;
}

std::optional<Calendar> Calendar::Of(const Plan& plan) {
  if (plan.stage != Stage::kComplete || plan.request.fleet.start_time.empty()) return std::nullopt;
  Fleet fleet;
  fleet.shift_s = plan.request.fleet.shift_s;
  fleet.work_days = plan.request.fleet.work_days;
  fleet.days_off = plan.request.fleet.days_off;
  fleet.start_time = plan.request.fleet.start_time;
  absl::StatusOr<Calendar> calendar = Read(fleet, plan.shift_used_s);
  if (!calendar.ok()) {
    // The zone's rules have changed since, or this machine lacks them. Its offset still holds.
    fleet.start_time.resize(std::min(fleet.start_time.size(), fleet.start_time.find('[')));
    calendar = Read(fleet, plan.shift_used_s);
  }
  return calendar.ok() ? std::optional(*std::move(calendar)) : std::nullopt;
}

absl::Time Calendar::At(int day, double seconds) const {
  if (day == 0 || !shift_s_) return start_ + absl::Seconds(seconds);
  const absl::Time first = NearestSecond(start_ - absl::Seconds(shift_used_s_));
  const auto dates = static_cast<int64_t>(std::ceil(*shift_s_ / kSecondsInDay));
  const absl::CivilSecond wall = absl::ToCivilSecond(first, zone_);
  const auto start_of = [&](int64_t number) {
    constexpr int64_t kMostCounted = 20'000;  // No plan has more days.
    const absl::CivilDay first_date(wall);
    absl::CivilDay date = first_date;
    const bool gaps = working_.weekdays != kEveryDay || !working_.off.empty();
    for (; gaps && number > 0 && date - first_date < 7 * kMostCounted; --number)
      date = working_.From(date + dates);
    return zone_
        .At(wall + (date + number * dates - first_date) * static_cast<int64_t>(kSecondsInDay))
        .pre;
  };
  // When the clocks go forward, a shift of a whole day is not over by then.
  return std::max({start_of(day), start_of(day - 1) + absl::Seconds(*shift_s_),
                   first + absl::Seconds(day * *shift_s_)}) +
         absl::Seconds(seconds);
}

std::string Calendar::Local(int day, double seconds) const {
  return absl::FormatTime("%E4Y-%m-%dT%H:%M:%S%Ez", NearestSecond(At(day, seconds)), zone_);
}

std::string Calendar::StartTimeAfter(double elapsed_s) const {
  constexpr double kMomentS = 1e-6;
  int day = 0;
  if (shift_s_) {
    day = static_cast<int>(std::min(1e9, (shift_used_s_ + elapsed_s + kMomentS) / *shift_s_));
    if (day > 0) elapsed_s = std::max(0.0, shift_used_s_ + elapsed_s - day * *shift_s_);
  }
  const absl::Time time =
      absl::FromUnixMillis(absl::ToUnixMillis(At(day, elapsed_s) + absl::Microseconds(500)));
  return absl::FormatTime("%E4Y-%m-%dT%H:%M:%E*S%Ez", time, zone_) +
         (zone_name_.empty() ? "" : "[" + zone_name_ + "]");
}

bool IsOpenThrough(const std::vector<WeeklySpan>& spans, const absl::TimeZone& zone,
                   absl::Time start, absl::Time end) {
  const absl::CivilDay today = absl::ToCivilDay(start, zone);
  for (const WeeklySpan& span : spans) {
    for (const absl::CivilDay date : {today - 2, today - 1, today}) {
      const auto at = [&](int seconds) { return zone.At(absl::CivilSecond(date) + seconds).pre; };
      if ((span.days >> static_cast<int>(absl::GetWeekday(date)) & 1) != 0 &&
          at(span.opens_s) <= start && end <= at(span.closes_s))
        return true;
    }
  }
  return false;
}

std::string FinishTimeOf(const Plan& plan, const Calendar& calendar) {
  std::pair<int, double> last = {0, 0};
  for (const Itinerary& team : plan.teams) {
    if (team.finish_s > 0) last = std::max(last, {team.day, team.finish_s});
  }
  return calendar.Local(last.first, last.second);
}

}  // namespace linecover
