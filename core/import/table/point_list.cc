#include "core/import/table/point_list.h"

#include <algorithm>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "core/import/shared/doubled_edges.h"
#include "core/import/shared/encoding.h"
#include "core/import/shared/text.h"
#include "core/import/shared/unheeded.h"
#include "core/import/table/csv.h"
#include "core/import/table/point_columns.h"

namespace linecover {
namespace {

constexpr char kLineKeys[] =
    "line lineid linename lineno linenumber linecode circuit circuitid circuitname feeder feederid "
    "feedername route routeid lineroute pipeline";
constexpr char kOrderKeys[] =
    "sequence seq seqno seqnum seqonline sequenceno sequencenumber lineseq order sortorder";
constexpr char kParentKeys[] =
    "parent parentid parentpole parentpoleid parenttower parenttowerid upstreampole";
constexpr char kTowerKeys[] =
    "tower towerno towernumber towernum towerid towername pole poleno polenumber poleid pylon "
    "pylonno mast mastnr mastno structure structureno structurenumber structureid strno";
// A span so many times the usual one shows a wrong order, or two lines under one name.
constexpr double kOddSpan = 8;

// Sorts "T2" before "T10", "12" before "12A", and "1.5" before "1.75".
std::pair<double, std::string> SortKey(absl::string_view cell) {
  constexpr size_t kDigits = 20;
  cell = Trim(cell);
  std::string key;
  for (absl::string_view rest = cell; !rest.empty();) {
    const size_t digits = std::min(rest.find_first_not_of("0123456789"), rest.size());
    if (digits > 0) key.append(kDigits - std::min(digits, kDigits), '0');
    absl::StrAppend(&key, absl::AsciiStrToLower(rest.substr(0, std::max<size_t>(digits, 1))));
    rest.remove_prefix(std::max<size_t>(digits, 1));
  }
  return {ParseNumber(cell).value_or(0), key};
}

class Towers {
 public:
  Towers(Columns& columns, const Reading& reading) : columns_(columns), reading_(reading) {}

  absl::Status FindColumns() {
    const FieldNames& fields = reading_.options.fields;
    ASSIGN_OR_RETURN(line_, columns_.Find(kLineKeys, fields.line, "line_field"));
    ASSIGN_OR_RETURN(id_, columns_.Find(kTowerKeys, fields.id, "id_field"));
    ASSIGN_OR_RETURN(order_, columns_.Find(kOrderKeys, fields.order, "order_field"));
    if (order_ == kNone) order_ = id_;
    if (id_ == kNone) id_ = order_;
    const auto name = [&](int column) { return Quote(columns_.table().header()[column]); };
    if (fields.order.empty() && id_ != kNone)
      parent_ = columns_.Use(FindKey(columns_.table().keys(), kParentKeys));
    if (parent_ != kNone) {
      reading_.Warn("each point in ", name(id_), " was joined to the one in ", name(parent_),
                    "; if that is wrong, set ", OptionName("order_field"));
      return absl::OkStatus();
    }
    reading_.Warn("the points were read as the towers of ",
                  line_ == kNone ? "one line" : "the lines in " + name(line_), ", in the order of ",
                  order_ == kNone ? "their rows" : name(order_), "; if that is wrong, set ",
                  OptionName("line_field"), " and ", OptionName("order_field"));
    return absl::OkStatus();
  }

  // Line by line, in the order of their first rows.
  absl::Status Sort(Lines& points) const {
    const bool numbers = std::ranges::all_of(points, [&](const RowLine& point) {
      return ParseNumber(Trim(columns_.Text(point.row, order_))).has_value();
    });
    absl::flat_hash_map<absl::string_view, int> lines;
    std::vector<std::tuple<int, double, std::string>> keys(columns_.table().row_count());
    for (const RowLine& point : points) {
      const absl::string_view order = columns_.Text(point.row, order_);
      if (order_ != kNone && Trim(order).empty())
        return Invalid(columns_.table().Place(point.row, order_), " is empty");
      auto [number, text] = SortKey(order);
      keys[point.row] = {lines.try_emplace(LineOf(point.row), lines.size()).first->second,
                         numbers ? number : 0, std::move(text)};
    }
    std::ranges::stable_sort(
        points, [&](const RowLine& a, const RowLine& b) { return keys[a.row] < keys[b.row]; });
    return absl::OkStatus();
  }

  absl::StatusOr<Network> Link(const Lines& points, Frame frame) {
    absl::flat_hash_set<absl::string_view> ids;
    for (const RowLine& point : points) ids.insert(columns_.Text(point.row, id_));
    qualified_ = line_ != kNone && ids.size() < points.size();
    ASSIGN_OR_RETURN(const std::vector<int> before, TowersBefore(points));
    NetworkBuilder builder(frame);
    std::vector<std::pair<Length, int>> spans;
    std::vector<bool> joined(points.size());
    for (size_t i = 0; i < points.size(); ++i) {
      RETURN_IF_ERROR(reading_.Poll(i));
      if (before[i] == kNone) continue;
      joined[i] = joined[before[i]] = true;
      if (points[before[i]].points[0] == points[i].points[0]) continue;
      const absl::StatusOr<EdgeId> edge = AddSpan(points[before[i]], points[i], builder);
      if (!edge.ok()) return At(columns_.table().Place(points[i].row), edge.status());
      spans.emplace_back(builder.network().edge(*edge).length, points[i].row);
    }
    if (spans.empty()) return Invalid("no line has two towers; check ", OptionName("line_field"));
    const size_t alone = std::ranges::count(joined, false);
    if (alone > 0) reading_.Warn("left out ", Count(alone, "line"), " of only one tower");
    reading_.report.dropped_count += static_cast<int>(alone);
    std::ranges::sort(spans);
    if (const double usual_m = ToMetres(spans[(spans.size() - 1) / 2].first);
        ToMetres(spans.back().first) > kOddSpan * usual_m) {
      reading_.Warn("the span to ", columns_.table().Place(spans.back().second), " is ",
                    std::lround(ToMetres(spans.back().first)), " m long, and the usual one ",
                    std::lround(usual_m), " m; check the order");
    }
    if (!columns_.Unused().empty())
      reading_.Note("columns not read: ", QuoteList(columns_.Unused()));
    WarnOfUnreadColumns(columns_, reading_);
    RETURN_IF_ERROR(SettleDoubledEdges(KnownDoubles::kNone, reading_, builder));
    return FinishNetwork(std::move(builder), "", reading_);
  }

 private:
  absl::string_view LineOf(int row) const { return Trim(columns_.Text(row, line_)); }

  // For each of the sorted points, the one that its span comes from, or kNone.
  absl::StatusOr<std::vector<int>> TowersBefore(const Lines& points) const {
    const auto key = [&](int row, int column) {
      return std::pair(qualified_ ? LineOf(row) : "", Trim(columns_.Text(row, column)));
    };
    absl::flat_hash_map<std::pair<absl::string_view, absl::string_view>, int> by_id;
    for (int i = 0; parent_ != kNone && i < std::ssize(points); ++i)
      by_id[key(points[i].row, id_)] = i;
    std::vector<int> before(points.size(), kNone);
    for (int i = 0; i < std::ssize(points); ++i) {
      const int row = points[i].row;
      if (parent_ == kNone && i > 0 && LineOf(points[i - 1].row) == LineOf(row)) before[i] = i - 1;
      if (parent_ == kNone || key(row, parent_).second.empty()) continue;
      const auto found = by_id.find(key(row, parent_));
      if (found == by_id.end()) {
        return Invalid(columns_.table().Place(row, parent_),
                       " names no tower; to join them in order, set ", OptionName("order_field"));
      }
      before[i] = found->second;
    }
    return before;
  }

  absl::StatusOr<VertexId> VertexAt(const RowLine& tower, NetworkBuilder& builder) {
    const Point at = tower.points[0];
    const auto [entry, is_new] = vertices_.try_emplace({at.x, at.y}, kNone);
    if (!is_new) return entry->second;
    std::string name = absl::StrCat(qualified_ ? LineOf(tower.row) : "", qualified_ ? "/" : "",
                                    Trim(columns_.Text(tower.row, id_)));
    if (id_ == kNone) absl::StrAppend(&name, tower.row);
    if (builder.network().FindVertex(name))
      return Invalid("tower ", Quote(name), " is given twice, in different places");
    ASSIGN_OR_RETURN(entry->second, builder.AddVertex(name, at));
    return entry->second;
  }

  absl::StatusOr<EdgeId> AddSpan(const RowLine& from, const RowLine& to, NetworkBuilder& builder) {
    EdgeInput edge;
    edge.street_name = Printable(LineOf(to.row), 200);
    edge.name = absl::StrCat(edge.street_name.empty() ? "line" : edge.street_name, "_",
                             ++span_counts_[edge.street_name]);
    ASSIGN_OR_RETURN(edge.source, VertexAt(from, builder));
    ASSIGN_OR_RETURN(edge.target, VertexAt(to, builder));
    return builder.AddEdge(edge);
  }

  Columns& columns_;
  const Reading& reading_;
  int line_ = kNone;
  int order_ = kNone;
  int id_ = kNone;
  int parent_ = kNone;
  bool qualified_ = false;  // Whether a tower's id needs its line's name before it.
  absl::flat_hash_map<std::pair<double, double>, VertexId> vertices_;
  absl::flat_hash_map<std::string, int> span_counts_;
};

}  // namespace

absl::StatusOr<std::optional<Table>> ParsePointTable(const Reading& reading) {
  ASSIGN_OR_RETURN(const std::string text, DecodeText(reading.file, reading));
  return ParseCsv(
      text, [](const std::vector<std::string>& keys) { return FindAxes(keys, "") != nullptr; },
      reading);
}

absl::StatusOr<Lines> ReadPoints(Columns& columns, CrsHint& hint, const Reading& reading) {
  const Table& table = columns.table();
  const Axes* axes = FindAxes(table.keys(), "");
  if (axes == nullptr) return Invalid("there are no columns lon and lat, or x and y");
  hint = {axes->degrees ? "EPSG:4326" : "", !axes->degrees};
  ASSIGN_OR_RETURN(const PointColumns position, PointColumns::Find(columns, "", *axes));
  Lines points;
  for (int row = 0; row < table.row_count(); ++row) {
    RETURN_IF_ERROR(reading.Poll(row));
    ASSIGN_OR_RETURN(const std::optional<Point> point, position.Read(columns, row));
    if (!point) return Invalid(table.Place(row), " has no position");
    points.push_back({row, {*point}});
  }
  return points;
}

bool ListsTowers(const Table& table, const FieldNames& fields) {
  const auto has = [&](const char* keys) { return FindKey(table.keys(), keys) != kNone; };
  return !fields.line.empty() || !fields.order.empty() || has(kLineKeys) || has(kOrderKeys) ||
         has(kTowerKeys);
}

std::string ToReadTowers() {
  return absl::StrCat(". If its points are the towers of lines, set ", OptionName("order_field"),
                      " and ", OptionName("line_field"));
}

absl::StatusOr<Network> LinkTowers(Columns& columns, Lines points, const CrsHint& hint,
                                   const Reading& reading) {
  Towers towers(columns, reading);
  RETURN_IF_ERROR(towers.FindColumns());
  RETURN_IF_ERROR(towers.Sort(points));
  // As one line, whose length helps to tell degrees from metres.
  Lines all = {{}};
  for (const RowLine& point : points) all[0].points.push_back(point.points[0]);
  if (points.empty()) return Invalid("there are no rows under the header");
  ASSIGN_OR_RETURN(const Frame frame, PlaceLines(all, hint, reading));
  for (size_t i = 0; i < points.size(); ++i) points[i].points[0] = all[0].points[i];
  return towers.Link(points, frame);
}

absl::StatusOr<Network> ReadTowerTable(const Table& table, const Reading& reading) {
  Columns columns(table, reading);
  CrsHint hint;
  ASSIGN_OR_RETURN(Lines points, ReadPoints(columns, hint, reading));
  return LinkTowers(columns, std::move(points), hint, reading);
}

}  // namespace linecover
