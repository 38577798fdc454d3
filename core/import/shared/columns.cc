#include "core/import/shared/columns.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

constexpr char kNoMark = 0;

// `cell` as a number whose decimal mark is `mark`, with its digits perhaps in groups.
std::optional<double> ParseWithMark(absl::string_view cell, char mark) {
  if (mark == '.') {
    if (const std::optional<double> plain = ParseNumber(cell)) return plain;
  }
  // No-break, narrow and thin spaces, apostrophes, and the typographer's minus.
  const std::string text = absl::StrReplaceAll(cell, {{"\u00A0", " "},
                                                      {"\u202F", " "},
                                                      {"\u2009", " "},
                                                      {"'", " "},
                                                      {"\u2019", " "},
                                                      {"\u2212", "-"},
                                                      {mark == '.' ? "," : ".", " "}});
  const size_t whole_end = std::min(text.find_first_of(std::string{mark, 'e', 'E'}), text.size());
  const std::vector<std::string> groups = absl::StrSplit(text.substr(0, whole_end), ' ');
  std::string plain = groups[0];
  if (groups.size() > 1) {
    const absl::string_view first = absl::StripPrefix(absl::StripPrefix(groups[0], "-"), "+");
    if (first.empty() || first.size() > 3 || first[0] == '0') return std::nullopt;
  }
  for (size_t i = 1; i < groups.size(); ++i) {
    const bool lakh = groups[i].size() == 2 && i + 1 < groups.size();  // As in 12,34,567.
    if (groups[i].size() != 3 && !lakh) return std::nullopt;
    plain += groups[i];
  }
  plain += text.substr(whole_end);
  std::replace(plain.begin(), plain.end(), mark, '.');
  return ParseNumber(plain);
}

}  // namespace

Columns::Columns(const Table& table, const Reading& reading)
    : table_(table),
      reading_(reading),
      used_(table.header().size()),
      shown_marks_(table.header().size()) {}

absl::StatusOr<int> Columns::Find(absl::string_view usual, absl::string_view chosen,
                                  absl::string_view option) {
  const std::vector<std::string>& header = table_.header();
  const std::vector<std::string>& keys = table_.keys();
  if (!chosen.empty() && std::count(header.begin(), header.end(), chosen) == 1) {
    const auto exact = std::find(header.begin(), header.end(), chosen) - header.begin();
    used_[exact] = true;
    return static_cast<int>(exact);
  }
  const int column = chosen.empty() ? FindKey(keys, usual) : FindKey(keys, ColumnKey(chosen));
  if (column == kNone) {
    if (chosen.empty()) return kNone;
    return Invalid(OptionName(option), " is ", Quote(chosen), ", but the columns are ",
                   QuoteList(header));
  }
  for (size_t other = column + 1; other < keys.size(); ++other) {
    if (keys[other] != keys[column]) continue;
    for (int row = 0; row < table_.row_count(); ++row) {
      if (table_.cell(row, column) == table_.cell(row, static_cast<int>(other))) continue;
      return Invalid("two columns are called ", Quote(header[column]), ", and they differ at ",
                     table_.Place(row));
    }
  }
  used_[column] = true;
  return column;
}

absl::StatusOr<int> Columns::FindNumeric(absl::string_view usual, absl::string_view chosen,
                                         absl::string_view option) {
  ASSIGN_OR_RETURN(const int column, Find(usual, chosen, option));
  if (column != kNone) numeric_.push_back(column);
  return column;
}

std::vector<std::string> Columns::Unused() const {
  std::vector<std::string> names;
  for (size_t column = 0; column < used_.size(); ++column) {
    const std::string& name = table_.header()[column];
    if (!used_[column] && !name.empty()) names.push_back(name);
  }
  return names;
}

absl::string_view Columns::Text(int row, int column) const {
  const absl::string_view cell = table_.cell(row, column);
  if (cell.empty() || cell[0] != '\'' || !table_.is_csv()) return cell;
  const size_t first = cell.find_first_not_of('\'');
  const bool guarded =
      first != absl::string_view::npos && absl::StrContains("=+-@\t\r", cell[first]);
  return guarded ? cell.substr(1) : cell;
}

std::pair<absl::string_view, absl::string_view> Columns::Split(int row, int column) const {
  const absl::string_view cell = Trim(Text(row, column));
  size_t end = cell.size();
  while (column == with_units_ && end > 0 && absl::ascii_isalpha(cell[end - 1])) --end;
  if (end == 0 || end == cell.size() || !MetresIn(cell.substr(end))) return {cell, {}};
  return {Trim(cell.substr(0, end)), cell.substr(end)};
}

std::optional<double> Columns::UnitOf(int row, int column) const {
  const absl::string_view unit = Split(row, column).second;
  return unit.empty() ? std::nullopt : MetresIn(unit);
}

char Columns::MarkShownBy(int column) {
  std::optional<char>& shown = shown_marks_[column];
  for (int row = 0; !shown && row < table_.row_count(); ++row) {
    const absl::string_view cell = Split(row, column).first;
    if (cell.find_first_of(".,") == absl::string_view::npos) continue;
    const bool point = ParseWithMark(cell, '.').has_value();
    if (point != ParseWithMark(cell, ',').has_value()) shown = point ? '.' : ',';
  }
  if (!shown) shown = kNoMark;
  return *shown;
}

char Columns::DecimalMarkOf(int column) {
  const DecimalMark option = reading_.options.decimal_mark;
  if (option != DecimalMark::kDetect) return option == DecimalMark::kPoint ? '.' : ',';
  if (const char mark = MarkShownBy(column)) return mark;
  for (const int other : numeric_) {
    if (const char mark = MarkShownBy(other)) return mark;
  }
  return kNoMark;
}

absl::StatusOr<std::optional<double>> Columns::Number(int row, int column) {
  const absl::string_view cell = Split(row, column).first;
  if (cell.empty()) return std::optional<double>();
  const char mark = DecimalMarkOf(column);
  const std::optional<double> value = ParseWithMark(cell, mark == ',' ? ',' : '.');
  if (value && mark != kNoMark) return value;
  const std::optional<double> other = ParseWithMark(cell, mark == ',' ? '.' : ',');
  if (!value && !other) {
    return Invalid(table_.Place(row, column), ": ", Quote(cell), " is not a number");
  }
  if (!value) {
    return Invalid(table_.Place(row, column), ": ", Quote(cell), " does not fit the decimal ",
                   mark == ',' ? "comma" : "point", " of the other numbers");
  }
  // Semicolons hint at a locale in which a point groups thousands.
  if (value == other || (table_.delimiter() != ';' && !absl::StrContains(cell, ','))) return value;
  return Invalid(table_.Place(row, column), ": ", Quote(cell),
                 " may be a fraction or have its thousands grouped; set ",
                 OptionName("decimal_mark"), " to point or comma");
}

absl::StatusOr<std::optional<double>> Columns::Bounded(int row, int column, double low,
                                                       double high) {
  if (column == kNone) return std::optional<double>();
  ASSIGN_OR_RETURN(const std::optional<double> value, Number(row, column));
  if (!value || (*value >= low && *value <= high)) return value;
  return Invalid(table_.Place(row, column), ": ", Quote(Text(row, column)),
                 *value < 0 ? " is negative" : " is out of range", "; it must be from ", low,
                 " to ", high);
}

}  // namespace linecover
