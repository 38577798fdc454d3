#include "core/import/shared/rows.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/import/shared/doubled_edges.h"
#include "core/import/shared/text.h"
#include "core/import/shared/topology.h"
#include "core/import/shared/turn_columns.h"
#include "core/import/shared/unheeded.h"
#include "core/import/vector/gdal/client.h"

namespace linecover {
namespace {

Frame GuessFrame(const Lines& lines, const CrsHint& hint, const Reading& reading) {
  double as_degrees_m = 0;
  double as_metres_m = 0;
  for (const RowLine& line : lines) {
    for (const Point point : line.points) {
      if (IsValid(Frame::kGeographic, point)) continue;
      if (hint.length_m == 0) {
        reading.Warn("the coordinates have no CRS and were read as metres; if that is wrong, set ",
                     OptionName("crs"));
      }
      return Frame::kPlanar;
    }
    as_degrees_m += LineLengthM(Frame::kGeographic, line.points);
    as_metres_m += LineLengthM(Frame::kPlanar, line.points);
  }
  if (hint.length_m > 0) {
    const bool fits = as_degrees_m > hint.length_m / 3 && as_degrees_m < hint.length_m * 1.5;
    if (fits) reading.Note("by the lengths, the coordinates are longitudes and latitudes");
    return fits ? Frame::kGeographic : Frame::kPlanar;
  }
  const bool planar = hint.likely_planar && as_metres_m >= 0.5 * static_cast<double>(lines.size());
  reading.Warn("the coordinates have no CRS and were read as ",
               planar ? "metres" : "longitudes and latitudes", "; if that is wrong, set ",
               OptionName("crs"), planar ? " to EPSG:4326" : " to planar");
  return planar ? Frame::kPlanar : Frame::kGeographic;
}

// Whether the vertices that are known already show that `line` runs from target to source.
bool RunsBackward(const Network& network, absl::string_view source, absl::string_view target,
                  const Polyline& line) {
  double lean = 0;
  for (const auto& [name, sign] : {std::pair(source, 1), std::pair(target, -1)}) {
    const std::optional<VertexId> vertex = network.FindVertex(Std(name));
    if (!vertex) continue;
    const Point at = network.position(*vertex);
    lean += sign * (DistanceM(Frame::kPlanar, at, line.front()) -
                    DistanceM(Frame::kPlanar, at, line.back()));
  }
  return lean > 0;
}

// A data frame writes whole numbers with ".0" in one column and without it in the next.
void WarnOfFloatIds(const Network& network, const Reading& reading) {
  for (VertexId id = 0; id < network.vertex_count(); ++id) {
    absl::string_view name = network.vertex_name(id);
    if (!absl::ConsumeSuffix(&name, ".0") || !network.FindVertex(Std(name))) continue;
    reading.Warn("ids are text, so ", Quote(name), " and ", Quote(network.vertex_name(id)),
                 " are different vertices");
    return;
  }
}

absl::Status AddRowEdge(EdgeProperties::Row& read, NetworkBuilder& builder) {
  if (read.backward) Reverse(read.edge);
  return builder.AddEdge(read.edge).status();
}

// Adds the edges that one row was cut into. `taken` has every row's own id.
absl::Status AddPieces(const EdgeProperties::Row& whole, std::span<const Piece> pieces,
                       const absl::flat_hash_set<std::string>& taken, NetworkBuilder& builder) {
  const Frame frame = builder.network().frame();
  double total_m = 0;
  for (const Piece& piece : pieces) total_m += LineLengthM(frame, piece.points);
  int suffix = 0;
  for (const Piece& piece : pieces) {
    EdgeProperties::Row part = whole;
    EdgeInput& edge = part.edge;
    if (pieces.size() > 1) {
      do {
        edge.name = absl::StrCat(whole.edge.name, "_", ++suffix);
      } while (taken.contains(edge.name));
      const double share = total_m > 0 ? LineLengthM(frame, piece.points) / total_m : 0;
      edge.demand *= share;
      if (edge.length_m) *edge.length_m *= share;
    }
    ASSIGN_OR_RETURN(edge.source, builder.AddVertex(absl::StrCat(piece.from), piece.points[0]));
    ASSIGN_OR_RETURN(edge.target, builder.AddVertex(absl::StrCat(piece.to), piece.points.back()));
    edge.shape.assign(piece.points.begin() + 1, piece.points.end() - 1);
    RETURN_IF_ERROR(AddRowEdge(part, builder));
  }
  return absl::OkStatus();
}

KnownDoubles DoublesOf(const Table& table) {
  const auto has = [&](const char* keys) { return FindKey(table.keys(), keys) != kNone; };
  // OSMnx's undirected graphs have "from" and "to", and one row for each street.
  const bool osmnx = has("u") && has("v") && has("key osmid") && has("oneway") && !has("from");
  return osmnx ? KnownDoubles::kTwoWayPairs : KnownDoubles::kNone;
}

absl::Status NoRowIsWanted() {
  return Invalid("no line is wanted; check ", OptionName("profile"), " and ",
                 OptionName("highway_classes"));
}

absl::StatusOr<Network> Conclude(NetworkBuilder builder, const Columns& columns,
                                 const EdgeProperties& properties, const Reading& reading) {
  if (builder.network().edge_count() == 0 && columns.table().row_count() > 0)
    return NoRowIsWanted();
  if (const std::vector<std::string> unused = columns.Unused();
      !unused.empty() && (columns.table().is_csv() || reading.file.format == Format::kJsonTable)) {
    reading.Note("columns not read: ", QuoteList(unused));
  }
  WarnOfUnreadColumns(columns, reading);
  return FinishNetwork(std::move(builder), properties.credit(), reading);
}

}  // namespace

void FitEnds(Polyline& line, Point source, Point target) {
  if (line.front() == source && line.back() == target) return;
  const auto gap = [&](Point first, Point last) {
    return DistanceM(Frame::kPlanar, first, source) + DistanceM(Frame::kPlanar, last, target);
  };
  if (gap(line.back(), line.front()) < gap(line.front(), line.back())) {
    std::reverse(line.begin(), line.end());
  }
  line.front() = source;
  line.back() = target;
}

absl::StatusOr<Frame> PlaceLines(Lines& lines, const CrsHint& hint, const Reading& reading) {
  if (lines.empty()) return Frame::kUnplaced;
  const std::string& crs = reading.options.crs.empty() ? hint.crs : reading.options.crs;
  if (crs.empty()) return GuessFrame(lines, hint, reading);
  if (absl::EqualsIgnoreCase(crs, "planar")) return Frame::kPlanar;
  if (absl::EqualsIgnoreCase(crs, "EPSG:4326")) return Frame::kGeographic;
  std::vector<Point> points;
  for (const RowLine& line : lines) {
    points.insert(points.end(), line.points.begin(), line.points.end());
  }
  ASSIGN_OR_RETURN(const std::string name, gdal::Project(crs, points, reading.context));
  reading.Note("converted the coordinates from ", Quote(name), " to WGS 84");
  auto next = points.begin();
  for (RowLine& line : lines) {
    for (Point& point : line.points) point = *next++;
  }
  return Frame::kGeographic;
}

absl::StatusOr<Network> LinkRows(Columns& columns, std::array<int, 2> ends,
                                 EdgeProperties& properties, const Lines& lines, Frame frame,
                                 const Reading& reading) {
  const Table& table = columns.table();
  if (reading.options.snap_tolerance_m || reading.options.join_crossings) {
    reading.Warn("the rows name their own vertices, so no near misses or crossings were joined");
  }
  PassOverLevelColumns(columns);
  const std::array map_ids = {columns.Use(FindKey(table.keys(), "sourcemapid")),
                              columns.Use(FindKey(table.keys(), "targetmapid"))};
  properties.lengths().SettleUnit(lines, frame, reading);
  const TurnColumns turns(columns);
  std::vector<std::pair<int, std::string>> with_turns;  // Rows, and the ids of their edges.
  NetworkBuilder builder(frame);
  builder.Reserve(table.row_count());
  std::vector<int> measured;
  for (int row = 0; row < table.row_count(); ++row) {
    RETURN_IF_ERROR(reading.Poll(row));
    ASSIGN_OR_RETURN(EdgeProperties::Row read, properties.Read(row));
    if (properties.IsLeftOut(row)) continue;
    if (turns.HasAny(row)) with_turns.emplace_back(row, read.edge.name);
    if (!read.edge.length_m) measured.push_back(row);
    const std::array names = {columns.Text(row, ends[0]), columns.Text(row, ends[1])};
    std::array<std::optional<Point>, 2> positions;
    if (!lines.empty()) {
      const size_t index = row;
      if (index >= lines.size() || lines[index].row != row) {
        return Invalid(table.Place(row), " has no coordinates, though others have");
      }
      const Polyline& line = lines[index].points;
      positions = {line.front(), line.back()};
      read.edge.shape.assign(line.begin() + 1, line.end() - 1);
      if (line.size() > 2 && RunsBackward(builder.network(), names[0], names[1], line)) {
        std::swap(positions[0], positions[1]);
        std::reverse(read.edge.shape.begin(), read.edge.shape.end());
      }
    }
    for (const int end : {0, 1}) {
      const absl::StatusOr<VertexId> vertex = builder.AddVertex(Std(names[end]), positions[end]);
      if (!vertex.ok()) return At(table.Place(row, ends[end]), vertex.status());
      if (const absl::string_view id = columns.Text(row, map_ids[end]); !id.empty())
        RETURN_IF_ERROR(
            At(table.Place(row, map_ids[end]), builder.SetMapId(*vertex, std::string(id))));
      (end == 0 ? read.edge.source : read.edge.target) = *vertex;
    }
    if (const absl::Status status = AddRowEdge(read, builder); !status.ok()) {
      return At(table.Place(row), status);
    }
  }
  if (!measured.empty() && std::ssize(measured) < table.row_count()) {
    reading.Warn("measured ", Count(measured.size(), "edge"),
                 " without a length by the coordinates, first at ", table.Place(measured[0]));
  }
  WarnOfFloatIds(builder.network(), reading);
  if (!with_turns.empty() && reading.options.doubled_rows == DoubledRows::kMerge) {
    return Invalid(table.Place(with_turns[0].first), " has a barrier or a turn restriction, which ",
                   "names rows, so ", OptionName("doubled_rows"), " cannot merge them");
  }
  RETURN_IF_ERROR(SettleDoubledEdges(DoublesOf(table), reading, builder));
  for (const auto& [row, edge] : with_turns) {
    RETURN_IF_ERROR(reading.context.Check());
    RETURN_IF_ERROR(
        turns.Add(row, edge, {columns.Text(row, ends[0]), columns.Text(row, ends[1])}, builder));
  }
  return Conclude(std::move(builder), columns, properties, reading);
}

absl::StatusOr<Network> JoinRows(Columns& columns, EdgeProperties& properties, Lines lines,
                                 Frame frame, const Reading& reading) {
  const Table& table = columns.table();
  properties.lengths().SettleUnit(lines, frame, reading);
  if (!TurnColumns(columns).empty()) {
    reading.Warn(
        "barriers and turn restrictions were not read, for the rows name no vertices; set ",
        OptionName("source_field"), " and ", OptionName("target_field"));
  }
  if (FindKey(table.keys(), "startid") != kNone && FindKey(table.keys(), "endid") != kNone) {
    reading.Warn("\"startid\" and \"endid\" were not read; set ", OptionName("source_field"),
                 " and ", OptionName("target_field"),
                 ", or give the nodes of a Nav2 route graph a \"frame\"");
  }
  std::erase_if(lines, [&](const RowLine& line) { return properties.IsLeftOut(line.row); });
  if (lines.empty()) return NoRowIsWanted();
  absl::flat_hash_set<std::string> taken;
  for (size_t i = 0; i < lines.size(); ++i) {
    const RowLine& line = lines[i];
    RETURN_IF_ERROR(reading.Poll(i));
    for (const Point point : line.points) {
      if (IsValid(frame, point)) continue;
      return Invalid(table.Place(line.row), ": (", point.x, ", ", point.y, ") is not ",
                     frame == Frame::kPlanar ? "a position in metres" : "a longitude and latitude",
                     "; name the file's CRS, or planar, with ", OptionName("crs"));
    }
    if (i > 0 && lines[i - 1].row == line.row) continue;
    ASSIGN_OR_RETURN(const EdgeProperties::Row read, properties.Read(line.row));
    if (read.edge.name.empty() || !taken.insert(read.edge.name).second) {
      return Invalid(table.Place(line.row), ": the id ", Quote(read.edge.name),
                     " is empty or used twice");
    }
  }
  ASSIGN_OR_RETURN(const Levels levels, Levels::Find(columns, lines, frame, reading));
  ASSIGN_OR_RETURN(const std::vector<Piece> pieces, BuildTopology(lines, levels, frame, reading));

  NetworkBuilder builder(frame);
  builder.Reserve(pieces.size());
  for (auto first = pieces.begin(); first != pieces.end();) {
    const int row = lines[first->line].row;
    RETURN_IF_ERROR(reading.Poll(row));
    const auto end = std::find_if(first, pieces.end(),
                                  [&](const Piece& piece) { return lines[piece.line].row != row; });
    ASSIGN_OR_RETURN(const EdgeProperties::Row whole, properties.Read(row));
    if (const absl::Status status = AddPieces(whole, {first, end}, taken, builder); !status.ok()) {
      return At(table.Place(row), status);
    }
    first = end;
  }
  RETURN_IF_ERROR(SettleDoubledEdges(DoublesOf(table), reading, builder));
  return Conclude(std::move(builder), columns, properties, reading);
}

}  // namespace linecover
