#include "core/import/shared/edge_properties.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

constexpr std::array<const char*, 4> kEffortKeys = {"covertime", "coverenergy", "traveltime",
                                                    "travelenergy"};
constexpr std::array<float Effort::*, 4> kEffortFactors = {
    &Effort::cover_time, &Effort::cover_energy, &Effort::travel_time, &Effort::travel_energy};

bool IsOneOf(absl::string_view word, absl::string_view words) {
  for (const absl::string_view other : absl::StrSplit(words, ' ')) {
    if (absl::EqualsIgnoreCase(word, other)) return true;
  }
  return false;
}

std::optional<bool> ParseFlag(absl::string_view cell) {
  if (cell == "1" || cell == "0") return cell == "1";
  if (IsOneOf(cell, "1.0 1,0 1.00 1,00 true t yes y x wahr ja vrai oui verdadero si")) return true;
  if (IsOneOf(cell, "0.0 0,0 0.00 0,00 false f no n falsch nein faux non falso")) return false;
  return std::nullopt;
}

// FT, TF and B are as in Esri's network datasets. A bare F, T or N has opposite meanings in
// different schemes, so only a column called "oneway" may use them, as false, true and no.
std::optional<Access> ParseDirection(absl::string_view cell, bool is_flag) {
  if (cell.size() != 1 || is_flag || absl::ascii_isdigit(cell[0])) {
    if (const auto flag = ParseFlag(cell)) return *flag ? Access::kForward : Access::kBoth;
  }
  if (cell.empty() || IsOneOf(cell, "both b two-way twoway")) return Access::kBoth;
  if (IsOneOf(cell, "forward ft +1 one-way oneway")) return Access::kForward;
  if (IsOneOf(cell, "-1 -1.0 -1,0 backward reverse tf")) return Access::kBackward;
  return std::nullopt;
}

std::optional<Access> ParseTransport(absl::string_view cell) {
  if (IsOneOf(cell, "both")) return Access::kBoth;
  if (IsOneOf(cell, "forward")) return Access::kForward;
  if (IsOneOf(cell, "backward")) return Access::kBackward;
  if (IsOneOf(cell, "closed")) return Access::kClosed;
  return std::nullopt;
}

// The unit at the end of a column's name, as in "Length (km)" or "dist_ft".
std::optional<double> UnitInName(absl::string_view name) {
  const std::vector<absl::string_view> words =
      absl::StrSplit(name, absl::ByAnyChar(" _-.,/()[]"), absl::SkipEmpty());
  return words.empty() ? std::nullopt : MetresIn(words.back());
}

}  // namespace

std::optional<double> MetresIn(absl::string_view unit) {
  constexpr std::pair<const char*, double> kUnits[] = {
      {"m metre metres meter meters", 1},
      {"km kilometre kilometres kilometer kilometers", 1000},
      {"cm", 0.01},
      {"mm", 0.001},
      {"ft foot feet", 0.3048},
      {"yd yard yards", 0.9144},
      {"mi mile miles", 1609.344},
      {"nmi", 1852}};
  for (const auto& [names, metres] : kUnits) {
    if (IsOneOf(unit, names)) return metres;
  }
  return std::nullopt;
}

void Reverse(EdgeInput& edge) {
  std::swap(edge.source, edge.target);
  std::swap(edge.effort[0], edge.effort[1]);
  std::reverse(edge.shape.begin(), edge.shape.end());
  if (edge.transport == Access::kForward) {
    edge.transport = Access::kBackward;
  } else if (edge.transport == Access::kBackward) {
    edge.transport = Access::kForward;
  }
}

absl::StatusOr<EdgeProperties> EdgeProperties::Find(Columns& columns, bool with_length,
                                                    const Reading& reading) {
  const FieldNames& fields = reading.options.fields;
  EdgeProperties found(columns);
  ASSIGN_OR_RETURN(found.id_, columns.Find("id edgeid linkid segmentid edge objectid fid",
                                           fields.id, "id_field"));
  RETURN_IF_ERROR(found.FindLength(with_length, reading));
  ASSIGN_OR_RETURN(found.direction_,
                   columns.Find("oneway isoneway direction", fields.direction, "direction_field"));
  ASSIGN_OR_RETURN(found.required_,
                   columns.Find("required isrequired", fields.required, "required_field"));
  ASSIGN_OR_RETURN(found.demand_, columns.FindNumeric("demand", fields.demand, "demand_field"));
  ASSIGN_OR_RETURN(found.road_class_, columns.Find("roadclass highway fclass class",
                                                   fields.road_class, "road_class_field"));
  ASSIGN_OR_RETURN(found.transport_, columns.Find("transport"));
  for (size_t i = 0; i < found.effort_.size(); ++i) {
    ASSIGN_OR_RETURN(found.effort_[i], columns.FindNumeric(absl::StrCat(
                                           kEffortKeys[i % 4], i < 4 ? "forward" : "backward")));
  }
  found.PassOverMisfits(reading);
  return found;
}

absl::Status EdgeProperties::FindLength(bool usual_names, const Reading& reading) {
  const Table& table = columns_->table();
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
  ASSIGN_OR_RETURN(length_, columns_->FindNumeric(usual_names ? "lengthm " + usual : "",
                                                  reading.options.fields.length, "length_field"));
  const std::optional<double> given = MetresIn(reading.options.length_unit);
  if (length_ == kNone) {
    if (given) reading.Warn(OptionName("length_unit"), " has no effect: no length column is read");
    return absl::OkStatus();
  }
  const std::string& name = table.header()[length_];
  const std::optional<double> named = units[length_] ? units[length_] : UnitInName(name);
  if (named && given && named != given) {
    return Invalid("column ", Quote(name), " names another unit than ", OptionName("length_unit"));
  }
  if (!named && !given) {
    reading.Warn("column ", Quote(name), " names no unit, so it was read as metres; if that is ",
                 "wrong, set ", OptionName("length_unit"));
  }
  unit_m_ = named.value_or(given.value_or(1));
  return absl::OkStatus();
}

void EdgeProperties::PassOverMisfits(const Reading& reading) {
  const Table& table = columns_->table();
  const FieldNames& fields = reading.options.fields;
  const auto keep_if = [&](int& column, const char* what, const char* option, auto fits) {
    for (int row = 0; column != kNone && row < table.row_count(); ++row) {
      const absl::string_view cell = columns_->Text(row, column);
      if (fits(cell)) continue;
      reading.Warn(table.Place(row, column), " holds ", Quote(cell), ", so that column was not ",
                   "read as ", what, "; choose one with ", OptionName(option));
      column = kNone;
    }
    if (column == kNone || FindKey({table.header()[column]}, "id fid") != kNone) return;
    reading.Note("read ", Quote(table.header()[column]), " as ", what);
  };
  if (!table.is_csv() && fields.id.empty()) {
    absl::flat_hash_set<absl::string_view> seen;
    keep_if(id_, "unique ids", "id_field",
            [&](absl::string_view cell) { return !cell.empty() && seen.insert(cell).second; });
  }
  // "Direction" is as often a point of the compass.
  if (fields.direction.empty() && direction_ != kNone && table.keys()[direction_] == "direction") {
    keep_if(direction_, "one-way directions", "direction_field",
            [](absl::string_view cell) { return ParseDirection(Trim(cell), false).has_value(); });
  }
  for (int row = 0; !table.is_csv() && row < table.row_count(); ++row) {
    const absl::string_view cell = Trim(table.cell(row, transport_));
    if (!cell.empty() && !ParseTransport(cell)) transport_ = kNone;
  }
}

absl::StatusOr<std::optional<double>> EdgeProperties::Bounded(int row, int column, double low,
                                                              double high) const {
  if (column == kNone) return std::optional<double>();
  ASSIGN_OR_RETURN(const std::optional<double> value, columns_->Number(row, column));
  if (!value || (*value >= low && *value <= high)) return value;
  return Invalid(columns_->table().Place(row, column), ": ", Quote(columns_->Text(row, column)),
                 *value < 0 ? " is negative" : " is out of range", "; it must be from ", low,
                 " to ", high);
}

absl::StatusOr<std::optional<double>> EdgeProperties::LengthM(int row) const {
  ASSIGN_OR_RETURN(std::optional<double> length,
                   Bounded(row, length_, 0, kMaxEdgeLengthM / unit_m_));
  if (length) *length *= unit_m_;
  return length;
}

absl::StatusOr<EdgeProperties::Row> EdgeProperties::Read(int row) const {
  const Table& table = columns_->table();
  const auto word = [&](int column) { return Trim(columns_->Text(row, column)); };
  const auto misfit = [&](int column, const char* expected) {
    return Invalid(table.Place(row, column), ": ", Quote(word(column)), " is not ", expected);
  };
  Row result;
  EdgeInput& edge = result.edge;
  edge.name = id_ == kNone ? absl::StrCat(row) : std::string(columns_->Text(row, id_));
  edge.road_class = std::string(columns_->Text(row, road_class_));
  ASSIGN_OR_RETURN(edge.length_m, LengthM(row));
  ASSIGN_OR_RETURN(const std::optional<double> demand, Bounded(row, demand_, 0, kMaxDemand));
  edge.demand = demand.value_or(0);
  if (direction_ != kNone) {
    const std::optional<Access> direction =
        ParseDirection(word(direction_), absl::StrContains(table.keys()[direction_], "oneway"));
    if (!direction) return misfit(direction_, "0 (both ways), 1 (forward) or -1 (backward)");
    edge.oneway = direction != Access::kBoth;
    result.backward = direction == Access::kBackward;
  }
  if (required_ != kNone) {
    // An empty cell is no more a yes than a no: some tables mark only the required rows.
    const std::optional<bool> required = ParseFlag(word(required_));
    if (!required) return misfit(required_, "1 or 0");
    edge.required = *required;
  }
  if (!table.cell(row, transport_).empty()) {
    edge.transport = ParseTransport(word(transport_));
    if (!edge.transport) return misfit(transport_, "both, forward, backward or closed");
  }
  for (size_t i = 0; i < effort_.size(); ++i) {
    if (effort_[i] == kNone) continue;
    ASSIGN_OR_RETURN(const std::optional<double> factor,
                     Bounded(row, effort_[i], static_cast<float>(kMinEffort), kMaxEffort));
    edge.effort[i / 4].*kEffortFactors[i % 4] = static_cast<float>(factor.value_or(1));
  }
  return result;
}

}  // namespace linecover
