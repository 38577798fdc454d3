#include "core/import/shared/levels.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <tuple>

#include "absl/strings/str_split.h"
#include "core/import/shared/directions.h"
#include "core/import/shared/text.h"
#include "core/import/shared/unheeded.h"

namespace linecover {
namespace {

constexpr double kUnknownLevel = std::numeric_limits<double>::quiet_NaN();
// Less than any storey, or than the room under any bridge.
constexpr double kLeastStoreyM = 2;
// Where all other lines are further than this from 0, a line at 0 only lacks its heights.
constexpr double kHighestDeckM = 30;

// The columns of a line's two ends, as HERE, TomTom, Esri, Ordnance Survey and New York name them.
constexpr std::array<std::array<const char*, 2>, 6> kEndLevelKeys = {{
    {"fzlev fzlevel fromzlev fromzlevel zlevf zlevfrom refzlevel",
     "tzlev tzlevel tozlev tozlevel zlevt zlevto nrefzlevel"},
    {"felev fromelev fromelevation", "telev toelev toelevation"},
    {"flevel fromlevel levelfrom startlevel flev", "tlevel tolevel levelto endlevel tlev"},
    {"nodelevelf", "nodelevelt"},
    {"frmlvlco fromlevelcode", "tolvlco tolevelcode"},
    {"startgradeseparation", "endgradeseparation"},
}};

// NaN for one that is not known. Letters are codes in their order.
std::optional<double> ParseLevel(absl::string_view key, absl::string_view cell, bool of_ends) {
  cell = Trim(cell);
  if (cell.empty() || IsOneOf(cell, "* nan null")) return of_ends ? kUnknownLevel : 0;
  const double sign = key == "tunnel" || key == "underground" ? -1 : 1;
  if (IsOneOf(key, "bridge tunnel underground")) return ParseFlag(cell).value_or(true) ? sign : 0;
  if (key == "brunnel") return IsOneOf(cell, "bridge") ? 1 : IsOneOf(cell, "tunnel") ? -1 : 0;
  if (const std::optional<double> number = ParseNumber(cell)) return number;
  if (of_ends && cell.size() == 1) return cell[0];
  return std::nullopt;
}

}  // namespace

absl::StatusOr<Levels> Levels::Find(Columns& columns, const Lines& lines, Frame frame,
                                    const Reading& reading) {
  Levels levels(lines);
  const std::vector<std::string>& keys = columns.table().keys();
  // In OpenStreetMap, ways share a point only at a junction.
  const bool noded = FindKey(keys, "osmid othertags connectors levelrules") != kNone ||
                     std::ranges::count(columns.table().header(), "@id") > 0;
  if (reading.options.ignore_levels || (noded && reading.options.fields.level.empty())) {
    PassOverLevelColumns(columns);
    return levels;
  }
  RETURN_IF_ERROR(levels.FindColumns(columns, frame, reading));
  // A receiver's heights are metres off.
  if (reading.file.format != Format::kGpx) levels.FindHeights();
  if (!levels.evidence_.empty()) RETURN_IF_ERROR(levels.AssignDecks(reading));
  return levels;
}

absl::Status Levels::FindColumns(Columns& columns, Frame frame, const Reading& reading) {
  const std::vector<std::string>& keys = columns.table().keys();
  if (const std::string& chosen = reading.options.fields.level; !chosen.empty()) {
    const std::pair<std::string, std::string> names =
        absl::StrSplit(chosen, absl::MaxSplits(',', 1));
    ASSIGN_OR_RETURN(const int first, columns.Find("", names.first, "level_field"));
    ASSIGN_OR_RETURN(const int second, columns.Find("", names.second, "level_field"));
    if (first == kNone) return Invalid(OptionName("level_field"), " starts with a comma");
    AddColumns(columns, {first, second}, frame, /*chosen=*/true);
    PassOverLevelColumns(columns);
    return absl::OkStatus();
  }
  for (const auto& [from, to] : kEndLevelKeys) {
    const std::array ends = {FindKey(keys, from), FindKey(keys, to)};
    if (ends[0] == kNone || ends[1] == kNone || !AddColumns(columns, ends, frame, false)) continue;
    // These say all that there is to say.
    PassOverLevelColumns(columns);
    return absl::OkStatus();
  }
  for (int column = 0; column < std::ssize(keys); ++column) {
    if (IsOneOf(keys[column],
                "level lvl zlev zlevel layer floor storey bridge tunnel brunnel underground") &&
        !columns.IsUsed(column) && AddColumns(columns, {column, kNone}, frame, false))
      columns.Use(column);
  }
  return absl::OkStatus();
}

// False if columns that were not `chosen` hold something else, as a "level" of roads from 1 to 5.
bool Levels::AddColumns(const Columns& columns, std::array<int, 2> ends, Frame frame, bool chosen) {
  const Table& table = columns.table();
  const bool of_ends = ends[1] != kNone;
  const bool floors = frame == Frame::kPlanar || IsOneOf(table.keys()[ends[0]], "floor storey");
  Evidence evidence;
  evidence.name = Quote(table.header()[ends[0]]);
  if (of_ends) absl::StrAppend(&evidence.name, " and ", Quote(table.header()[ends[1]]));
  // A bridge comes down at its ends, so there its level may be any.
  evidence.parts_from = of_ends  ? Meeting::kEnds
                        : floors ? Meeting::kEndOnMiddle
                                 : Meeting::kCrossing;
  std::map<absl::string_view, double> named;
  size_t on_ground = 0;
  const Lines& lines = *lines_;
  for (size_t i = 0; i < lines.size(); ++i) {
    std::array<double, 2>& own = evidence.ends.emplace_back();
    for (const int end : {0, 1}) {
      const int column = ends[of_ends ? end : 0];
      const absl::string_view cell = Trim(columns.Text(lines[i].row, column));
      const std::optional<double> level = ParseLevel(table.keys()[column], cell, of_ends);
      if (!level && !chosen) return false;
      own[end] = level ? *level : named.try_emplace(cell, 1e6 + named.size()).first->second;
    }
    // The parts of a multi-line meet each other.
    if (of_ends && own[0] != own[1]) {
      if (i > 0 && lines[i - 1].row == lines[i].row) own[0] = kUnknownLevel;
      if (i + 1 < lines.size() && lines[i + 1].row == lines[i].row) own[1] = kUnknownLevel;
    }
    if (own[0] == 0) ++on_ground;
  }
  if (!chosen && !of_ends && !floors && 3 * on_ground < lines.size()) return false;
  evidence_.push_back(std::move(evidence));
  return true;
}

void Levels::FindHeights() {
  double nearest_zero = std::numeric_limits<double>::infinity();
  for (const RowLine& line : *lines_) {
    at_zero_.push_back(std::ranges::count(line.heights, 0) == std::ssize(line.heights));
    for (const double height : line.heights) {
      if (!at_zero_.back()) nearest_zero = std::min(nearest_zero, std::abs(height));
    }
  }
  if (std::isinf(nearest_zero)) return;
  evidence_.push_back(
      {"Z", Meeting::kEndOnMiddle, kLeastStoreyM, {}, nearest_zero > kHighestDeckM});
}

double Levels::LevelAt(const Evidence& evidence, Spot spot) const {
  const RowLine& line = (*lines_)[spot.line];
  const auto last = static_cast<double>(line.points.size() - 1);
  if (!evidence.ends.empty()) {
    const auto [from, to] = evidence.ends[spot.line];
    return spot.along <= 0 || from == to ? from : spot.along >= last ? to : kUnknownLevel;
  }
  if (line.heights.empty() || (evidence.zeros_are_unknown && at_zero_[spot.line]))
    return kUnknownLevel;
  const auto before = static_cast<size_t>(std::min(spot.along, last - 1));
  const double height = std::lerp(line.heights[before], line.heights[before + 1],
                                  spot.along - static_cast<double>(before));
  // Larger ones stand for "no data".
  return std::abs(height) < 9000 ? height : kUnknownLevel;
}

bool Levels::AreApart(Spot a, Spot b, Meeting meeting) const {
  return std::ranges::any_of(evidence_, [&](const Evidence& evidence) {
    return meeting >= evidence.parts_from &&
           std::abs(LevelAt(evidence, a) - LevelAt(evidence, b)) >= evidence.gap;
  });
}

// Of two groups of points at one place. Lines that were cut there still cross if their ways out
// take turns around it, or lie over each other.
Levels::Meeting Levels::MeetingOf(std::span<const Spot> a, std::span<const Spot> b) const {
  std::vector<std::pair<double, int>> ways;
  std::array<bool, 2> has_end = {};
  for (const int side : {0, 1}) {
    for (const Spot spot : side == 0 ? a : b) {
      const Polyline& line = (*lines_)[spot.line].points;
      const auto at = static_cast<ptrdiff_t>(spot.along);
      for (const ptrdiff_t next : {at - 1, at + 1}) {
        if (next < 0 || next == std::ssize(line)) {
          has_end[side] = true;
        } else if (line[next] != line[at]) {
          ways.emplace_back(std::atan2(line[next].y - line[at].y, line[next].x - line[at].x), side);
        }
      }
    }
  }
  std::ranges::sort(ways);
  int changes = 0;
  bool stacked = false;
  for (size_t i = 1; i < ways.size(); ++i) {
    if (ways[i].second == ways[i - 1].second) continue;
    ++changes;
    stacked = stacked || ways[i].first - ways[i - 1].first < 1e-3;
  }
  if (stacked || changes > 2 || (!has_end[0] && !has_end[1])) return Meeting::kCrossing;
  return has_end[0] && has_end[1] ? Meeting::kEnds : Meeting::kEndOnMiddle;
}

// Sorts the points at one place by level, and gives each its group.
std::vector<int> Levels::Part(const Evidence& evidence, std::vector<Spot>& spots) const {
  // What is not known goes with the lowest.
  double lowest = std::numeric_limits<double>::infinity();
  for (const Spot spot : spots) lowest = std::fmin(lowest, LevelAt(evidence, spot));
  const auto level = [&](Spot spot) { return std::fmax(lowest, LevelAt(evidence, spot)); };
  std::ranges::stable_sort(spots, {}, level);
  const auto end_of = [&](size_t begin) {
    size_t end = begin + 1;
    while (end < spots.size() && !(level(spots[end]) - level(spots[end - 1]) >= evidence.gap))
      ++end;
    return end;
  };
  // A line that goes straight up there, as a lift does, joins all that it passes.
  double joined_up_to = -std::numeric_limits<double>::infinity();
  std::vector<int> groups(spots.size());
  for (size_t below = 0, begin = end_of(0); begin < spots.size();) {
    const size_t end = end_of(begin);
    const std::span lower = std::span(spots).subspan(below, begin - below);
    for (const Spot spot : lower) {
      const Polyline& line = (*lines_)[spot.line].points;
      const auto at = static_cast<ptrdiff_t>(spot.along);
      for (const ptrdiff_t next : {at - 1, at + 1}) {
        if (next >= 0 && next < std::ssize(line) && line[next] == line[at])
          joined_up_to = std::max(joined_up_to, level({spot.line, static_cast<double>(next)}));
      }
    }
    const bool apart =
        level(spots[begin]) > joined_up_to &&
        MeetingOf(lower, std::span(spots).subspan(begin, end - begin)) >= evidence.parts_from;
    std::fill_n(&groups[begin], end - begin, groups[below] + (apart ? 1 : 0));
    below = std::exchange(begin, end);
  }
  return groups;
}

absl::Status Levels::AssignDecks(const Reading& reading) {
  std::vector<std::tuple<double, double, int, int>> points;
  for (const RowLine& line : *lines_) {
    for (int i = 0; i < std::ssize(line.points); ++i)
      points.emplace_back(line.points[i].x, line.points[i].y, decks_.size(), i);
    decks_.emplace_back(line.points.size());
  }
  std::ranges::sort(points);
  const auto deck = [&](Spot spot) -> int& {
    return decks_[spot.line][static_cast<size_t>(spot.along)];
  };
  std::map<std::string, size_t> parted;
  std::vector<Spot> spots;
  for (size_t i = 0; i < points.size(); ++i) {
    RETURN_IF_ERROR(reading.Poll(i));
    const auto [x, y, line, along] = points[i];
    spots.push_back({line, static_cast<double>(along)});
    if (i + 1 < points.size() && std::get<0>(points[i + 1]) == x && std::get<1>(points[i + 1]) == y)
      continue;
    for (const Evidence& evidence : evidence_) {
      if (spots.size() < 2) break;
      const std::vector<int> groups = Part(evidence, spots);
      if (groups.back() == 0) continue;
      ++parted[evidence.name];
      std::map<std::pair<int, int>, int> decks;
      for (size_t j = 0; j < spots.size(); ++j)
        deck(spots[j]) = decks.try_emplace({deck(spots[j]), groups[j]}, decks.size()).first->second;
    }
    spots.clear();
  }
  for (const auto& [name, count] : parted) {
    reading.Note("by ", name, ", lines on different levels share ", Count(count, "point"),
                 " without a junction; to join them, set ", OptionName("ignore_levels"));
  }
  return absl::OkStatus();
}

}  // namespace linecover
