#include "core/import/given/route_columns.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// Zero for an empty cell.
std::optional<int> ParseOrdinal(absl::string_view cell) {
  const double number = cell.empty() ? 0 : ParseNumber(cell).value_or(-1);
  if (!cell.empty() && !(number >= 1 && number <= 1e6 && number == std::floor(number)))
    return std::nullopt;
  return static_cast<int>(number);
}

}  // namespace

RouteColumns::RouteColumns(Columns& columns, const Reading& reading)
    : columns_(columns), reading_(reading) {
  const Table& table = columns.table();
  const auto find = [&](const char* keys) { return columns.Use(FindKey(table.keys(), keys)); };
  team_ = find("team");
  robot_ = find("robot vehicle vehicleid robotid truck drone route routeid");
  region_ = find("region");
  tour_ = find("tour");
  day_ = find("day");
  action_ = find("action kind");
  working_ = find("working");
  const auto all = [&](int column, auto fits) {
    for (int row = 0; row < table.row_count(); ++row) {
      if (!fits(Trim(columns.Text(row, column)))) return false;
    }
    return true;
  };
  // A vehicle's own number is a name too.
  names_robots_ =
      !all(robot_, [](absl::string_view cell) { return ParseOrdinal(cell).value_or(999) <= 256; });
  for (int* column : {&team_, &region_, &tour_, &day_}) {
    if (all(*column, ParseOrdinal)) continue;
    reading.Warn("the column ", Quote(table.header()[*column]),
                 " holds no numbers from 1, and was not read");
    *column = kNone;
  }
  // A layer may have fields of these names that mean something else.
  for (int* column : {&action_, &working_}) {
    for (int row = 0; !table.is_csv() && *column != kNone && row < table.row_count(); ++row) {
      if (ActionOf(row).ok()) continue;
      reading.Warn(ActionOf(row).status().message(), ", so that field was not read");
      *column = kNone;
    }
  }
}

Track RouteColumns::WhoseIs(int row) {
  const auto cell = [&](int column) { return Trim(columns_.Text(row, column)); };
  const int team = ParseOrdinal(cell(team_)).value_or(0);
  Track track = {.points = {},
                 .team = team,
                 .robot = ParseOrdinal(cell(robot_)).value_or(0),
                 .region = ParseOrdinal(cell(region_)).value_or(0),
                 .tour = ParseOrdinal(cell(tour_)).value_or(0),
                 .day = ParseOrdinal(cell(day_)).value_or(0),
                 .transport = robot_ != kNone && team > 0 && cell(robot_).empty()};
  if (!names_robots_ || cell(robot_).empty()) return track;
  absl::flat_hash_map<std::string, int>& numbers = numbers_[team];
  const auto [entry, is_new] = numbers.try_emplace(cell(robot_), numbers.size() + 1);
  track.robot = entry->second;
  if (is_new) names_.push_back(absl::StrCat(Quote(cell(robot_)), " is ", track.robot));
  return track;
}

absl::StatusOr<std::optional<Action>> RouteColumns::ActionOf(int row) const {
  const int column = action_ != kNone ? action_ : working_;
  const absl::string_view cell = Trim(columns_.Text(row, column));
  if (column == kNone) return Action::kCover;
  if (action_ == kNone) {
    if (IsOneOf(cell, "1 1.0 yes true on")) return Action::kCover;
    if (cell.empty() || IsOneOf(cell, "0 0.0 no false off")) return Action::kTravel;
    return Invalid(columns_.table().Place(row, column), ": ", Quote(cell), " is not 1 or 0");
  }
  for (size_t i = 0; i < kActionNames.size(); ++i) {
    if (absl::EqualsIgnoreCase(cell, kActionNames[i])) return static_cast<Action>(i);
  }
  if (IsOneOf(cell, "start region skipped")) return std::optional<Action>();
  return Invalid(columns_.table().Place(row, column), ": ", Quote(cell), " is not one of ",
                 absl::StrJoin(kActionNames, ", "));
}

void RouteColumns::WarnOfNames() const {
  if (names_.empty()) return;
  reading_.Warn("the robots were numbered as they come: ",
                Printable(absl::StrJoin(names_, ", "), 500));
}

}  // namespace linecover
