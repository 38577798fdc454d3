// The edge list: a table with a row for each edge, perhaps with a table of nodes beside it.

#include "core/import/table/edge_list.h"

#include <array>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_split.h"
#include "core/import/limits.h"
#include "core/import/shared/encoding.h"
#include "core/import/shared/rows.h"
#include "core/import/shared/text.h"
#include "core/import/table/csv.h"
#include "core/import/table/wkb.h"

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

// The names of the two axes, in degrees and then in an unknown unit.
struct Axes {
  const char* x;
  const char* y;
  bool degrees;
};
constexpr std::array<Axes, 2> kAxes = {{{"lon lng long longitude", "lat latitude", true},
                                        {"x easting xcoord", "y northing ycoord", false}}};

// Each of `axes` before and after each of `stems`: "sourcelon lonsource ...".
std::string Combine(absl::string_view stems, absl::string_view axes) {
  std::string keys;
  for (const absl::string_view stem : absl::StrSplit(stems, ' ')) {
    for (const absl::string_view axis : absl::StrSplit(axes, ' ')) {
      absl::StrAppend(&keys, stem, axis, " ", axis, stem, " ");
    }
  }
  return keys;
}

// Which of kAxes the header has for `stems`; null if neither.
const Axes* FindAxes(const Keys& keys, absl::string_view stems) {
  for (const Axes& axes : kAxes) {
    if (FindKey(keys, Combine(stems, axes.x)) != kNone) return &axes;
  }
  return nullptr;
}

// The two columns of a position.
class PointColumns {
 public:
  static absl::StatusOr<PointColumns> Find(Columns& columns, absl::string_view stems,
                                           const Axes& axes) {
    PointColumns found;
    ASSIGN_OR_RETURN(found.x_, columns.FindNumeric(Combine(stems, axes.x)));
    ASSIGN_OR_RETURN(found.y_, columns.FindNumeric(Combine(stems, axes.y)));
    if (found.x_ != kNone && found.y_ != kNone) return found;
    return Invalid("some columns of coordinates are missing from ",
                   QuoteList(columns.table().header()));
  }

  // Nothing if both cells are empty, or if no columns were found.
  absl::StatusOr<std::optional<Point>> Read(Columns& columns, int row) const {
    ASSIGN_OR_RETURN(const std::optional<double> x, columns.Number(row, x_));
    ASSIGN_OR_RETURN(const std::optional<double> y, columns.Number(row, y_));
    if (x && y) return std::optional(Point{*x, *y});
    if (x || y) return Invalid(columns.table().Place(row, x ? y_ : x_), " is empty");
    return std::optional<Point>();
  }

 private:
  int x_ = kNone;
  int y_ = kNone;
};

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

  absl::Status FindColumns() {
    const FieldNames& fields = reading_.options.fields;
    ASSIGN_OR_RETURN(ends_[0], columns_.Find(kEndKeys[0], fields.source, "source_field"));
    ASSIGN_OR_RETURN(ends_[1], columns_.Find(kEndKeys[1], fields.target, "target_field"));
    ASSIGN_OR_RETURN(wkt_, columns_.Find(kWktKeys));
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
    std::vector<Polyline> parts;
    if (!table_.cell(row, wkt_).empty()) {
      absl::StatusOr<std::vector<Polyline>> parsed = IsHexWkb(table_.cell(row, wkt_))
                                                         ? ParseHexWkb(table_.cell(row, wkt_))
                                                         : ParseWkt(table_.cell(row, wkt_));
      if (!parsed.ok()) return At(table_.Place(row, wkt_), parsed.status());
      parts = *std::move(parsed);
    }
    if (parts.size() > 1 && named_ends()) {
      return Invalid(table_.Place(row, wkt_), ": an edge between two vertices must be one line");
    }
    ASSIGN_OR_RETURN(const std::optional<Point> source, Position(row, 0));
    ASSIGN_OR_RETURN(const std::optional<Point> target, Position(row, 1));
    if (source && target && parts.size() <= 1) {
      if (parts.empty()) parts.push_back({*source, *target});
      FitEnds(parts[0], *source, *target);
    }
    if (parts.empty()) ++bare_rows_;
    for (Polyline& part : parts) {
      point_count_ += part.size();
      lines_.push_back({row, std::move(part)});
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

bool HasEdgeHeader(const FileView& file, const Reading& reading) {
  bool found = false;
  const auto look = [&](const Keys& keys) {
    found = found || IsEdgeHeader(keys, reading.options.fields);
    return false;
  };
  return ParseCsv(file.bytes, look, reading).ok() && found;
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
  for (const FileView& file : tables) {
    ASSIGN_OR_RETURN(const std::optional<Table> csv, ParseFile(file, is_header, reading));
    if (!csv) continue;
    EdgeList edges(*csv, reading);
    RETURN_IF_ERROR(edges.FindColumns());
    for (const FileView& other : tables) {
      if (&other != &file) RETURN_IF_ERROR(At(Printable(other.name), edges.ReadNodes(other)));
    }
    return edges.Build();
  }
  absl::string_view text = reading.file.bytes;
  return Invalid("found no header with the columns source and target (or from and to, u and v, ",
                 "node1 and node2), or WKT; the first line is ", Quote(TakeLine(text)),
                 ". Name the columns with ", OptionName("source_field"), " and ",
                 OptionName("target_field"));
}

}  // namespace linecover
