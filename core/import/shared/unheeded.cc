#include "core/import/shared/unheeded.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

constexpr size_t kMaxKindsNamed = 12;
constexpr char kCloseThem[] = "close what a robot cannot use with scope.closed (--closed-edges)";

struct Telltale {
  const char* keys;   // A column's whole key.
  const char* stems;  // A part of it.
};

constexpr Telltale kLevelColumns = {
    "level lvl layer floor storey bridge tunnel brunnel underground",
    "zlev fzlev tzlev zlevel fromzlev tozlev frmlvl tolvl fromlev tolev flev tlev felev telev "
    "fromelev toelev startlev endlev levelfrom levelto nodelevel gradesep"};
constexpr Telltale kLimitColumns = {
    "speed spd mph kph kmh access closed closure blocked gate gated private",
    "maxspeed speedlim spdlim speedrest postedspeed speedmph speedk postedmph maxheight maxwidth "
    "maxweight maxlength maxaxle heightlim widthlim weightlim lengthlim loadlim clearance restrict "
    "prohibit conditional"};

constexpr Telltale kScheduleColumns = {
    "weekday fromhour tohour kerb curb week1 week2 week3 week4 week5 holidays",
    "rightleft leftright"};

bool Tells(const Telltale& telltale, const std::string& key) {
  for (const absl::string_view stem : absl::StrSplit(telltale.stems, ' ')) {
    // A short one is too often a part of another word.
    if (stem.size() <= 5 ? absl::StartsWith(key, stem) : absl::StrContains(key, stem)) return true;
  }
  return IsOneOf(key, telltale.keys);
}

// Whether some cell says more than "nothing here".
bool SaysAnything(const Table& table, int column) {
  for (int row = 0; row < table.row_count(); ++row) {
    const absl::string_view cell = Trim(table.cell(row, column));
    if (!cell.empty() && !IsOneOf(cell, "0 0.0 no n f false none nan null [] [ ]")) return true;
  }
  return false;
}

}  // namespace

void Unheeded::Add(absl::string_view noun, absl::string_view what) {
  std::pair<std::string, std::string> key(what, noun);
  if (counts_.size() >= kMaxKindsNamed && !counts_.contains(key)) key.first = "other such things";
  ++counts_[key];
}

void Unheeded::Report(const Reading& reading) const {
  if (counts_.empty()) return;
  const auto word = [](std::string* out, const auto& entry) {
    absl::StrAppend(out, Count(entry.second, entry.first.second), " with ", entry.first.first);
  };
  reading.Warn("plans do not obey all that the map says. It has ",
               absl::StrJoin(counts_, ", ", word), "; ", kCloseThem);
}

void PassOverLevelColumns(Columns& columns) {
  const std::vector<std::string>& keys = columns.table().keys();
  for (int column = 0; column < std::ssize(keys); ++column) {
    if (Tells(kLevelColumns, keys[column])) columns.Use(column);
  }
}

void WarnOfUnreadColumns(const Columns& columns, const Reading& reading) {
  const Table& table = columns.table();
  std::vector<std::string> levels;
  std::vector<std::string> limits;
  std::vector<std::string> schedule;
  for (int column = 0; column < std::ssize(table.keys()); ++column) {
    const std::string& key = table.keys()[column];
    if (columns.IsUsed(column)) continue;
    if (Tells(kScheduleColumns, key) && SaysAnything(table, column))
      schedule.push_back(table.header()[column]);
    const bool level = Tells(kLevelColumns, key);
    if ((level || Tells(kLimitColumns, key)) && SaysAnything(table, column))
      (level ? levels : limits).push_back(table.header()[column]);
  }
  if (!levels.empty()) {
    reading.Warn(QuoteList(levels), " may give levels but was not read, so lines that share a ",
                 "point join; to read it, set ", OptionName("level_field"));
  }
  if (!limits.empty()) {
    reading.Warn(QuoteList(limits), " may give limits, which plans do not obey; set ",
                 OptionName("speed_limit_field"), ", or ", kCloseThem);
  }
  if (!schedule.empty()) {
    reading.Warn(QuoteList(schedule), " may give kerbs or times but was not read; set ",
                 OptionName("kerb_field"), ", ", OptionName("window_fields"), " or ",
                 OptionName("cover_where"));
  }
}

}  // namespace linecover
