// A steps table, and a table of tracks' points.

#include <algorithm>
#include <map>
#include <numeric>

#include "absl/time/time.h"
#include "core/import/given/route_columns.h"
#include "core/import/shared/text.h"
#include "core/import/table/point_columns.h"
#include "core/import/vector/layers.h"

namespace linecover {
namespace {

// Larger numbers of seconds count from 1970.
constexpr double kEarliestUnixS = 1e9;

class TimeColumn {
 public:
  explicit TimeColumn(Columns& columns) : columns_(columns) {}

  absl::Status Find() {
    ASSIGN_OR_RETURN(column_, columns_.FindNumeric("times time timestamp datetime"));
    return absl::OkStatus();
  }
  bool found() const { return column_ != kNone; }
  bool since_1970() const { return since_1970_.value_or(false); }

  absl::StatusOr<double> Read(int row) {
    const absl::string_view cell = Trim(columns_.Text(row, column_));
    const auto refuse = [&](const char* why) {
      return Invalid(columns_.table().Place(row, column_), ": ", Quote(cell), why);
    };
    double seconds = 0;
    if (absl::Time time; cell.find(':') != absl::string_view::npos) {
      if (!absl::ParseTime("%Y-%m-%d%ET%H:%M:%E*S%Ez", cell, &time, nullptr) &&
          !absl::ParseTime("%Y-%m-%d %H:%M:%E*S%Ez", cell, &time, nullptr))
        return refuse(" is not a time with its offset, such as 2027-01-04T06:00:05+01:00");
      seconds = absl::ToDoubleSeconds(time - absl::UnixEpoch());
      if (seconds < kEarliestUnixS) return refuse(" is before 2002");
    } else {
      ASSIGN_OR_RETURN(const std::optional<double> number,
                       columns_.Bounded(row, column_, -1e6, 1e11));
      if (!number) return refuse(" is no time");
      seconds = *number;
    }
    if (!since_1970_) since_1970_ = seconds >= kEarliestUnixS;
    if (since_1970_ != (seconds >= kEarliestUnixS))
      return refuse(" is on another clock than the rows before it");
    return seconds;
  }

 private:
  Columns& columns_;
  int column_ = kNone;
  std::optional<bool> since_1970_;
};

void SortByTime(Track& track) {
  if (std::ranges::is_sorted(track.times_s)) return;
  std::vector<size_t> order(track.points.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t i) { return track.times_s[i]; });
  const Track given = track;
  for (size_t i = 0; i < order.size(); ++i) {
    track.points[i] = given.points[order[i]];
    track.times_s[i] = given.times_s[order[i]];
    if (!track.working.empty()) track.working[i] = given.working[order[i]];
  }
}

}  // namespace

absl::StatusOr<std::vector<GivenStep>> ReadStepRows(Columns& columns, const Reading& reading) {
  const Table& table = columns.table();
  RouteColumns owners(columns, reading);
  const int edge = FindKey(table.keys(), "edgeid");
  const int from = FindKey(table.keys(), "from");
  const int to = FindKey(table.keys(), "to");
  const int kerb = FindKey(table.keys(), "kerb");
  ASSIGN_OR_RETURN(const int start, columns.FindNumeric("starts"));
  ASSIGN_OR_RETURN(const int duration, columns.FindNumeric("durations"));
  RETURN_IF_ERROR(columns.FindNumeric("lengthm").status());
  std::vector<GivenStep> steps;
  for (int row = 0; row < table.row_count(); ++row) {
    RETURN_IF_ERROR(reading.Poll(row));
    const Track whose = owners.WhoseIs(row);
    ASSIGN_OR_RETURN(const std::optional<Action> action, owners.ActionOf(row));
    const absl::string_view side = Trim(columns.Text(row, kerb));
    if (!side.empty() && !IsOneOf(side, "left right"))
      return Invalid(table.Place(row, kerb), ": ", Quote(side), " is not left or right");
    if (!action) continue;
    GivenStep& step = steps.emplace_back(
        GivenStep{std::string(columns.Text(row, edge)), std::string(columns.Text(row, from)),
                  std::string(columns.Text(row, to)), *action,
                  side.empty()            ? Kerb::kNone
                  : IsOneOf(side, "left") ? Kerb::kLeft
                                          : Kerb::kRight,
                  whose.team, whose.robot, whose.region, whose.tour, whose.day});
    step.line = table.number(row);
    ASSIGN_OR_RETURN(step.start_s, columns.Bounded(row, start, 0, 1e12));
    ASSIGN_OR_RETURN(step.duration_s, columns.Bounded(row, duration, 0, 1e12));
  }
  owners.WarnOfNames();
  return steps;
}

absl::StatusOr<std::vector<Track>> ReadTrackRows(Columns& columns, Frame frame,
                                                 const Reading& reading) {
  if (frame == Frame::kUnplaced) return Invalid("the network has no coordinates; use ids");
  const Table& table = columns.table();
  const Axes& axes = *FindAxes(table.keys(), "");
  ASSIGN_OR_RETURN(const PointColumns position, PointColumns::Find(columns, "", axes));
  RouteColumns owners(columns, reading);
  TimeColumn times(columns);
  RETURN_IF_ERROR(times.Find());
  std::vector<Track> tracks;
  std::map<std::array<int, 6>, size_t> known;
  size_t unplaced = 0;
  for (int row = 0; row < table.row_count(); ++row) {
    RETURN_IF_ERROR(reading.Poll(row));
    ASSIGN_OR_RETURN(const std::optional<Point> point, position.Read(columns, row));
    // A receiver without a fix still writes its rows.
    unplaced += point ? 0 : 1;
    if (!point) continue;
    if (axes.degrees && !IsValid(Frame::kGeographic, *point))
      return Invalid(table.Place(row), " has no valid longitude and latitude");
    Track whose = owners.WhoseIs(row);
    ASSIGN_OR_RETURN(const std::optional<Action> action, owners.ActionOf(row));
    const auto [entry, is_new] = known.try_emplace(
        {whose.team, whose.robot, whose.region, whose.tour, whose.day, whose.transport},
        tracks.size());
    Track& track = is_new ? tracks.emplace_back(std::move(whose)) : tracks[entry->second];
    track.points.push_back(*point);
    if (owners.tells_action()) track.working.push_back(action == Action::kCover);
    if (!times.found()) continue;
    ASSIGN_OR_RETURN(track.times_s.emplace_back(), times.Read(row));
  }
  Lines lines;
  for (Track& track : tracks) {
    track.since_1970 = times.since_1970();
    SortByTime(track);
    lines.push_back({0, std::move(track.points)});
  }
  if (!axes.degrees && !lines.empty()) RETURN_IF_ERROR(PlaceInFrame(lines, "", frame, reading));
  for (size_t i = 0; i < tracks.size(); ++i) tracks[i].points = std::move(lines[i].points);
  if (unplaced > 0) reading.Warn("left out ", Count(unplaced, "row"), " without a position");
  if (owners.tells_action() && std::ranges::none_of(tracks, [](const Track& track) {
        return std::ranges::count(track.working, true) > 0;
      }))
    reading.Warn("no row says that a robot is working, so these tracks serve nothing");
  if (!times.found())
    reading.Warn("there is no column \"time\", so the points are taken in their order");
  owners.WarnOfNames();
  return tracks;
}

}  // namespace linecover
