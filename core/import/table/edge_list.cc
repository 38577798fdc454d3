// The edge list: a table with a row for each edge, perhaps with a table of nodes beside it.

#include "core/import/table/edge_list.h"

#include <array>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/import/limits.h"
#include "core/import/shared/encoding.h"
#include "core/import/shared/rows.h"
#include "core/import/shared/text.h"
#include "core/import/table/csv.h"
#include "core/import/table/line_cell.h"
#include "core/import/table/point_columns.h"
#include "core/import/table/point_list.h"

namespace linecover {
namespace {

using Keys = std::vector<std::string>;

constexpr std::array<const char*, 2> kEndKeys = {
    "source sourceid sourcenode from fromid fromnode fromnodeid fnode u node1 startnode start "
    "origin src tail",
    "target targetid targetnode to toid tonode tonodeid tnode v node2 endnode end destination dst "
    "head"};
constexpr std::array<const char*, 2> kEndStems = {"source from start u node1 1",
                                                  "target to end v node2 2"};
constexpr char kWktKeys[] = "wkt geometry geom thegeom wktgeom geometrywkt";
constexpr char kNodeKeys[] = "id nodeid node osmid vertexid vertex name";

// The first that holds lines, whatever it is called.
int FindLineColumn(const Table& table) {
  for (int column = 0; column < std::ssize(table.keys()); ++column) {
    int row = 0;
    while (row < table.row_count() && table.cell(row, column).empty()) ++row;
    if (row < table.row_count() && LooksLikeLine(table.cell(row, column))) return column;
  }
  return kNone;
}

absl::StatusOr<std::optional<Table>> ParseFile(const FileView& file,
                                               absl::FunctionRef<bool(const Keys&)> is_header,
                                               const Reading& reading) {
  ASSIGN_OR_RETURN(const std::string text, DecodeText(file, reading));
  return ParseCsv(text, is_header, reading);
}

class EdgeList {
 public:
  EdgeList(const Table& table, const Reading& reading)
      : table_(table), reading_(reading), columns_(table_, reading) {}

  // `lines` is the column of those, or kNone to go by the usual names.
  absl::Status FindColumns(int lines, bool with_ends) {
    const FieldNames& fields = reading_.options.fields;
    if (with_ends) {
      ASSIGN_OR_RETURN(ends_[0], columns_.Find(kEndKeys[0], fields.source, "source_field"));
      ASSIGN_OR_RETURN(ends_[1], columns_.Find(kEndKeys[1], fields.target, "target_field"));
    }
    wkt_ = columns_.Use(lines);
    if (wkt_ == kNone) {
      ASSIGN_OR_RETURN(wkt_, columns_.Find(kWktKeys));
    }
    // osm2po's, which only its own tables are taken to have.
    if (wkt_ == kNone && FindKey(table_.keys(), "reversecost") != kNone) {
      wkt_ = columns_.Use(FindKey(table_.keys(), "geomway"));
    }
    axes_ = FindAxes(table_.keys(), kEndStems[0]);
    for (int end = 0; axes_ != nullptr && end < 2; ++end) {
      ASSIGN_OR_RETURN(points_[end], PointColumns::Find(columns_, kEndStems[end], *axes_));
    }
    return absl::OkStatus();
  }

  // Takes the positions of the vertices from `file`, if it is a table of nodes.
  absl::Status ReadNodes(const FileView& file) {
    const auto is_header = [](const Keys& keys) {
      return FindKey(keys, kNodeKeys) != kNone && FindAxes(keys, "") != nullptr;
    };
    ASSIGN_OR_RETURN(const std::optional<Table> csv, ParseFile(file, is_header, reading_));
    if (!csv || axes_ != nullptr || !named_ends()) {
      reading_.Warn(Quote(file.name), " was not read: ",
                    csv ? "the edges need no node table" : "it has no columns id, x and y");
      return absl::OkStatus();
    }
    Columns columns(*csv, reading_);
    axes_ = FindAxes(csv->keys(), "");
    ASSIGN_OR_RETURN(const int id, columns.Find(kNodeKeys));
    ASSIGN_OR_RETURN(const PointColumns points, PointColumns::Find(columns, "", *axes_));
    for (int row = 0; row < csv->row_count(); ++row) {
      RETURN_IF_ERROR(reading_.Poll(row));
      ASSIGN_OR_RETURN(const std::optional<Point> point, points.Read(columns, row));
      if (point && nodes_.try_emplace(columns.Text(row, id), *point).first->second != *point) {
        return Invalid(csv->Place(row), ": node ", Quote(columns.Text(row, id)),
                       " is given twice, in different places");
      }
    }
    reading_.Note("took the positions of ", Count(nodes_.size(), "node"), " from ",
                  Quote(file.name));
    return absl::OkStatus();
  }

  absl::StatusOr<Network> Build() {
    ASSIGN_OR_RETURN(EdgeProperties properties, EdgeProperties::Find(columns_, true, reading_));
    if (table_.row_count() == 0) return Invalid("there are no rows under the header");
    lines_.reserve(table_.row_count());
    CrsHint hint;
    if (axes_ != nullptr && axes_->degrees) hint.crs = "EPSG:4326";
    hint.likely_planar = axes_ != nullptr;
    for (int row = 0; row < table_.row_count(); ++row) {
      RETURN_IF_ERROR(reading_.Poll(row));
      RETURN_IF_ERROR(ReadLines(row));
      if (!hint.crs.empty()) continue;
      ASSIGN_OR_RETURN(const std::optional<double> length_m, properties.lengths().Metres(row));
      hint.length_m += length_m.value_or(0);
    }
    if (lines_.empty() && !named_ends()) return Invalid("no row has a line");
    if (lines_.empty() && properties.lengths().empty()) {
      return Invalid("there are neither lengths nor coordinates in the columns ",
                     QuoteList(table_.header()), "; name one with ", OptionName("length_field"));
    }
    if (bare_rows_ > 0 && !named_ends()) {
      reading_.Warn("left out ", Count(bare_rows_, "row"), " without a line");
      reading_.report.dropped_count += bare_rows_;
    }
    // GeoJSON's coordinates are degrees, unless they cannot be.
    if (!lines_.empty() && IsGeoJsonCell(table_.cell(lines_[0].row, wkt_)) &&
        IsValid(Frame::kGeographic, lines_[0].points[0]))
      hint.crs = "EPSG:4326";
    if (hint.crs.empty() && properties.lengths().ShowDegrees(lines_)) hint.crs = "EPSG:4326";
    ASSIGN_OR_RETURN(const Frame frame, PlaceLines(lines_, hint, reading_));
    return named_ends() ? LinkRows(columns_, ends_, properties, lines_, frame, reading_)
                        : JoinRows(columns_, properties, std::move(lines_), frame, reading_);
  }

 private:
  bool named_ends() const { return ends_[0] != kNone && ends_[1] != kNone; }

  absl::StatusOr<std::optional<Point>> Position(int row, int end) {
    if (nodes_.empty()) return points_[end].Read(columns_, row);
    const absl::string_view name = columns_.Text(row, ends_[end]);
    const auto node = nodes_.find(name);
    if (node != nodes_.end()) return std::optional(node->second);
    return Invalid(table_.Place(row, ends_[end]), ": the node table has no position for ",
                   Quote(name));
  }

  absl::Status ReadLines(int row) {
    Lines parts;
    if (!table_.cell(row, wkt_).empty()) {
      absl::StatusOr<Lines> parsed = ParseLineCell(table_.cell(row, wkt_));
      if (!parsed.ok()) return At(table_.Place(row, wkt_), parsed.status());
      parts = *std::move(parsed);
    }
    if (parts.size() > 1 && named_ends()) {
      return Invalid(table_.Place(row, wkt_), ": an edge between two vertices must be one line");
    }
    ASSIGN_OR_RETURN(const std::optional<Point> source, Position(row, 0));
    ASSIGN_OR_RETURN(const std::optional<Point> target, Position(row, 1));
    if (source && target && parts.size() <= 1) {
      if (parts.empty()) parts.push_back({row, {*source, *target}});
      FitEnds(parts[0].points, *source, *target);
    }
    if (parts.empty()) ++bare_rows_;
    for (RowLine& part : parts) {
      point_count_ += part.points.size();
      part.row = row;
      lines_.push_back(std::move(part));
    }
    return point_count_ > kMaxPoints ? Invalid("more than ", kMaxPoints, " points")
                                     : absl::OkStatus();
  }

  const Table& table_;
  const Reading& reading_;
  Columns columns_;
  std::array<int, 2> ends_ = {kNone, kNone};
  int wkt_ = kNone;
  const Axes* axes_ = nullptr;  // Of the edges' own coordinates, or of the node table's.
  std::array<PointColumns, 2> points_;
  absl::flat_hash_map<std::string, Point> nodes_;
  Lines lines_;
  size_t point_count_ = 0;
  int bare_rows_ = 0;
};

bool IsEdgeHeader(const Keys& keys, const FieldNames& fields) {
  const auto has = [&](const std::string& chosen, const char* usual) {
    return FindKey(keys, ColumnKey(chosen)) != kNone || FindKey(keys, usual) != kNone;
  };
  return (has(fields.source, kEndKeys[0]) && has(fields.target, kEndKeys[1])) ||
         has("", kWktKeys) ||
         (FindAxes(keys, kEndStems[0]) != nullptr && FindAxes(keys, kEndStems[1]) != nullptr);
}

}  // namespace

absl::StatusOr<Network> ReadEdgeTable(const Table& table, std::span<const FileView> node_tables,
                                      const Reading& reading) {
  const auto read = [&](int lines, bool with_ends) -> absl::StatusOr<Network> {
    EdgeList edges(table, reading);
    RETURN_IF_ERROR(edges.FindColumns(lines, with_ends));
    for (const FileView& file : node_tables)
      RETURN_IF_ERROR(At(Printable(file.name), edges.ReadNodes(file)));
    return edges.Build();
  };
  const int lines = FindKey(table.keys(), kWktKeys) == kNone ? FindLineColumn(table) : kNone;
  if (lines == kNone) return read(kNone, true);
  // Beside lines of an unusual name, "from" and "to" are often the streets at their ends.
  const std::string name = absl::StrCat("the lines of ", Quote(table.header()[lines]));
  return ReadOrDoWithout(
      reading, "the columns of the ends",
      [&] {
        return ReadOrDoWithout(
            reading, name, [&] { return read(lines, true); }, [&] { return read(kNone, true); });
      },
      [&] { return read(lines, false); });
}

bool IsEdgeTable(const Table& table, const FieldNames& fields) {
  return IsEdgeHeader(table.keys(), fields) || FindLineColumn(table) != kNone;
}

bool HasEdgeHeader(const FileView& file, const Reading& reading) {
  ImportReport unused;
  const auto is_header = [&](const Keys& keys) {
    return IsEdgeHeader(keys, reading.options.fields);
  };
  // Once there is a header, any fault below it is for ReadEdgeList to name.
  const absl::StatusOr<std::optional<Table>> table =
      ParseCsv(file.bytes, is_header, {{}, {}, reading.options, reading.context, unused});
  return !table.ok() || table->has_value();
}

absl::StatusOr<Network> ReadEdgeList(const Reading& reading) {
  const auto is_header = [&](const Keys& keys) {
    return IsEdgeHeader(keys, reading.options.fields);
  };
  // In an archive, the edges need not come first.
  std::vector<FileView> tables = {reading.file};
  for (const FileView& file : reading.sidecars) {
    if (file.format == Format::kTable) {
      tables.push_back(file);
    } else {
      reading.Warn(Quote(file.name), " was not read: it is not a table");
    }
  }
  for (auto file = tables.begin(); file != tables.end(); ++file) {
    const ImportReport before = reading.report;
    ASSIGN_OR_RETURN(const std::optional<Table> csv, ParseFile(*file, is_header, reading));
    if (!csv) {
      reading.report = before;
      continue;
    }
    tables.erase(file);
    return ReadEdgeTable(*csv, tables, reading);
  }
  ASSIGN_OR_RETURN(const std::optional<Table> points, ParsePointTable(reading));
  if (points && ListsTowers(*points, reading.options.fields))
    return ReadTowerTable(*points, reading);
  absl::string_view text = reading.file.bytes;
  return Invalid("found no header with the columns source and target (or from and to, u and v, ",
                 "node1 and node2), or WKT; the first line is ", Quote(TakeLine(text)),
                 ". Name the columns with ", OptionName("source_field"), " and ",
                 OptionName("target_field"), points ? ToReadTowers() : "");
}

}  // namespace linecover
