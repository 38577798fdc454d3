#include "core/model/windows.h"

#include <algorithm>

namespace linecover {

double Windows::StartOfDay(int day) const {
  return calendar ? absl::ToDoubleSeconds(calendar->At(day, 0) - calendar->At(0, 0)) : 0;
}

std::vector<TimeSpan> Windows::SpansOf(int window, double end_s) const {
  std::vector<TimeSpan> spans;
  if (!calendar) return spans;
  const absl::Time start = calendar->At(0, 0);
  const auto since_start = [&](absl::CivilDay date, int seconds) {
    return absl::ToDoubleSeconds(calendar->zone().At(absl::CivilSecond(date) + seconds).pre -
                                 start);
  };
  end_s = std::min(end_s, horizon_s);
  for (absl::CivilDay date = absl::ToCivilDay(start, calendar->zone()) - 2;
       since_start(date, 0) < end_s; ++date) {
    for (const WeeklySpan& span : hours[window].spans) {
      if ((span.days >> static_cast<int>(absl::GetWeekday(date)) & 1) == 0) continue;
      const TimeSpan own = {since_start(date, span.opens_s), since_start(date, span.closes_s)};
      if (own.closes_s > 0 && own.opens_s < end_s) spans.push_back(own);
    }
  }
  std::ranges::sort(spans, {}, &TimeSpan::opens_s);
  return spans;
}

bool Windows::Overlap(int a, int b) const {
  if (a == 0 || b == 0 || a == b) return true;
  for (const WeeklySpan& first : hours[a].spans) {
    for (const WeeklySpan& second : hours[b].spans) {
      for (const int later : {-1, 0, 1}) {
        const int turn = (later + 7) % 7;
        const int days = first.days << turn | first.days >> (7 - turn);
        if ((days & second.days) != 0 && first.opens_s < second.closes_s + later * 86'400 &&
            second.opens_s + later * 86'400 < first.closes_s)
          return true;
      }
    }
  }
  return false;
}

}  // namespace linecover
