// The areas, tracks or places in a GIS file.

#include <utility>

#include "core/import/shared/rows.h"
#include "core/import/shared/text.h"
#include "core/import/table/point_list.h"
#include "core/import/vector/layers.h"

namespace linecover {

namespace {

absl::StatusOr<std::vector<Layer>> ReadPointTable(const Reading& reading) {
  ASSIGN_OR_RETURN(const std::optional<Table> table, ParsePointTable(reading));
  if (!table) return Invalid("found no header with the columns lon and lat, or x and y");
  Columns columns(*table, reading);
  CrsHint hint;
  std::vector<Layer> layers(1);
  ASSIGN_OR_RETURN(layers[0].lines, ReadPoints(columns, hint, reading));
  layers[0].crs = hint.crs;
  return layers;
}

}  // namespace

absl::StatusOr<std::vector<Layer>> ReadPlacedLayers(const Reading& reading, ShapeKind kind,
                                                    Frame frame, std::deque<std::string>& replies) {
  if (frame == Frame::kUnplaced) return Invalid("the network has no coordinates; use ids");
  const bool areas = kind == ShapeKind::kAreas;
  const bool points = kind == ShapeKind::kPoints;
  const char* noun = areas ? "polygon" : points ? "point" : "line";
  const gdal::Wanted wanted = areas    ? gdal::Wanted::kAreas
                              : points ? gdal::Wanted::kPoints
                                       : gdal::Wanted::kLines;
  ASSIGN_OR_RETURN(std::vector<Layer> layers, points && reading.file.format == Format::kTable
                                                  ? ReadPointTable(reading)
                                                  : ReadLayers(reading, wanted, replies));
  std::erase_if(layers, [](const Layer& layer) { return layer.lines.empty(); });
  std::vector<std::string> names;
  for (Layer& layer : layers) {
    names.push_back(layer.name);
    RETURN_IF_ERROR(PlaceInFrame(layer.lines, layer.crs, frame, reading));
  }
  if (layers.empty()) return Invalid("it holds no ", noun);
  if (names.size() > 1 && reading.file.format != Format::kKml &&
      reading.file.format != Format::kGpx) {
    return Invalid("the layers ", QuoteList(names), " all have ", noun,
                   "s; choose one as FILE:LAYER, or in the field layer");
  }
  return layers;
}

absl::Status PlaceInFrame(Lines& lines, const std::string& crs, Frame frame,
                          const Reading& reading) {
  // A planar network has no CRS to convert to.
  if (frame != Frame::kGeographic) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Frame own, PlaceLines(lines, {crs, false, 0}, reading));
  return own == frame ? absl::OkStatus()
                      : Invalid("it has no CRS, and its coordinates are not degrees");
}

absl::StatusOr<std::vector<Polygon>> ReadShapes(const Reading& reading, ShapeKind kind,
                                                Frame frame) {
  std::deque<std::string> replies;
  ASSIGN_OR_RETURN(std::vector<Layer> layers, ReadPlacedLayers(reading, kind, frame, replies));
  std::vector<Polygon> shapes;
  for (Layer& layer : layers) {
    int row = kNone;
    for (RowLine& line : layer.lines) {
      if (std::exchange(row, line.row) != line.row || kind != ShapeKind::kAreas)
        shapes.emplace_back();
      shapes.back().push_back(std::move(line.points));
    }
  }
  return shapes;
}

}  // namespace linecover
