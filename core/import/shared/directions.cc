#include "core/import/shared/directions.h"

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// A column with more different values is no code for directions.
constexpr size_t kMaxCodes = 12;

using Codes = std::set<std::string>;

// The different values of a column but the empty one, in lower case; one too many if there are
// more.
Codes CodesOf(const Table& table, int column) {
  Codes codes;
  absl::string_view last;
  for (int row = 0; row < table.row_count() && codes.size() <= kMaxCodes; ++row) {
    const absl::string_view cell = Trim(table.cell(row, column));
    if (!cell.empty() && std::exchange(last, cell) != cell)
      codes.insert(absl::AsciiStrToLower(cell));
  }
  return codes;
}

bool AreAll(const Codes& codes, absl::string_view words) {
  return std::ranges::all_of(codes, [&](const std::string& code) { return IsOneOf(code, words); });
}

// FT, TF, B and NV are as in Esri's network datasets and the centre lines of American cities.
std::optional<Access> ParseWord(absl::string_view cell) {
  if (cell.empty() || IsOneOf(cell, "both b tw two-way twoway")) return Access::kBoth;
  if (IsOneOf(cell, "forward ft +1 one-way oneway")) return Access::kForward;
  if (IsOneOf(cell, "-1 -1.0 -1,0 backward reverse tf")) return Access::kBackward;
  if (IsOneOf(cell, "nv")) return Access::kClosed;
  return std::nullopt;
}

bool SpeaksOfOneWays(const std::string& key) {
  return std::ranges::any_of(
      std::array{"oneway",    "1way",       "twoway",      "einbahn",     "sensunique",
                 "senscir",   "sensdecirc", "circulation", "ajosuunta",   "flowcode",
                 "sentido",   "sensounico", "richt",       "trafdir",     "trafficdir",
                 "traveldir", "dirtravel",  "flowdir",     "trafficflow", "directional",
                 "bidirect"},
      [&](const char* stem) { return absl::StrContains(key, stem); });
}

bool SpeaksOfDirections(const std::string& key) {
  return SpeaksOfOneWays(key) || absl::StartsWith(key, "dir") || absl::EndsWith(key, "dir") ||
         absl::StrContains(key, "direction") || IsOneOf(key, "flow sens ow");
}

// Whether only directions have such values, whatever their column is called.
bool AreDirections(const Codes& codes, const std::string& key) {
  const bool both_ways = codes.contains("ft") && codes.contains("tf");
  const bool one_way = codes.contains("ft") || codes.contains("tf");
  return AreAll(codes, "ft tf tw b both nv") && (both_ways || (one_way && SpeaksOfDirections(key)));
}

bool NamesOneWays(const std::string& code) {
  return IsOneOf(ColumnKey(code), "oneway twoway sensunique doublesens einbahn sensounico");
}

std::string ToSettleIt() {
  return absl::StrCat(OptionName("direction_values"),
                      ", as in F=forward,T=backward,B=both,N=closed");
}

}  // namespace

std::optional<Access> ParseAccess(absl::string_view word) {
  if (IsOneOf(word, "both")) return Access::kBoth;
  if (IsOneOf(word, "forward")) return Access::kForward;
  if (IsOneOf(word, "backward")) return Access::kBackward;
  if (IsOneOf(word, "closed")) return Access::kClosed;
  return std::nullopt;
}

std::optional<bool> ParseFlag(absl::string_view cell) {
  if (cell == "1" || cell == "0") return cell == "1";
  if (IsOneOf(cell, "1.0 1,0 1.00 1,00 true t yes y x wahr ja vrai oui verdadero si")) return true;
  if (IsOneOf(cell, "0.0 0,0 0.00 0,00 false f no n falsch nein faux non falso")) return false;
  const double number = ParseNumber(cell).value_or(-1);
  if (number == 0 || number == 1) return number == 1;
  return std::nullopt;
}

absl::StatusOr<DirectionValues> ParseDirectionValues(const std::vector<std::string>& pairs) {
  DirectionValues values;
  for (const absl::string_view pair : pairs) {
    const size_t equals = pair.rfind('=');
    const std::optional<Access> meaning = equals == absl::string_view::npos
                                              ? std::nullopt
                                              : ParseAccess(Trim(pair.substr(equals + 1)));
    if (!meaning) return Invalid(Quote(pair), " is not VALUE=forward, backward, both or closed");
    const auto [entry, is_new] =
        values.try_emplace(absl::AsciiStrToLower(Trim(pair.substr(0, equals))), *meaning);
    if (entry->second != *meaning) return Invalid(Quote(entry->first), " is given two meanings");
  }
  return values;
}

absl::StatusOr<RowDirections> RowDirections::Find(Columns& columns, const Reading& reading) {
  RowDirections found(columns);
  ASSIGN_OR_RETURN(found.values_, ParseDirectionValues(reading.options.direction_values));
  if (reading.options.fields.direction.empty()) found.FindCosts(reading);
  if (found.by_costs_) {
    reading.Note("read the one-way streets from \"cost\" and \"reverse_cost\"");
  } else {
    RETURN_IF_ERROR(found.FindColumn(reading));
  }
  if (found.column_ != kNone) {
    found.ChooseScheme(reading);
  } else if (!found.values_.empty()) {
    reading.Warn(OptionName("direction_values"), " has no effect: name their column with ",
                 OptionName("direction_field"));
  }
  if (reading.options.fields.direction.empty()) found.WarnOfOthers(reading);
  return found;
}

void RowDirections::FindCosts(const Reading& reading) {
  const Table& table = columns_->table();
  costs_ = {FindKey(table.keys(), "cost"), FindKey(table.keys(), "reversecost")};
  if (costs_[0] == kNone || costs_[1] == kNone) {
    costs_ = {kNone, kNone};
    return;
  }
  // osm2pgrouting has both one_way and oneway, in two schemes.
  by_costs_ = std::ranges::count(table.keys(), "oneway") > 1;
  for (int row = 0; row < table.row_count() && !by_costs_; ++row) {
    by_costs_ = ReadCosts(row).value_or(Access::kBoth) != Access::kBoth;
  }
  if (const int flag = FindKey(table.keys(), "oneway isoneway");
      by_costs_ && flag != kNone && std::ranges::count(table.keys(), "oneway") < 2) {
    const Codes codes = CodesOf(table, flag);
    by_costs_ = codes.empty() || !std::ranges::all_of(codes, [](const std::string& code) {
                  return ParseFlag(code) || ParseWord(code);
                });
    if (!by_costs_) {
      reading.Warn("\"cost\" and \"reverse_cost\" close some directions, but only ",
                   Quote(table.header()[flag]),
                   " was read; to go by the costs, remove that column");
    }
  }
  for (const int column : costs_) {
    if (by_costs_) columns_->Use(column);
  }
}

absl::Status RowDirections::FindColumn(const Reading& reading) {
  const Table& table = columns_->table();
  const std::string& chosen = reading.options.fields.direction;
  ASSIGN_OR_RETURN(column_, columns_->Find("oneway isoneway direction", chosen, "direction_field"));
  // Other names, and "direction", which is as often a point of the compass, have to prove
  // themselves.
  const bool by_name =
      column_ != kNone && (!chosen.empty() || table.keys()[column_] != "direction");
  for (const char* key : {"dirflag", "directed"}) {
    if (const int column = FindKey(table.keys(), key);
        column_ == kNone && column != kNone && !CodesOf(table, column).empty()) {
      column_ = column;
    }
  }
  for (int column = 0; column_ == kNone && column < std::ssize(table.keys()); ++column) {
    if (AreDirections(CodesOf(table, column), table.keys()[column])) column_ = column;
  }
  if (column_ == kNone) return absl::OkStatus();
  columns_->Use(column_);
  is_flag_ =
      absl::StrContains(table.keys()[column_], "oneway") || table.keys()[column_] == "directed";
  if (by_name) return absl::OkStatus();
  for (int row = 0; row < table.row_count(); ++row) {
    if (Parse(Cell(row))) continue;
    reading.Warn(table.Place(row, column_), " holds ", Quote(Cell(row)),
                 ", so that column was not read as ", "one-way directions; choose one with ",
                 OptionName("direction_field"), ", or set ", ToSettleIt());
    passed_over_ = std::exchange(column_, kNone);
    return absl::OkStatus();
  }
  reading.Note("read ", Quote(table.header()[column_]), " as one-way directions");
  return absl::OkStatus();
}

void RowDirections::ChooseScheme(const Reading& reading) {
  const Table& table = columns_->table();
  Codes codes = CodesOf(table, column_);
  std::erase_if(codes, [&](const std::string& code) { return values_.contains(code); });
  const auto guess = [&](const char* reading_of_it) {
    reading.Warn("it is a guess that, in ", Quote(table.header()[column_]), ", ", reading_of_it,
                 "; to settle it, set ", ToSettleIt());
  };
  if (is_flag_ && codes.contains("n") && (codes.contains("ft") || codes.contains("tf"))) {
    guess("N is two-way and not closed");
  }
  if (!is_flag_ || (!codes.contains("f") && !codes.contains("t"))) return;
  const bool geofabrik =
      FindKey(table.keys(), "fclass") != kNone && FindKey(table.keys(), "osmid") != kNone;
  if (!geofabrik && !codes.contains("b"))
    return guess("T is one-way along the line and F is two-way");
  values_.insert({{"f", Access::kForward}, {"t", Access::kBackward}});
  if (!geofabrik) guess("F is along the line, T against it and B both ways");
}

void RowDirections::WarnOfOthers(const Reading& reading) const {
  const Table& table = columns_->table();
  for (int column = 0; column < std::ssize(table.keys()); ++column) {
    const std::string& key = table.keys()[column];
    const Codes codes = CodesOf(table, column);
    // These only repeat or refine what was read, by their formats' own rules.
    const bool understood =
        (column_ != kNone || by_costs_) && (IsOneOf(key, "oneway directed onewaybicycle") ||
                                            absl::StartsWith(table.header()[column], "oneway:"));
    if (column == column_ || column == passed_over_ || understood || codes.empty() ||
        codes.size() > kMaxCodes) {
      continue;
    }
    const bool of_compass = AreAll(codes, "n s e w ne nw se sw north south east west");
    const bool by_name = SpeaksOfOneWays(key) || (SpeaksOfDirections(key) && !of_compass);
    const bool by_values =
        (codes.contains("ft") && codes.size() > 1 && AreAll(codes, "ft tf tw b both n nv")) ||
        codes.contains("tf") || std::ranges::any_of(codes, NamesOneWays) ||
        (codes.size() == 3 && AreAll(codes, "f t b"));
    if (!by_name && !by_values) continue;
    reading.Warn("column ", Quote(table.header()[column]), ", which holds ",
                 QuoteList({codes.begin(), codes.end()}),
                 ", may give one-way directions but was not read; set ",
                 OptionName("direction_field"), " and ", ToSettleIt());
  }
}

std::optional<Access> RowDirections::Parse(absl::string_view cell) const {
  if (!values_.empty()) {
    if (const auto own = values_.find(absl::AsciiStrToLower(cell)); own != values_.end())
      return own->second;
  }
  if (cell.size() != 1 || is_flag_ || absl::ascii_isdigit(cell[0])) {
    if (const auto flag = ParseFlag(cell)) return *flag ? Access::kForward : Access::kBoth;
  }
  return ParseWord(cell);
}

absl::string_view RowDirections::Cell(int row) const { return Trim(columns_->Text(row, column_)); }

absl::StatusOr<Access> RowDirections::ReadCosts(int row) const {
  ASSIGN_OR_RETURN(const std::optional<double> along, columns_->Number(row, costs_[0]));
  ASSIGN_OR_RETURN(const std::optional<double> against, columns_->Number(row, costs_[1]));
  const auto open = [](std::optional<double> cost, std::optional<double> other) {
    return cost.value_or(0) >= 0 && !(cost == kClosedCost && other != kClosedCost);
  };
  return static_cast<Access>((open(along, against) ? 1 : 0) + (open(against, along) ? 2 : 0));
}

absl::StatusOr<Access> RowDirections::Read(int row) const {
  if (by_costs_) return ReadCosts(row);
  if (column_ == kNone) return Access::kBoth;
  if (const std::optional<Access> access = Parse(Cell(row))) return *access;
  return Invalid(columns_->table().Place(row, column_), ": ", Quote(Cell(row)),
                 " is not 0 (both ways), 1 (forward) or -1 (backward); give its meaning with ",
                 ToSettleIt());
}

}  // namespace linecover
