#include "core/follow/track_matching.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/follow/track_path.h"

namespace linecover {
namespace {

constexpr double kUsualToleranceM = 25;

// Turns a path into the pieces of edges that it is sure enough of.
class PieceMaker {
 public:
  PieceMaker(const TrackMap& map, const Track& track, std::span<const TrackMoment> moments,
             std::span<const PathPoint> path, TrackCells& cells)
      : map_(map), track_(track), moments_(moments), path_(path), cells_(cells) {}

  std::vector<TrackPiece> Run() && {
    constexpr int kMostPointsOff = 2;  // In a row.
    size_t anchor = 0;  // The last point on the path, unless too many have been off it since.
    int off = kMostPointsOff + 1;
    for (size_t i = 0; i < path_.size(); ++i) {
      if (path_[i].via == PathPoint::kJumped) off = kMostPointsOff + 1;
      if (!moments_[i].seen || path_[i].cell == kNone) continue;
      ++off;
      if (SquareBetween(cells_.cell(path_[i].cell).at, moments_[i].at) >
          std::pow(1.2 * map_.tolerance_m, 2))
        continue;
      if (off <= kMostPointsOff + 1) AddSpan(anchor, i);
      anchor = i;
      off = 0;
    }
    return std::move(pieces_);
  }

 private:
  struct Stride {
    int lane = 0;
    double from_m = 0;
    double to_m = 0;
    double start_s = 0;
    double end_s = 0;
  };

  int LaneAt(size_t moment) const { return cells_.cell(path_[moment].cell).lane; }

  // Adds those of the step to a moment. Returns whether its turns are the plan's.
  bool AddStrides(size_t moment) {
    const auto [cell, via] = path_[moment];
    if (via == PathPoint::kTurnedBack) return false;
    const size_t first = strides_.size();
    const TrackCells::Lane& last = cells_.lane(LaneAt(moment - 1));
    const double from_m = cells_.AlongM(path_[moment - 1].cell);
    const double to_m = cells_.AlongM(cell);
    strides_.push_back({LaneAt(moment - 1), from_m, via >= 0 ? last.length_m : to_m});
    for (int exit = via; exit >= 0; exit = last.exits[exit].after) {
      const int lane = last.exits[exit].lane;
      strides_.push_back({lane, 0, exit == via ? to_m : cells_.lane(lane).length_m});
    }
    std::reverse(strides_.begin() + first + 1, strides_.end());
    double way_m = 1e-9;
    for (const Stride& each : std::span(strides_).subspan(first)) way_m += each.to_m - each.from_m;
    double clock_s = moments_[moment - 1].time_s;
    const double per_m_s = (moments_[moment].time_s - clock_s) / way_m;
    for (Stride& each : std::span(strides_).subspan(first)) {
      each.start_s = clock_s;
      each.end_s = clock_s += per_m_s * (each.to_m - each.from_m);
    }
    return via < 0 || last.exits[via].planned;
  }

  // Between two points that lie on the path.
  void AddSpan(size_t from, size_t to) {
    strides_.clear();
    bool planned = cells_.lane(LaneAt(from)).use.any();
    bool gap = false;
    double expected_m = 0;
    for (size_t i = from + 1; i <= to; ++i) {
      planned = AddStrides(i) && planned;
      gap = gap || moments_[i].in_gap;
      expected_m += std::max(0.0F, moments_[i].expected_m);
    }
    double way_m = 0;
    for (const Stride& each : strides_) way_m += each.to_m - each.from_m;
    const double chord_m = std::sqrt(SquareBetween(moments_[from].at, moments_[to].at));
    const double slack_m = 2 * map_.tolerance_m;
    // A gap is bridged by the plan's own way if that takes about as long, or by a straight one.
    planned = planned && std::abs(way_m - expected_m) <= 0.3 * expected_m + slack_m;
    if (!planned && way_m > (gap ? 1.15 * chord_m + slack_m : 2 * (chord_m + slack_m))) return;

    const std::array flags = {track_.IsWorking(moments_[from].point),
                              track_.IsWorking(moments_[to].point)};
    const auto agrees = [&](size_t moment, bool working) {
      const PlannedWays::Use use = cells_.lane(LaneAt(moment)).use;
      return working ? use.covers : use.travels;
    };
    const bool by_plan = planned && !track_.working.empty() && (gap || flags[0] != flags[1]) &&
                         agrees(from, flags[0]) && agrees(to, flags[1]);
    double done_m = 0;
    for (Stride each : strides_) {
      const double length_m = each.to_m - each.from_m;
      if (by_plan || gap || flags[0] == flags[1]) {
        const bool working = by_plan ? cells_.lane(each.lane).use.covers : flags[0] && flags[1];
        Add(each, working, gap, moments_[to].point);
        continue;
      }
      // It switched half way.
      const double share = std::clamp((way_m / 2 - done_m) / std::max(1e-9, length_m), 0.0, 1.0);
      Stride second = each;
      second.from_m = each.to_m = std::lerp(each.from_m, each.to_m, share);
      second.start_s = each.end_s = std::lerp(each.start_s, each.end_s, share);
      Add(each, flags[0], false, moments_[from].point);
      Add(second, flags[1], false, moments_[to].point);
      done_m += length_m;
    }
  }

  void Add(const Stride& stride, bool working, bool unseen, int point) {
    constexpr double kHaltS = 60;
    if (stride.to_m <= stride.from_m) return;
    const TrackCells::Lane& lane = cells_.lane(stride.lane);
    const bool goes_on = !pieces_.empty() && pieces_.back().pass == lane.pass &&
                         pieces_.back().to_m == stride.from_m &&
                         pieces_.back().working == working &&
                         stride.start_s < pieces_.back().end_s + kHaltS;
    if (!goes_on)
      pieces_.push_back({lane.pass, stride.from_m, 0, lane.length_m, stride.start_s, 0, working});
    TrackPiece& piece = pieces_.back();
    piece.to_m = stride.to_m;
    piece.end_s = stride.end_s;
    piece.unseen_m += unseen ? stride.to_m - stride.from_m : 0;
    piece.point = point;
  }

  const TrackMap& map_;
  const Track& track_;
  const std::span<const TrackMoment> moments_;
  const std::span<const PathPoint> path_;
  TrackCells& cells_;
  std::vector<Stride> strides_;
  std::vector<TrackPiece> pieces_;
};

std::string FaultOfTrack(Frame frame, const Track& track) {
  for (const Point point : track.points) {
    if (!IsValid(frame, point))
      return absl::StrFormat("(%.9g, %.9g) is not a valid position", point.x, point.y);
  }
  for (const size_t size : {track.times_s.size(), track.working.size()}) {
    if (size != 0 && size != track.points.size())
      return "must have times, and tell whether it is working, for all its points or for none";
  }
  if (!std::ranges::all_of(track.times_s, [](double time_s) { return std::abs(time_s) < 1e12; }))
    return "has a time beyond 1e+12 s";
  if (!std::ranges::is_sorted(track.times_s)) return "is not in the order of time";
  const auto [least, most] =
      std::minmax({track.team, track.robot, track.region, track.tour, track.day});
  return least < 0 || most > 1'000'000 ? "has a number that is not from 0 to 1000000" : "";
}

std::optional<Fault> FaultOfTracks(const Network& network, const TrackInput& input) {
  if (const double metres = input.tolerance_m.value_or(1); !(metres >= 0.5 && metres <= 1000))
    return Fault{input.tolerance_field, OutOfRange(metres, 0.5, 1000)};
  if (!input.tracks.empty() && network.frame() == Frame::kUnplaced)
    return Fault{input.field, "the network has no coordinates; use ids"};
  size_t count = 0;
  for (size_t i = 0; i < input.tracks.size(); ++i) {
    if ((count += input.tracks[i].points.size()) > kMaxTrackPoints)
      return Fault{input.field, absl::StrCat("have more than ", kMaxTrackPoints, " points")};
    if (std::string fault = FaultOfTrack(network.frame(), input.tracks[i]); !fault.empty())
      return Fault{absl::StrCat(input.field, "[", i, "]"), std::move(fault)};
  }
  return std::nullopt;
}

}  // namespace

std::vector<Track> AllTracks(const std::vector<Polyline>& lines, const std::vector<Track>& tracks) {
  std::vector<Track> all;
  all.reserve(lines.size() + tracks.size());
  for (const Polyline& line : lines) all.push_back({line});
  all.insert(all.end(), tracks.begin(), tracks.end());
  return all;
}

int RobotOf(const Track& track, const Plan& plan) {
  const int team = track.team == 0 && plan.team_count() == 1 ? 0 : track.team - 1;
  if (team < 0 || team >= plan.team_count() || track.transport) return kNone;
  const Itinerary& own = plan.teams[team];
  const auto count = own.start ? std::ssize(own.start->robots) : own.robot_count;
  const int robot = track.robot == 0 && track.team > 0 && count == 1 ? 0 : track.robot - 1;
  return robot >= 0 && robot < count ? RobotKey(team, robot) : kNone;
}

MatchedTracks MatchTracks(const Network& network, const TrackInput& input, const Plan* plan,
                          const Context& context, std::vector<Fault>& faults,
                          std::vector<std::string>& warnings) {
  MatchedTracks matched = {std::vector<std::vector<TrackPiece>>(input.tracks.size()),
                           input.tolerance_m.value_or(kUsualToleranceM)};
  if (std::optional<Fault> fault = FaultOfTracks(network, input)) {
    faults.push_back(*std::move(fault));
    return matched;
  }
  if (input.tracks.empty() || context.stopped()) return matched;
  const TrackMap map(network, matched.tolerance_m, plan);
  std::vector<double> seen(input.tracks.size());
  std::vector<double> off(input.tracks.size());
  context.ParallelFor(static_cast<int>(input.tracks.size()), [&](int i) {
    const Track& track = input.tracks[i];
    if (track.transport) return;
    const std::vector<TrackMoment> moments = MomentsOf(map, track);
    TrackCells cells(map, plan != nullptr ? RobotOf(track, *plan) : kNone);
    const TrackPath path = FindPath(map, track, moments, cells, context);
    if (context.stopped()) return;
    matched.pieces[i] = PieceMaker(map, track, moments, path.points, cells).Run();
    seen[i] = static_cast<double>(std::ranges::count(moments, true, &TrackMoment::seen));
    off[i] = static_cast<double>(path.off);
  });
  const double share =
      std::reduce(off.begin(), off.end()) / std::reduce(seen.begin(), seen.end(), 1e-9);
  if (share > 0.05) {
    warnings.push_back(absl::StrFormat(
        "%s: %.0f%% of the points are over %g m from every edge, and count for nothing; "
        "track_tolerance_m (--track-tolerance) sets that",
        input.field, 100 * share, matched.tolerance_m));
  }
  return matched;
}

}  // namespace linecover
