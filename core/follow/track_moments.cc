#include "core/follow/track_moments.h"

#include <algorithm>
#include <cmath>

namespace linecover {
namespace {

// Beyond these, a track is taken to end and to start anew.
constexpr double kLongestGapM = 1000;
constexpr double kLongestGapS = 240;

double Quantile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  const auto at =
      values.begin() + static_cast<ptrdiff_t>(share * static_cast<double>(values.size()));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

// For each point, the usual speed around then while working, or while not. It is measured over
// stretches that are long beside the noise. Zero if there are none.
std::vector<float> PacesOf(const Track& track, std::span<const Spot> spots, bool working,
                           double stretch_m, double gap_s) {
  constexpr ptrdiff_t kAround = 8;
  std::vector<size_t> ends;
  std::vector<double> speeds;
  for (size_t from = 0, i = 1; i < spots.size(); ++i) {
    if (track.IsWorking(from) != working || track.IsWorking(i) != working ||
        track.times_s[i] - track.times_s[i - 1] > gap_s) {
      from = i;
      continue;
    }
    const double square = SquareBetween(spots[from], spots[i]);
    const double seconds = track.times_s[i] - track.times_s[from];
    if (square < stretch_m * stretch_m) continue;
    if (seconds > 0) {
      ends.push_back(i);
      speeds.push_back(std::sqrt(square) / seconds);
    }
    from = i;
  }
  std::vector<float> paces(spots.size());
  for (ptrdiff_t i = 0; i < std::ssize(ends); ++i) {
    const double speed = Quantile({speeds.begin() + std::max<ptrdiff_t>(0, i - kAround),
                                   speeds.begin() + std::min(std::ssize(ends), i + kAround + 1)},
                                  0.55);
    std::fill(paces.begin() + (i > 0 ? ends[i - 1] : 0),
              i + 1 < std::ssize(ends) ? paces.begin() + ends[i] : paces.end(), speed);
  }
  return paces;
}

}  // namespace

std::vector<TrackMoment> MomentsOf(const TrackMap& map, const Track& track) {
  std::vector<Spot> spots;
  spots.reserve(track.points.size());
  for (const Point point : track.points) spots.push_back(InSpace(map.network.frame(), point));
  const bool timed = !track.times_s.empty();
  const auto time_of = [&](size_t point) { return timed ? track.times_s[point] : 0; };
  std::vector<double> steps_s;
  for (size_t i = 1; timed && i < spots.size(); ++i) steps_s.push_back(time_of(i) - time_of(i - 1));
  const double gap_s = std::max(12.0, 3.5 * Quantile(std::move(steps_s), 0.5));
  std::array<std::vector<float>, 2> paces;
  for (const bool working : {false, true}) {
    paces[working] = timed ? PacesOf(track, spots, working, 3 * map.tolerance_m, gap_s)
                           : std::vector<float>(spots.size());
  }
  const auto pace_at = [&](size_t point) {
    const bool working = track.IsWorking(point);
    return paces[working][point] > 0 ? paces[working][point] : paces[!working][point];
  };

  std::vector<TrackMoment> moments;
  moments.reserve(spots.size());
  for (size_t last = 0, i = 0; i < spots.size(); ++i) {
    const double chord_m = std::sqrt(SquareBetween(spots[last], spots[i]));
    const double seconds = time_of(i) - time_of(last);
    const double pace = (pace_at(last) + pace_at(i)) / 2;
    const double expected_m = pace > 0 && seconds > 0 ? pace * seconds : -1;
    const bool near = (expected_m < 0 ? chord_m : std::max(expected_m, chord_m / 5)) <
                      (expected_m < 0 ? 1 : 1.3) * map.cell_m();
    if (i > 0 && near && i + 1 < spots.size() && track.IsWorking(i) == track.IsWorking(last))
      continue;
    TrackMoment moment = {spots[i], time_of(i), static_cast<int>(i)};
    moment.in_gap = i > 0 && time_of(i) - time_of(i - 1) > gap_s;
    const bool paused = moment.in_gap && seconds > kLongestGapS;
    moment.breaks = i == 0 || chord_m > kLongestGapM || (paused && chord_m > 2 * map.tolerance_m);
    // In a long pause without a move, it has stood still.
    const bool paced =
        !moment.breaks && !paused && expected_m >= 0 && expected_m < 3 * kLongestGapM;
    const double way_m = paced ? std::max(expected_m, chord_m - map.tolerance_m) : chord_m;
    const int count = moment.breaks ? 1 : 1 + static_cast<int>(way_m / (4.5 * map.cell_m()));
    moment.share = 1.0F / static_cast<float>(count);
    moment.chord_m = static_cast<float>(chord_m / count);
    moment.expected_m = static_cast<float>(paced ? expected_m / count : -1);
    for (int left = count - 1; left >= 0; --left) {
      moment.seen = left == 0;
      moment.time_s = time_of(i) - seconds * left / count;
      moment.ahead_m = static_cast<float>(way_m * left / count);
      moments.push_back(moment);
    }
    last = i;
  }
  return moments;
}

}  // namespace linecover
