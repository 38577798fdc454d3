#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/export/csv_writer.h"
#include "core/export/export.h"
#include "core/export/text_columns.h"

namespace linecover {
namespace {

struct Column {
  std::string name;
  std::function<void(EdgeId, CsvWriter&)> write;
  // The column is left out unless this holds for some edge.
  std::function<bool(EdgeId)> needed_by = [](EdgeId) { return true; };
};

std::string Wkt(const std::vector<Point>& line) {
  std::string text;
  for (const Point point : line) {
    absl::StrAppend(&text, text.empty() ? "LINESTRING (" : ", ", ShortestDecimal(point.x), " ",
                    ShortestDecimal(point.y));
  }
  return text + ")";
}

std::vector<Column> BasicColumns(const Network& n) {
  return {
      {"id", [&n](EdgeId e, CsvWriter& csv) { csv.Text(n.edge_name(e)); }},
      {"source", [&n](EdgeId e, CsvWriter& csv) { csv.Text(n.vertex_name(n.edge(e).source)); }},
      {"target", [&n](EdgeId e, CsvWriter& csv) { csv.Text(n.vertex_name(n.edge(e).target)); }},
      {"length_m", [&n](EdgeId e, CsvWriter& csv) { csv.Fixed(n.edge(e).length); }},
      {"required", [&n](EdgeId e, CsvWriter& csv) { csv.Flag(n.edge(e).required); }},
      {"oneway", [&n](EdgeId e, CsvWriter& csv) { csv.Flag(n.edge(e).oneway); }},
  };
}

void AddCoordinates(const Network& n, std::vector<Column>& columns) {
  if (n.frame() == Frame::kUnplaced) return;
  const bool planar = n.frame() == Frame::kPlanar;
  const auto add = [&](std::string name, VertexId Edge::*end, double Point::*axis) {
    columns.push_back({std::move(name), [&n, end, axis](EdgeId e, CsvWriter& csv) {
                         csv.Number(n.position(n.edge(e).*end).*axis);
                       }});
  };
  add(planar ? "source_x" : "source_lon", &Edge::source, &Point::x);
  add(planar ? "source_y" : "source_lat", &Edge::source, &Point::y);
  add(planar ? "target_x" : "target_lon", &Edge::target, &Point::x);
  add(planar ? "target_y" : "target_lat", &Edge::target, &Point::y);
}

void AddProperties(const Network& n, std::vector<Column>& columns) {
  columns.push_back({"road_class", [&n](EdgeId e, CsvWriter& csv) { csv.Text(n.road_class(e)); },
                     [&n](EdgeId e) { return !n.road_class(e).empty(); }});
  columns.push_back({"demand",
                     [&n](EdgeId e, CsvWriter& csv) { csv.Number(ToDemand(n.edge(e).demand)); },
                     [&n](EdgeId e) { return n.edge(e).demand != 0; }});
  columns.push_back({"priority",
                     [&n](EdgeId e, CsvWriter& csv) { csv.Ordinals({n.edge(e).priority}); },
                     [&n](EdgeId e) { return n.edge(e).priority != 0; }});
  columns.push_back({"transport",
                     [&n](EdgeId e, CsvWriter& csv) { csv.Text(AccessText(n.edge(e).transport)); },
                     [&n](EdgeId e) { return HasOwnTransport(n.edge(e)); }});
  columns.push_back({"WKT", [&n](EdgeId e, CsvWriter& csv) { csv.Text(Wkt(n.Line(e))); },
                     [&n](EdgeId e) { return !n.shape(e).empty(); }});
}

void AddTexts(const Network& network, std::vector<Column>& columns) {
  for (TextColumn& text : TextColumnsOf(network)) {
    columns.push_back({text.name,
                       [cell = text.cell](EdgeId e, CsvWriter& csv) { csv.Text(cell(e)); },
                       [cell = text.cell](EdgeId e) { return !cell(e).empty(); }});
  }
}

void AddEfforts(const Network& n, std::vector<Column>& columns) {
  const auto add = [&](const char* name, float Effort::*factor) {
    for (const int side : {0, 1}) {
      const auto value = [&n, side, factor](EdgeId e) { return n.edge(e).effort[side].*factor; };
      columns.push_back({absl::StrCat(name, side == 0 ? "_forward" : "_backward"),
                         [value](EdgeId e, CsvWriter& csv) { csv.Number(value(e)); },
                         [value](EdgeId e) { return value(e) != 1; }});
    }
  };
  add("cover_time", &Effort::cover_time);
  add("cover_energy", &Effort::cover_energy);
  add("travel_time", &Effort::travel_time);
  add("travel_energy", &Effort::travel_energy);
}

}  // namespace

absl::StatusOr<std::string> WriteEdgeList(const Network& network, const Context& context) {
  std::vector<Column> columns = BasicColumns(network);
  AddCoordinates(network, columns);
  AddProperties(network, columns);
  AddEfforts(network, columns);
  AddTexts(network, columns);
  std::erase_if(columns, [&](const Column& column) {
    for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
      if (column.needed_by(edge)) return false;
    }
    return true;
  });

  CsvWriter csv;
  for (const Column& column : columns) csv.Text(column.name);
  csv.EndRow();
  for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
    RETURN_IF_ERROR(context.Check());
    for (const Column& column : columns) column.write(edge, csv);
    csv.EndRow();
  }
  return std::move(csv).Finish();
}

}  // namespace linecover
