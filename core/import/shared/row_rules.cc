#include "core/import/shared/row_rules.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/graph/opening_hours.h"
#include "core/import/shared/limit_text.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

constexpr std::array<const char*, 4> kSizeKeys = {
    "maxheightm heightlimitm", "maxwidthm widthlimitm", "maxlengthm lengthlimitm",
    "maxweightt weightlimitt"};

std::optional<Kerb> ParseKerbs(absl::string_view cell) {
  if (cell.empty()) return Kerb::kNone;
  if (IsOneOf(cell, "left l")) return Kerb::kLeft;
  if (IsOneOf(cell, "right r")) return Kerb::kRight;
  if (IsOneOf(cell, "both b")) return Kerb::kBoth;
  return std::nullopt;
}

std::optional<int> ParsePassCount(absl::string_view cell) {
  const double count = cell.empty() ? 1 : ParseSizeLimit(cell).value_or(0);
  if (count < 1 || count > kMaxPasses || count != std::floor(count)) return std::nullopt;
  return static_cast<int>(count);
}

// "7", "7.5", "0730", "07:30:00" or "7:30 PM" as "07:30". What it does not know stays as it is.
std::string AsClock(absl::string_view cell) {
  const std::string lower = absl::AsciiStrToLower(cell);
  absl::string_view text = lower;
  const bool late = absl::ConsumeSuffix(&text, "pm");
  const bool twelve = late || absl::ConsumeSuffix(&text, "am");
  const std::vector<absl::string_view> parts = absl::StrSplit(Trim(text), ':');
  const double first = ParseNumber(parts[0]).value_or(-1);
  const double second = parts.size() > 1 ? ParseNumber(parts[1]).value_or(-1) : 0;
  // "7.30" is more likely half past than 7.3 hours, so only quarters are taken as fractions.
  if (first < 0 || first > 2400 || second < 0 || second > 59 || std::fmod(first, 0.25) != 0)
    return std::string(cell);
  const bool military = first >= 100 || (parts[0].size() == 4 && parts[0][0] == '0');
  int minutes = military ? static_cast<int>(first) / 100 * 60 + static_cast<int>(first) % 100
                         : static_cast<int>(60 * first + second);
  if (twelve) minutes = minutes % 720 + (late ? 720 : 0);
  return absl::StrFormat("%02d:%02d", minutes / 60, minutes % 60);
}

std::optional<double> ParseDimension(size_t index, absl::string_view cell) {
  return kDimensions[index] == &VehicleSize::weight_t ? ParseWeightLimit(cell)
                                                      : ParseSizeLimit(cell);
}

bool IsWindow(absl::string_view text) {
  return text.empty() || (text.size() <= kMaxLabelBytes && ParseOpeningHours(text));
}

}  // namespace

std::pair<absl::string_view, absl::string_view> SplitCondition(absl::string_view condition) {
  return absl::StrSplit(condition, absl::MaxSplits('=', 1));
}

bool IsAmongValues(absl::string_view value, absl::string_view values) {
  for (const absl::string_view each : absl::StrSplit(values, '|')) {
    if (each == "*" ? !value.empty() : absl::EqualsIgnoreCase(each, value)) return true;
  }
  return false;
}

absl::StatusOr<RowRules> RowRules::Find(Columns& columns, const Reading& reading) {
  RowRules found(columns);
  RETURN_IF_ERROR(found.FindLimits(reading));
  RETURN_IF_ERROR(found.FindWindows(reading));
  RETURN_IF_ERROR(found.FindWanted(reading));
  const std::vector<std::string>& keys = columns.table().keys();
  const std::string& kerb = reading.options.fields.kerb;
  found.kerbs_ = columns.Use(FindKey(keys, "kerbs curbs"));
  if (!kerb.empty()) {
    ASSIGN_OR_RETURN(found.kerbs_, columns.Find("", kerb, "kerb_field"));
  }
  RETURN_IF_ERROR(found.Vet(
      found.kerbs_, !kerb.empty(),
      [](absl::string_view cell) { return ParseKerbs(cell).has_value(); }, "left, right or both",
      reading));
  found.passes_ = columns.Use(FindKey(keys, "passes"));
  RETURN_IF_ERROR(found.Vet(
      found.passes_, false, [](absl::string_view cell) { return ParsePassCount(cell).has_value(); },
      absl::StrCat("a whole number from 1 to ", kMaxPasses), reading));
  return found;
}

absl::string_view RowRules::Cell(int row, int column) const {
  return column == kNone ? "" : Trim(columns_->Text(row, column));
}

absl::Status RowRules::Vet(int& column, bool chosen,
                           absl::FunctionRef<bool(absl::string_view)> fits,
                           absl::string_view expected, const Reading& reading) const {
  const Table& table = columns_->table();
  for (int row = 0; column != kNone && row < table.row_count(); ++row) {
    if (fits(Cell(row, column))) continue;
    const std::string fault = absl::StrCat(table.Place(row, column), ": ", Quote(Cell(row, column)),
                                           " is not ", expected);
    if (chosen) return Invalid(fault);
    reading.Warn(fault, ", so that column was not read");
    column = kNone;
  }
  return absl::OkStatus();
}

absl::Status RowRules::FindLimits(const Reading& reading) {
  const std::vector<std::string>& keys = columns_->table().keys();
  const ImportOptions& options = reading.options;
  int& speed = speeds_[0].column;
  speed = columns_->Use(FindKey(
      keys, "speedlimitkmh speedlimitkph maxspeedkmh speedlimitmph maxspeedmph speedlimitmps"));
  if (!options.fields.speed_limit.empty()) {
    ASSIGN_OR_RETURN(speed, columns_->Find("", options.fields.speed_limit, "speed_limit_field"));
  }
  if (speed != kNone) {
    const std::string& key = keys[speed];
    std::optional<double> unit = MetresPerSecondIn(options.speed_unit);
    if (!unit && key.size() >= 3) unit = MetresPerSecondIn(key.substr(key.size() - 3));
    if (!unit) {
      reading.Warn(Quote(columns_->table().header()[speed]),
                   " was read as km/h; if that is wrong, set ", OptionName("speed_unit"));
    }
    speeds_[0].unit = unit.value_or(1 / 3.6);
  }
  speeds_[1] = {columns_->Use(FindKey(keys, "speedlimitbackwardkmh")), 1 / 3.6};
  for (Limit& limit : speeds_) {
    RETURN_IF_ERROR(Vet(
        limit.column, !options.fields.speed_limit.empty(),
        [&](absl::string_view cell) { return ParseSpeedLimit(cell, limit.unit).has_value(); },
        "a speed limit", reading));
  }
  for (size_t i = 0; i < sizes_.size(); ++i) {
    sizes_[i].column = columns_->Use(FindKey(keys, kSizeKeys[i]));
    RETURN_IF_ERROR(Vet(
        sizes_[i].column, false,
        [&](absl::string_view cell) { return ParseDimension(i, cell).has_value(); }, "a limit",
        reading));
  }
  return absl::OkStatus();
}

absl::Status RowRules::FindWindows(const Reading& reading) {
  const Table& table = columns_->table();
  const std::vector<std::string>& chosen = reading.options.fields.window;
  windows_ = {columns_->Use(FindKey(table.keys(), "window")),
              columns_->Use(FindKey(table.keys(), "windowleft")),
              columns_->Use(FindKey(table.keys(), "windowright"))};
  for (const std::string& name : chosen) {
    ASSIGN_OR_RETURN(schedule_.emplace_back(), columns_->Find("", name, "window_fields"));
  }
  const auto misfit = [&](const std::string& place, absl::string_view text) {
    return absl::StrCat(place, ": ", Quote(text), " is not a window such as ",
                        kOpeningHoursExample);
  };
  for (int row = 0; !chosen.empty() && row < table.row_count(); ++row) {
    if (!IsWindow(ScheduleOf(row))) return Invalid(misfit(table.Place(row), ScheduleOf(row)));
  }
  // Such a file still loads, and a plan that would obey its windows is refused.
  for (const int column : windows_) {
    for (int row = 0; column != kNone && row < table.row_count(); ++row) {
      if (IsWindow(Cell(row, column))) continue;
      reading.Warn(misfit(table.Place(row, column), Cell(row, column)));
      break;
    }
  }
  return absl::OkStatus();
}

absl::Status RowRules::FindWanted(const Reading& reading) {
  for (const std::string& condition : reading.options.cover_where) {
    const auto [key, values] = SplitCondition(condition);
    ASSIGN_OR_RETURN(const int column, columns_->Find("", key, "cover_where"));
    wanted_.emplace_back(column, values);
  }
  return absl::OkStatus();
}

std::string RowRules::ScheduleOf(int row) const {
  if (schedule_.size() == 1) return std::string(Cell(row, schedule_[0]));
  const absl::string_view days = schedule_.size() == 3 ? Cell(row, schedule_[0]) : "";
  const absl::string_view from = Cell(row, schedule_[schedule_.size() - 2]);
  const absl::string_view to = Cell(row, schedule_.back());
  if (from.empty() && to.empty()) return std::string(days);
  return absl::StrCat(days, days.empty() ? "" : " ", AsClock(from), "-", AsClock(to));
}

void RowRules::Read(int row, EdgeRules& rules) const {
  for (int way = 0; way < 2; ++way) {
    const Limit& limit = speeds_[Cell(row, speeds_[way].column).empty() ? 0 : way];
    if (limit.column == kNone) continue;
    rules.speed_limit_mps[way] =
        Stricter(rules.speed_limit_mps[way],
                 ParseSpeedLimit(Cell(row, limit.column), limit.unit).value_or(0));
  }
  for (size_t i = 0; i < sizes_.size(); ++i) {
    if (sizes_[i].column == kNone) continue;
    double& limit = rules.limits.*kDimensions[i];
    limit = Stricter(limit, ParseDimension(i, Cell(row, sizes_[i].column)).value_or(0));
  }
  rules.kerbs = ParseKerbs(Cell(row, kerbs_)).value_or(Kerb::kNone);
  rules.passes = ParsePassCount(Cell(row, passes_)).value_or(1);
  for (size_t i = 0; i < windows_.size(); ++i) {
    const absl::string_view cell = Cell(row, windows_[i]);
    rules.windows[i] = cell.size() <= kMaxLabelBytes ? std::string(cell) : Printable(cell, 100);
  }
  if (!schedule_.empty()) rules.windows[0] = ScheduleOf(row);
}

bool RowRules::IsWanted(int row) const {
  return std::ranges::all_of(wanted_, [&](const auto& condition) {
    return IsAmongValues(Cell(row, condition.first), condition.second);
  });
}

}  // namespace linecover
