#include "core/graph/opening_hours.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"

namespace linecover {
namespace {

constexpr int kWholeDayS = 86'400;

std::optional<int> ParseWeekday(absl::string_view text) {
  constexpr std::array kNames = {"monday", "tuesday",  "wednesday", "thursday",
                                 "friday", "saturday", "sunday"};
  text = absl::StripAsciiWhitespace(text);
  for (int day = 0; day < 7 && text.size() >= 2; ++day) {
    if (absl::StartsWithIgnoreCase(kNames[day], text)) return day;
  }
  return std::nullopt;
}

std::optional<int> ParseClock(absl::string_view text) {
  const std::pair<absl::string_view, absl::string_view> parts =
      absl::StrSplit(absl::StripAsciiWhitespace(text), absl::MaxSplits(':', 1));
  uint32_t hours = 0;
  uint32_t minutes = 0;
  if (parts.second.size() != 2 || !absl::SimpleAtoi(parts.first, &hours) ||
      !absl::SimpleAtoi(parts.second, &minutes) || hours > 48 || minutes > 59)
    return std::nullopt;
  return static_cast<int>(3600 * hours + 60 * minutes);
}

bool AddHoursRule(absl::string_view rule, std::vector<WeeklySpan>& spans) {
  if (rule == "24/7") rule = "00:00-24:00";
  const size_t digit = std::min(rule.size(), rule.find_first_of("0123456789"));
  const std::optional<Weekdays> days =
      digit == 0 ? kEveryDay : ParseWeekdays(rule.substr(0, digit));
  if (!days) return false;
  for (const absl::string_view times :
       absl::StrSplit(digit < rule.size() ? rule.substr(digit) : "00:00-24:00", ',')) {
    const std::pair<absl::string_view, absl::string_view> ends =
        absl::StrSplit(times, absl::MaxSplits('-', 1));
    const std::optional<int> opens = ParseClock(ends.first);
    const std::optional<int> closes = ParseClock(ends.second);
    if (!opens || !closes || *opens >= kWholeDayS) return false;
    spans.push_back({*days, *opens, *closes + (*closes <= *opens ? kWholeDayS : 0)});
  }
  return true;
}

}  // namespace

std::optional<Weekdays> ParseWeekdays(absl::string_view text) {
  Weekdays days = 0;
  for (const absl::string_view part : absl::StrSplit(text, ',')) {
    const size_t dash = part.find('-');
    const std::optional<int> first = ParseWeekday(part.substr(0, dash));
    const std::optional<int> last =
        dash < part.size() ? ParseWeekday(part.substr(dash + 1)) : first;
    if (!first || !last) return std::nullopt;
    for (int day = *first; day <= *last + (*last < *first ? 7 : 0); ++day) days |= 1 << day % 7;
  }
  return days;
}

std::optional<std::vector<WeeklySpan>> ParseOpeningHours(absl::string_view text) {
  const std::string plain = absl::StrReplaceAll(text, {{"–", "-"}, {"\u00a0", " "}});
  std::vector<WeeklySpan> spans;
  for (const absl::string_view rule : absl::StrSplit(plain, ';', absl::SkipWhitespace())) {
    if (!AddHoursRule(absl::StripAsciiWhitespace(rule), spans)) return std::nullopt;
  }
  if (spans.empty()) return std::nullopt;
  return spans;
}

}  // namespace linecover
