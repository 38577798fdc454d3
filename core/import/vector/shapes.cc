// The areas or the tracks in a GIS file.

#include <utility>

#include "core/import/shared/rows.h"
#include "core/import/shared/text.h"
#include "core/import/vector/layers.h"

namespace linecover {

absl::StatusOr<std::vector<Polygon>> ReadShapes(const Reading& reading, ShapeKind kind,
                                                Frame frame) {
  if (frame == Frame::kUnplaced) return Invalid("the network has no coordinates; use ids");
  const bool areas = kind == ShapeKind::kAreas;
  std::string reply;
  ASSIGN_OR_RETURN(std::vector<Layer> layers,
                   ReadLayers(reading, areas ? gdal::Wanted::kAreas : gdal::Wanted::kLines, reply));
  std::vector<std::string> names;
  std::vector<Polygon> shapes;
  for (Layer& layer : layers) {
    if (layer.lines.empty()) continue;
    names.push_back(layer.name);
    // A planar network has no CRS to convert to.
    if (frame == Frame::kGeographic) {
      ASSIGN_OR_RETURN(const Frame own, PlaceLines(layer.lines, {layer.crs, false, 0}, reading));
      if (own != frame) return Invalid("it has no CRS, and its coordinates are not degrees");
    }
    int row = kNone;
    for (RowLine& line : layer.lines) {
      if (std::exchange(row, line.row) != line.row || !areas) shapes.emplace_back();
      shapes.back().push_back(std::move(line.points));
    }
  }
  if (shapes.empty()) return Invalid(areas ? "it holds no polygon" : "it holds no line");
  if (names.size() > 1 && reading.file.format != Format::kKml &&
      reading.file.format != Format::kGpx) {
    return Invalid("the layers ", QuoteList(names), " all have ", areas ? "polygons" : "lines",
                   "; choose one as FILE:LAYER, or in the field layer");
  }
  return shapes;
}

}  // namespace linecover
