#include "core/import/vector/recordings.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "absl/strings/str_split.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// A step is a gap if it takes over a minute and ten times the usual step, or over half an hour. One
// that hardly moves is only a halt.
constexpr double kShortestGapS = 60;
constexpr double kGapSteps = 10;
constexpr double kSureGapS = 1800;
constexpr double kHaltM = 25;

// The points that follow a gap.
std::vector<size_t> FindGaps(const Polyline& points, const std::vector<absl::Time>& times) {
  std::vector<double> steps_s;
  for (size_t i = 1; i < times.size(); ++i) {
    const bool known = std::min(times[i - 1], times[i]) != absl::InfinitePast();
    steps_s.push_back(known ? std::abs(absl::ToDoubleSeconds(times[i] - times[i - 1])) : 0);
  }
  std::vector<double> sorted = steps_s;
  std::ranges::sort(sorted);
  const double longest_s =
      std::clamp(kGapSteps * sorted[(sorted.size() - 1) / 2], kShortestGapS, kSureGapS);
  std::vector<size_t> gaps;
  for (size_t i = 1; i < points.size(); ++i) {
    if (steps_s[i - 1] > longest_s &&
        DistanceM(Frame::kGeographic, points[i - 1], points[i]) > kHaltM)
      gaps.push_back(i);
  }
  return gaps;
}

// The infinite past if it is not one. Without an offset it is UTC.
absl::Time ParseMoment(absl::string_view text) {
  absl::Time time;
  for (const char* format : {"%Y-%m-%dT%H:%M:%E*S%Ez", "%Y-%m-%dT%H:%M:%E*S"}) {
    if (absl::ParseTime(format, text, &time, nullptr)) return time;
  }
  return absl::InfinitePast();
}

}  // namespace

absl::Status Recordings::Start(absl::string_view name, const char** attributes, int64_t /*line*/) {
  name.remove_prefix(name.find(':') + 1);
  if (name == "gpx") planned_ = FindAttribute(attributes, "creator") == "linecover";
  if (name == "rte") routes_.emplace_back();
  if (name == "trkseg" || name == "Track") {
    tracks_.emplace_back();
    in_track_ = true;
  }
  const std::optional<double> lon = ParseNumber(Trim(FindAttribute(attributes, "lon")));
  const std::optional<double> lat = ParseNumber(Trim(FindAttribute(attributes, "lat")));
  if (!lon || !lat) return absl::OkStatus();
  if (in_track_ && name == "trkpt") tracks_.back().points.push_back({*lon, *lat});
  if (!routes_.empty() && (name == "rtept" || name == "rpt"))
    routes_.back().push_back({*lon, *lat});
  shaped_ = shaped_ || name == "rpt";
  return absl::OkStatus();
}

absl::Status Recordings::End(absl::string_view name, absl::string_view text) {
  name.remove_prefix(name.find(':') + 1);
  if (!in_track_) return absl::OkStatus();
  Track& track = tracks_.back();
  if (name == "time" || name == "when") track.times.push_back(ParseMoment(text));
  if (name == "trkpt") track.times.resize(track.points.size(), absl::InfinitePast());
  if (name == "coord") {
    const std::vector<absl::string_view> parts = absl::StrSplit(Trim(text), ' ', absl::SkipEmpty());
    if (parts.size() >= 2)
      track.points.push_back(
          {ParseNumber(parts[0]).value_or(0), ParseNumber(parts[1]).value_or(0)});
  }
  in_track_ = name != "trkseg" && name != "Track";
  return absl::OkStatus();
}

void Recordings::Amend(std::vector<Layer>& layers, const Reading& reading) {
  const auto key_of = [](const Polyline& line) {
    // GDAL reads numbers a little differently.
    return std::tuple(line.size(), std::llround(1e6 * line[0].x), std::llround(1e6 * line[0].y));
  };
  std::multimap<decltype(key_of({})), const Track*> timed;
  for (const Track& track : tracks_) {
    if (track.points.size() > 1 && track.times.size() == track.points.size())
      timed.emplace(key_of(track.points), &track);
  }
  size_t gap_count = 0;
  for (Layer& layer : layers) {
    for (RowLine& line : std::exchange(layer.lines, {})) {
      const auto route = static_cast<size_t>(layer.numbers[line.row]);
      if (shaped_ && layer.name == "routes" && route < routes_.size() &&
          routes_[route].size() > line.points.size())
        line = {line.row, std::move(routes_[route])};
      const auto found = timed.lower_bound(key_of(line.points));
      if (layer.name == "routes" || found == timed.end() || found->first != key_of(line.points)) {
        layer.lines.push_back(std::move(line));
        continue;
      }
      const Track& track = *timed.extract(found).mapped();
      std::vector<size_t> ends =
          planned_ ? std::vector<size_t>() : FindGaps(track.points, track.times);
      const bool in_order =
          std::ranges::is_sorted(track.times) && track.times[0] != absl::InfinitePast();
      gap_count += ends.size();
      ends.push_back(line.points.size());
      size_t begin = 0;
      for (const size_t end : ends) {
        const size_t first = std::exchange(begin, end);
        if (end - first < 2) continue;
        RowLine& part = layer.lines.emplace_back(
            RowLine{line.row, {line.points.begin() + first, line.points.begin() + end}});
        for (size_t i = first; in_order && i < end; ++i)
          part.times_s.push_back(absl::ToDoubleSeconds(track.times[i] - absl::UnixEpoch()));
      }
    }
  }
  if (gap_count > 0) reading.Warn("cut the tracks at ", Count(gap_count, "gap"), " in their times");
}

}  // namespace linecover
