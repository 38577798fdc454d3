#include "core/import/shared/row_lengths.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// A line may leave out the bends of its street, but is hardly ever longer.
constexpr double kLeastFit = 0.7;
constexpr double kMostFit = 1.1;
constexpr double kFittingShare = 0.7;
constexpr size_t kSampledLines = 2000;

// The unit at the end of a column's name, as in "Length (km)" or "dist_ft".
std::optional<double> UnitInName(absl::string_view name) {
  const std::vector<absl::string_view> words =
      absl::StrSplit(name, absl::ByAnyChar(" _-.,/()[]"), absl::SkipEmpty());
  return words.empty() ? std::nullopt : MetresIn(words.back());
}

}  // namespace

absl::StatusOr<RowLengths> RowLengths::Find(Columns& columns, bool usual_names,
                                            const RowDirections& directions,
                                            const Reading& reading) {
  const Table& table = columns.table();
  // The keys such as "lengthm" or "distanceinmiles", best first, and the unit in each.
  std::string usual;
  std::vector<std::optional<double>> units(table.keys().size());
  for (const char* stem :
       {"length", "distance", "len", "dist", "edgelength", "", "cost", "weight"}) {
    for (const bool with_unit : {true, false}) {
      for (size_t column = 0; column < units.size(); ++column) {
        absl::string_view rest = table.keys()[column];
        if (rest.size() < 2 || !absl::ConsumePrefix(&rest, stem)) continue;
        const std::optional<double> unit = MetresIn(absl::StripPrefix(rest, "in"));
        if (with_unit ? !unit : !rest.empty()) continue;
        units[column] = unit;
        absl::StrAppend(&usual, table.keys()[column], " ");
      }
    }
  }
  RowLengths found(columns);
  ASSIGN_OR_RETURN(found.column_,
                   columns.FindNumeric(usual_names ? "lengthm " + usual : "",
                                       reading.options.fields.length, "length_field"));
  const std::optional<double> given = MetresIn(reading.options.length_unit);
  if (found.empty()) {
    if (given && reading.file.format != Format::kDxf)
      reading.Warn(OptionName("length_unit"), " has no effect: no length column is read");
    return found;
  }
  const std::string& name = table.header()[found.column_];
  std::optional<double> named = units[found.column_] ? units[found.column_] : UnitInName(name);
  const std::optional<double> under = MetresIn(table.unit(found.column_));
  if (named && under && named != under)
    return Invalid("column ", Quote(name), " names another unit than the row under it");
  if (!named) named = under;
  if (named && given && named != given) {
    return Invalid("column ", Quote(name), " names another unit than ", OptionName("length_unit"));
  }
  found.unit_m_ = named ? named : given;
  columns.AllowUnits(found.column_);
  bool bare = false;
  for (int row = 0; row < table.row_count() && !bare; ++row)
    bare = !table.cell(row, found.column_).empty() && !columns.UnitOf(row, found.column_);
  if (!bare && !found.unit_m_) found.unit_m_ = 1;
  found.is_cost_ = IsOneOf(table.keys()[found.column_], "cost weight");
  if (found.column_ == directions.cost_column())
    found.reverse_column_ = directions.reverse_cost_column();
  return found;
}

absl::StatusOr<std::optional<double>> RowLengths::Metres(int row) const {
  const double unit_m = columns_->UnitOf(row, column_).value_or(unit_m_.value_or(1));
  int column = column_;
  if (reverse_column_ != kNone) {
    ASSIGN_OR_RETURN(const std::optional<double> along, columns_->Number(row, column_));
    ASSIGN_OR_RETURN(const std::optional<double> against, columns_->Number(row, reverse_column_));
    if (along && against && *along < 0) {
      // osm2pgrouting closes a direction by negating its cost.
      if (*against < 0) return std::optional(std::min(-*along * unit_m, kMaxEdgeLengthM));
      column = reverse_column_;
    }
    if (along == kClosedCost && against > 0) column = reverse_column_;
  }
  ASSIGN_OR_RETURN(std::optional<double> length,
                   columns_->Bounded(row, column, 0, kMaxEdgeLengthM / unit_m));
  if (length) *length *= unit_m;
  return length;
}

RowLengths::Fit RowLengths::FitTo(const Lines& lines, Frame frame) const {
  std::vector<double> ratios;
  for (size_t i = 0; i < lines.size(); i += 1 + lines.size() / kSampledLines) {
    const auto& [row, points, heights, times_s] = lines[i];
    const bool whole =
        (i == 0 || lines[i - 1].row != row) && (i + 1 == lines.size() || lines[i + 1].row != row);
    if (!std::ranges::all_of(points, [&](Point point) { return IsValid(frame, point); })) return {};
    const double stated = columns_->Number(row, column_).value_or(std::nullopt).value_or(0);
    const double measured_m = LineLengthM(frame, points);
    if (whole && stated > 0 && measured_m > 0 && !columns_->UnitOf(row, column_))
      ratios.push_back(measured_m / stated);
  }
  if (ratios.empty()) return {};
  std::ranges::sort(ratios);
  Fit fit = {nullptr, ratios[ratios.size() / 2]};
  for (const char* unit : {"m", "ft", "km", "mi"}) {
    const double unit_m = MetresIn(unit).value_or(1);
    const auto fitting = std::ranges::upper_bound(ratios, kMostFit * unit_m) -
                         std::ranges::lower_bound(ratios, kLeastFit * unit_m);
    if (static_cast<double>(fitting) >= kFittingShare * static_cast<double>(ratios.size()))
      fit.unit = unit;
  }
  return fit;
}

bool RowLengths::ShowDegrees(const Lines& lines) const {
  if (empty() || unit_m_ || is_cost_ || FitTo(lines, Frame::kPlanar).unit != nullptr) return false;
  const char* unit = FitTo(lines, Frame::kGeographic).unit;
  return unit != nullptr && MetresIn(unit) != 1;
}

void RowLengths::SettleUnit(const Lines& lines, Frame frame, const Reading& reading) {
  if (empty()) return;
  const std::string column = absl::StrCat("column ", Quote(columns_->table().header()[column_]));
  const Fit fit = FitTo(lines, frame);
  if (!unit_m_) {
    const char* unit = fit.unit != nullptr && !is_cost_ ? fit.unit : "m";
    unit_m_ = MetresIn(unit);
    reading.Warn(column, " names no unit, so it was read as ",
                 unit_m_ == 1 ? "metres" : absl::StrCat(unit, ", which fits the coordinates"),
                 "; if that is wrong, set ", OptionName("length_unit"));
  }
  const double share = fit.ratio / unit_m_.value_or(1);
  if (fit.ratio == 0 || (share > 1.0 / 3 && share < 1.5)) return;
  reading.Warn(column, " contradicts the coordinates, by which the lines are about ",
               absl::StrFormat("%.3g", share), " times as long",
               fit.unit != nullptr ? absl::StrCat(", as if it were in ", fit.unit) : "",
               "; its lengths were kept. Check ", OptionName("length_unit"), ", ",
               OptionName("length_field"), " and ", OptionName("crs"));
}

}  // namespace linecover
