#include "core/import/shared/edge_properties.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

constexpr std::array<const char*, 4> kEffortKeys = {"covertime", "coverenergy", "traveltime",
                                                    "travelenergy"};
constexpr std::array<float Effort::*, 4> kEffortFactors = {
    &Effort::cover_time, &Effort::cover_energy, &Effort::travel_time, &Effort::travel_energy};

// `text`, cut short if a network cannot hold it.
std::string AsLabel(absl::string_view text) {
  return text.size() <= kMaxLabelBytes ? std::string(text) : Printable(text, kMaxLabelBytes - 8);
}

// Of a layer with "ALDER" in one column and "ALDER ST" in another, the second.
int FindNameColumn(const Table& table) {
  constexpr char kUsual[] =
      "name osmname streetname stname corridor fullname street roadname fullstreetname "
      "namesprimary";
  int best = FindKey(table.keys(), kUsual);
  for (int other = 0; best != kNone && other < std::ssize(table.keys()); ++other) {
    const std::string& key = table.keys()[other];
    if (!IsOneOf(key, kUsual) && !absl::StrContains(key, "full") &&
        !absl::StrContains(key, "label") && !absl::StrContains(key, "complete"))
      continue;
    int named = 0;
    int within = 0;
    int longer = 0;
    for (int row = 0; row < table.row_count(); ++row) {
      const std::string part = absl::AsciiStrToLower(Trim(table.cell(row, best)).substr(0, 100));
      const std::string whole = absl::AsciiStrToLower(Trim(table.cell(row, other)).substr(0, 200));
      named += part.empty() ? 0 : 1;
      if (!absl::StrContains(whole, part)) continue;
      within += part.empty() ? 0 : 1;
      longer += whole.size() > part.size() ? 1 : 0;
    }
    const bool fuller = named > 0 ? 5 * within >= 4 * named && 2 * longer >= named
                                  : longer > 0 && IsOneOf(key, kUsual);
    if (fuller) best = other;
  }
  return best;
}

// 0 for an empty cell. Spreadsheets may write a whole number with decimals.
std::optional<int> ParsePriority(absl::string_view cell) {
  cell = Trim(cell);
  if (const size_t mark = cell.find_first_of(".,");
      mark < cell.size() && cell.size() - mark != 4 &&
      cell.find_first_not_of('0', mark + 1) == absl::string_view::npos) {
    cell = cell.substr(0, mark);
  }
  int priority = 0;
  if (cell.empty() ||
      (absl::SimpleAtoi(cell, &priority) && priority >= 0 && priority <= kMaxPriority))
    return priority;
  return std::nullopt;
}

}  // namespace

void Reverse(EdgeInput& edge) {
  std::swap(edge.source, edge.target);
  std::swap(edge.effort[0], edge.effort[1]);
  edge.rules = edge.rules.Reversed();
  if (!edge.backward_name.empty()) std::swap(edge.name, edge.backward_name);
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
  ASSIGN_OR_RETURN(RowDirections directions, RowDirections::Find(columns, reading));
  ASSIGN_OR_RETURN(const RowLengths lengths,
                   RowLengths::Find(columns, with_length, directions, reading));
  ASSIGN_OR_RETURN(RowRules rules, RowRules::Find(columns, reading));
  EdgeProperties found(columns, std::move(directions), lengths, std::move(rules));
  found.tags_ = RowTags::Find(columns, found.directions_, reading);
  if (!found.tags_) found.overture_ = OvertureRows::Find(columns, reading);
  RETURN_IF_ERROR(found.FindLabels(reading));
  RETURN_IF_ERROR(found.FindPriorities(reading));
  ASSIGN_OR_RETURN(found.required_,
                   columns.Find("required isrequired", fields.required, "required_field"));
  ASSIGN_OR_RETURN(found.demand_, columns.FindNumeric("demand", fields.demand, "demand_field"));
  ASSIGN_OR_RETURN(found.transport_, columns.Find("transport"));
  ASSIGN_OR_RETURN(found.road_, columns.Find("transportroad"));
  found.as_roads_ = reading.options.as_roads;
  for (const char* key : {"bridge", "tunnel", "brunnel", "underground", "layer", "roadflags"}) {
    const int column = FindKey(columns.table().keys(), key);
    if (found.as_roads_ && column != kNone) found.off_ground_.push_back(column);
  }
  for (size_t i = 0; i < found.effort_.size(); ++i) {
    ASSIGN_OR_RETURN(found.effort_[i], columns.FindNumeric(absl::StrCat(
                                           kEffortKeys[i % 4], i < 4 ? "forward" : "backward")));
  }
  found.PassOverMisfits(reading);
  return found;
}

absl::Status EdgeProperties::FindLabels(const Reading& reading) {
  const Table& table = columns_->table();
  const FieldNames& fields = reading.options.fields;
  ASSIGN_OR_RETURN(
      id_, columns_->Find("id edgeid linkid segmentid edge objectid fid", fields.id, "id_field"));
  if (id_ == kNone && directions_.cost_column() != kNone)
    id_ = columns_->Use(FindKey(table.keys(), "gid"));
  ASSIGN_OR_RETURN(road_class_, columns_->Find("roadclass highway fclass class", fields.road_class,
                                               "road_class_field"));
  if (fields.name.empty()) {
    name_ = columns_->Use(FindNameColumn(table));
  } else {
    ASSIGN_OR_RETURN(name_, columns_->Find("", fields.name, "name_field"));
  }
  backward_id_ = columns_->Use(FindKey(table.keys(), "backwardid"));
  credit_ = columns_->Use(FindKey(table.keys(), "mapcredit"));
  for (int row = 0; name_ != kNone && row < table.row_count(); ++row) {
    if (table.cell(row, name_).size() <= kMaxLabelBytes) continue;
    reading.Warn("names were cut to ", kMaxLabelBytes, " bytes, first at ",
                 table.Place(row, name_));
    break;
  }
  return absl::OkStatus();
}

absl::Status EdgeProperties::FindPriorities(const Reading& reading) {
  const Table& table = columns_->table();
  const std::string& chosen = reading.options.fields.priority;
  if (chosen.empty()) {
    priority_ = columns_->Use(FindKey(table.keys(), "priority"));
  } else {
    ASSIGN_OR_RETURN(priority_, columns_->Find("", chosen, "priority_field"));
  }
  int zero = kNone;
  for (int row = 0; priority_ != kNone && row < table.row_count(); ++row) {
    const absl::string_view cell = columns_->Text(row, priority_);
    const std::optional<int> priority = ParsePriority(cell);
    if (zero == kNone && priority == 0 && !Trim(cell).empty()) zero = row;
    if (priority) continue;
    reading.Warn(table.Place(row, priority_), " holds ", Quote(cell), ", so that column was not ",
                 "read as priorities, which are whole numbers from 1; read it with ",
                 OptionName("road_class_field"), " and name the classes that come first");
    priority_ = kNone;
  }
  if (priority_ != kNone && zero != kNone) {
    reading.Warn(table.Place(zero, priority_), " holds 0, which was read as no priority: 1 comes ",
                 "first, and such edges last");
  }
  return absl::OkStatus();
}

absl::string_view EdgeProperties::credit() const {
  const Table& table = columns_->table();
  for (int row = 0; credit_ != kNone && row < table.row_count(); ++row) {
    if (!table.cell(row, credit_).empty()) return columns_->Text(row, credit_);
  }
  if (overture_) return "Map data © OpenStreetMap contributors and Overture Maps Foundation, ODbL";
  const auto has = [&](const char* keys) { return FindKey(table.keys(), keys) != kNone; };
  return tags_ || (has("osmid") && has("fclass reversecost")) ? kOsmCredit : "";
}

void EdgeProperties::PassOverMisfits(const Reading& reading) {
  const Table& table = columns_->table();
  if (table.is_csv()) return;
  for (int row = 0; row < table.row_count(); ++row) {
    const absl::string_view cell = Trim(table.cell(row, transport_));
    if (!cell.empty() && !ParseAccess(cell)) transport_ = kNone;
  }
  if (id_ == kNone || !reading.options.fields.id.empty()) return;
  absl::flat_hash_set<absl::string_view> seen;
  for (int row = 0; row < table.row_count(); ++row) {
    const absl::string_view cell = columns_->Text(row, id_);
    if (!cell.empty() && seen.insert(cell).second) continue;
    reading.Warn(table.Place(row, id_), " holds ", Quote(cell), ", so that column was not read as ",
                 "unique ids; choose one with ", OptionName("id_field"));
    id_ = kNone;
    return;
  }
  if (!IsOneOf(table.header()[id_], "id fid"))
    reading.Note("read ", Quote(table.header()[id_]), " as unique ids");
}

absl::StatusOr<EdgeKind> EdgeProperties::KindOf(int row, const EdgeInput& edge) const {
  if (const absl::string_view cell = Trim(columns_->Text(row, road_)); !cell.empty()) {
    if (IsOneOf(cell, "stops")) return EdgeKind::kRoad;
    if (IsOneOf(cell, "no_stops")) return EdgeKind::kRoadWithoutStops;
    return Invalid(columns_->table().Place(row, road_), ": ", Quote(cell),
                   " is not stops or no_stops");
  }
  if (!as_roads_) return EdgeKind::kLine;
  const auto is_marked = [&](int column) {
    const absl::string_view cell = Trim(columns_->Text(row, column));
    const std::string& key = columns_->table().keys()[column];
    if (key == "layer") return ParseNumber(cell).value_or(0) != 0;
    if (key == "roadflags")
      return absl::StrContains(cell, "is_bridge") || absl::StrContains(cell, "is_tunnel");
    return !cell.empty() && !IsOneOf(cell, "nan null none ford") && ParseFlag(cell).value_or(true);
  };
  const bool barred = edge.kind == EdgeKind::kRoadWithoutStops ||
                      std::ranges::any_of(off_ground_, is_marked) ||
                      absl::StartsWithIgnoreCase(edge.road_class, "motorway") ||
                      IsOneOf(edge.road_class, "freeway interstate expressway");
  return barred ? EdgeKind::kRoadWithoutStops : EdgeKind::kRoad;
}

absl::Status EdgeProperties::ReadRules(int row, Row& result) const {
  WayRules rules;
  if (tags_) {
    rules = tags_->Read(row, directions_).value_or(rules);
    result.edge.transport = rules.transport;
  } else {
    ASSIGN_OR_RETURN(rules.coverage, directions_.Read(row));
    rules.restricted = rules.coverage == Access::kClosed;
    if (rules.restricted) result.edge.transport = Access::kClosed;
    if (overture_ && directions_.Cell(row).empty()) {
      rules = overture_->Read(row);
      result.edge.transport = rules.transport;
    }
  }
  result.edge.required = !rules.restricted;
  result.edge.kind = rules.kind;
  result.edge.rules = {rules.speed_limit_mps, rules.limits};
  rules_.Read(row, result.edge.rules);
  ASSIGN_OR_RETURN(result.edge.kind, KindOf(row, result.edge));
  result.backward = rules.coverage == Access::kBackward;
  result.edge.oneway = result.backward || rules.coverage == Access::kForward;
  return absl::OkStatus();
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
  edge.road_class = std::string(FirstOfList(columns_->Text(row, road_class_)));
  if (tags_ && edge.road_class.empty()) edge.road_class = Printable(tags_->ClassOf(row), 200);
  edge.street_name = AsLabel(FirstOfList(columns_->Text(row, name_)));
  if (overture_ && edge.street_name.empty()) edge.street_name = AsLabel(overture_->NameOf(row));
  edge.backward_name = std::string(columns_->Text(row, backward_id_));
  edge.priority = ParsePriority(columns_->Text(row, priority_)).value_or(0);
  ASSIGN_OR_RETURN(edge.length_m, lengths_.Metres(row));
  ASSIGN_OR_RETURN(const std::optional<double> demand,
                   columns_->Bounded(row, demand_, 0, kMaxDemand));
  edge.demand = demand.value_or(0);
  RETURN_IF_ERROR(ReadRules(row, result));
  if (required_ != kNone) {
    // An empty cell is no more a yes than a no: some tables mark only the required rows.
    const std::optional<bool> required = ParseFlag(word(required_));
    if (!required) return misfit(required_, "1 or 0");
    edge.required = *required;
  }
  edge.required = edge.required && rules_.IsWanted(row);
  if (!table.cell(row, transport_).empty()) {
    edge.transport = ParseAccess(word(transport_));
    if (!edge.transport) return misfit(transport_, "both, forward, backward or closed");
  }
  for (size_t i = 0; i < effort_.size(); ++i) {
    if (effort_[i] == kNone) continue;
    ASSIGN_OR_RETURN(
        const std::optional<double> factor,
        columns_->Bounded(row, effort_[i], static_cast<float>(kMinEffort), kMaxEffort));
    edge.effort[i / 4].*kEffortFactors[i % 4] = static_cast<float>(factor.value_or(1));
  }
  return result;
}

}  // namespace linecover
