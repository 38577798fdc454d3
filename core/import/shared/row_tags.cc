#include "core/import/shared/row_tags.h"

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "core/import/shared/overture.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

bool IsList(absl::string_view cell) {
  return (absl::StartsWith(cell, "['") || absl::StartsWith(cell, "[\"")) &&
         absl::EndsWith(cell, "]");
}

// Whether some row has a value that only OpenStreetMap's tags would have.
bool HasOsmClasses(const Table& table) {
  for (const auto& [key, values] :
       {std::pair("highway",
                  "motorway trunk primary secondary tertiary unclassified residential service "
                  "living_street track path footway cycleway pedestrian"),
        {"power", "line minor_line cable"},
        {"railway", "rail tram light_rail subway narrow_gauge"},
        {"manmade", "pipeline"}}) {
    const int column = FindKey(table.keys(), key);
    for (int row = 0; column != kNone && row < table.row_count(); ++row) {
      if (IsOneOf(FirstOfList(table.cell(row, column)), values)) return true;
    }
  }
  return false;
}

bool ComesFromOsm(const Table& table) {
  const auto has = [&](const char* keys) { return FindKey(table.keys(), keys) != kNone; };
  // An edge list with these columns says itself what tags would only imply.
  if (has("required transport") || !has("highway power railway manmade othertags")) return false;
  const bool way_ids =
      table.row_count() > 0 && absl::StartsWith(table.cell(0, FindKey(table.keys(), "id")), "way/");
  return way_ids || has("osmid othertags") || std::ranges::count(table.header(), "@id") > 0 ||
         (has("junction access vehicle motorvehicle motorcar onewaybicycle") &&
          HasOsmClasses(table));
}

}  // namespace

absl::string_view FirstOfList(absl::string_view cell) {
  return IsList(cell) ? cell.substr(2, cell.find(cell[1], 2) - 2) : cell;
}

RowTags::RowTags(Columns& columns, const Reading& reading)
    : columns_(&columns),
      reading_(&reading),
      other_tags_(columns.Use(FindKey(columns.table().keys(), "othertags"))) {}

std::optional<RowTags> RowTags::Find(Columns& columns, const RowDirections& directions,
                                     const Reading& reading) {
  const std::vector<const char*> asked = TagOptionsSet(reading.options);
  if (!ComesFromOsm(columns.table())) {
    for (const char* option : asked) {
      if (IsOverture(columns.table()) && option != absl::string_view("highway_classes")) continue;
      reading.Warn(OptionName(option), " has no effect: the file has no OpenStreetMap tags");
    }
    return std::nullopt;
  }
  RowTags tags(columns, reading);
  tags.Report(directions);
  return tags;
}

absl::string_view RowTags::Tag(int row, absl::string_view key) const {
  const auto [entry, is_new] = by_key_.try_emplace(key, kNone);
  if (is_new) entry->second = columns_->Use(FindKey(columns_->table().keys(), ColumnKey(key)));
  const absl::string_view cell = Trim(columns_->Text(row, entry->second));
  if (IsList(cell) && key != "highway") {
    // What bars one of the ways that an edge was merged from bars the edge.
    for (const char* barring : {"no", "private"}) {
      if (absl::StrContains(cell, absl::StrCat("'", barring, "'"))) return barring;
    }
  }
  if ((!cell.empty() && cell != "nan") || other_tags_ == kNone)
    return cell == "nan" ? "" : FirstOfList(cell);
  const absl::string_view others = columns_->Text(row, other_tags_);
  const std::string start = absl::StrCat("\"", key, "\"=>\"");
  const size_t at = others.find(start);
  if (at == absl::string_view::npos) return {};
  const absl::string_view value = others.substr(at + start.size());
  return value.substr(0, value.find('"'));
}

absl::string_view RowTags::ClassOf(int row) const {
  return ClassOfWay([&](absl::string_view key) { return Tag(row, key); },
                    reading_->options.profile);
}

bool RowTags::IsWanted(int row) const {
  return IsWayWanted([&](absl::string_view key) { return Tag(row, key); }, reading_->options);
}

std::optional<WayRules> RowTags::Read(int row, const RowDirections& directions) const {
  const ImportOptions& options = reading_->options;
  // Whoever made the file has chosen its lines, so they are chosen again only on request.
  const bool chooses = options.profile != OsmProfile::kDrive || !options.highway_classes.empty();
  if (chooses && !IsWanted(row)) return std::nullopt;
  const absl::StatusOr<Access> stated = directions.Read(row);
  const WayRules rules = JudgeWay(
      [&](absl::string_view key) -> absl::string_view {
        if (key == "access" && stated.value_or(Access::kBoth) == Access::kClosed) return "no";
        if (key != "oneway") return Tag(row, key);
        if (!stated.ok()) return FirstOfList(directions.Cell(row));
        if (*stated == Access::kForward || *stated == Access::kBackward)
          return *stated == Access::kForward ? "yes" : "-1";
        return directions.Cell(row).empty() ? Tag(row, key) : "no";
      },
      options);
  if (rules.restricted && options.restricted_ways == RestrictedWays::kLeaveOut) return std::nullopt;
  return rules;
}

void RowTags::Report(const RowDirections& directions) const {
  const Table& table = columns_->table();
  size_t left_out = 0;
  size_t restricted = 0;
  size_t no_roads = 0;
  int unknown = kNone;
  Unheeded unheeded;
  for (int row = 0; row < table.row_count() && !reading_->context.stopped(); ++row) {
    const std::optional<WayRules> rules = Read(row, directions);
    if (!rules) {
      ++left_out;
      continue;
    }
    if (rules->restricted) ++restricted;
    CountUnheededTags([&](absl::string_view key) { return Tag(row, key); }, "line",
                      reading_->options, unheeded);
    if (!IsWanted(row)) ++no_roads;
    if (unknown == kNone && !directions.Read(row).ok() &&
        !IsOneOf(directions.Cell(row), "reversible alternating nan")) {
      unknown = row;
    }
  }
  reading_->Note("read the columns as OpenStreetMap's tags");
  unheeded.Report(*reading_);
  reading_->report.dropped_count += static_cast<int>(left_out);
  if (left_out > 0)
    reading_->Note("left out ", Count(left_out, "line"), " that the options do not ask for");
  if (restricted > 0) {
    reading_->Warn(WhyRestricted(reading_->options.profile), Count(restricted, "line"),
                   ": not covered, but open to coverage robots for travel; to change that, set ",
                   OptionName("restricted_ways"));
  }
  if (no_roads > 0) {
    reading_->Warn("kept ", Count(no_roads, "line"),
                   " that the drive profile would leave out; to choose, set ",
                   OptionName("profile"), " or ", OptionName("highway_classes"));
  }
  if (unknown != kNone) {
    reading_->Warn(table.Place(unknown), ": the direction ", Quote(directions.Cell(unknown)),
                   " was read as two-way; give its meaning with ", OptionName("direction_values"));
  }
}

}  // namespace linecover
