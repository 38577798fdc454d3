// The edge list: a table with a row for each edge.

#include <array>
#include <utility>

#include "core/import/columns.h"
#include "core/import/edge_properties.h"
#include "core/import/reader.h"
#include "core/import/text.h"
#include "core/import/wkt.h"

namespace linecover {

absl::StatusOr<Network> ReadEdgeList(const Reading& reading) {
  ASSIGN_OR_RETURN(const std::string text, DecodeText(reading.file, reading));
  const auto is_header = [](const std::vector<std::string>& keys) {
    return FindKey(keys, "source from u node1") != kNone &&
           FindKey(keys, "target to v node2") != kNone;
  };
  ASSIGN_OR_RETURN(const std::optional<Csv> csv, ParseCsv(text, is_header, reading));
  if (!csv) return Invalid("found no header with the columns source and target");
  const Table& table = csv->table;
  Columns columns(table, csv->point_is_usual, reading);
  const bool geographic = FindKey(table.keys(), "sourcelon") != kNone;
  std::array<int, 2> ends;
  std::array<int, 2> xs;
  std::array<int, 2> ys;
  ASSIGN_OR_RETURN(ends[0], columns.Find("source from u node1"));
  ASSIGN_OR_RETURN(ends[1], columns.Find("target to v node2"));
  ASSIGN_OR_RETURN(xs[0], columns.FindNumeric("sourcelon sourcex"));
  ASSIGN_OR_RETURN(ys[0], columns.FindNumeric("sourcelat sourcey"));
  ASSIGN_OR_RETURN(xs[1], columns.FindNumeric("targetlon targetx"));
  ASSIGN_OR_RETURN(ys[1], columns.FindNumeric("targetlat targety"));
  ASSIGN_OR_RETURN(const int wkt, columns.Find("wkt"));
  ASSIGN_OR_RETURN(const EdgeProperties properties,
                   EdgeProperties::Find(columns, EdgeProperties::Source::kTable, true, reading));
  NetworkBuilder builder(geographic       ? Frame::kGeographic
                         : xs[0] != kNone ? Frame::kPlanar
                                          : Frame::kUnplaced);
  for (int row = 0; row < table.row_count(); ++row) {
    RETURN_IF_ERROR(reading.Poll(row));
    ASSIGN_OR_RETURN(EdgeProperties::Row read, properties.Read(row));
    for (const int end : {0, 1}) {
      ASSIGN_OR_RETURN(const std::optional<double> x, columns.Number(row, xs[end]));
      ASSIGN_OR_RETURN(const std::optional<double> y, columns.Number(row, ys[end]));
      const auto vertex = builder.AddVertex(Std(columns.Text(row, ends[end])),
                                            x && y ? std::optional(Point{*x, *y}) : std::nullopt);
      if (!vertex.ok()) return At(table.Place(row, ends[end]), vertex.status());
      (end == 0 ? read.edge.source : read.edge.target) = *vertex;
    }
    if (!table.cell(row, wkt).empty()) {
      const auto lines = ParseWkt(table.cell(row, wkt));
      if (!lines.ok()) return At(table.Place(row, wkt), lines.status());
      if (lines->size() != 1) return Invalid(table.Place(row, wkt), ": it is not one line");
      read.edge.shape.assign(lines->front().begin() + 1, lines->front().end() - 1);
    }
    if (read.backward) Reverse(read.edge);
    const auto added = builder.AddEdge(read.edge);
    if (!added.ok()) return At(table.Place(row), added.status());
  }
  return std::move(builder).Build();
}

}  // namespace linecover
