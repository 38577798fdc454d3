#include "core/follow/track_clock.h"

#include <algorithm>

#include "core/model/job.h"

namespace linecover {

std::optional<std::pair<int, double>> TrackClock::DayOf(const Track& track, double time_s) const {
  if (track.times_s.empty()) return std::nullopt;
  if (!track.since_1970) {
    if (!shift_s_ || track.day > 0) return std::pair(shift_s_ ? track.day - 1 : 0, time_s);
    const auto day =
        static_cast<int>(std::clamp<double>((time_s + shift_used_s_) / *shift_s_, 0, kMaxTeamDays));
    return std::pair(day, time_s - StartOf(day));
  }
  if (!calendar_) return std::nullopt;
  const absl::Time time = absl::UnixEpoch() + absl::Seconds(time_s);
  int day = 0;
  int step = shift_s_ ? 1 : 0;
  while (step > 0 && step < kMaxTeamDays && calendar_->At(step, 0) <= time) step *= 2;
  for (step /= 2; step > 0; step /= 2) day += calendar_->At(day + step, 0) <= time ? step : 0;
  return std::pair(day, absl::ToDoubleSeconds(time - calendar_->At(day, 0)));
}

std::optional<double> TrackClock::OnMission(const Track& track, double time_s) const {
  const std::optional<std::pair<int, double>> own = DayOf(track, time_s);
  if (!own) return std::nullopt;
  const double mission_s = StartOf(own->first) + own->second;
  return shift_s_ ? std::min(mission_s, StartOf(own->first + 1)) : mission_s;
}

std::optional<absl::Time> TrackClock::OnClock(const Track& track, double time_s) const {
  if (track.since_1970 && !track.times_s.empty()) return absl::UnixEpoch() + absl::Seconds(time_s);
  const std::optional<std::pair<int, double>> own = DayOf(track, time_s);
  if (!own || !calendar_) return std::nullopt;
  return calendar_->At(own->first, own->second);
}

}  // namespace linecover
