#include <nlohmann/json.hpp>
#include <string>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/export/export.h"
#include "core/export/features.h"
#include "core/export/legs.h"
#include "core/export/text_columns.h"

namespace linecover {
namespace {

using Json = nlohmann::json;

Json Coordinates(Point point) { return {point.x, point.y}; }

template <typename Item>
Json Coordinates(const std::vector<Item>& items) {
  Json array = Json::array();
  for (const Item& item : items) array.push_back(Coordinates(item));
  return array;
}

// Writes a feature at a time, one on each line, so that no tree of the whole file is built.
class Collection {
 public:
  explicit Collection(Frame frame) {
    if (frame == Frame::kPlanar) text_ += R"("frame":"planar",)";
    text_ += R"("features":[)";
  }

  void Add(Point point, Json properties) { Add("Point", Coordinates(point), properties); }
  void Add(const Polyline& line, Json properties) {
    Add("LineString", Coordinates(line), properties);
  }
  void Add(const std::vector<Polyline>& lines, Json properties) {
    Add("MultiLineString", Coordinates(lines), properties);
  }

  std::string Finish() && { return std::move(text_) + "\n]}\n"; }

 private:
  void Add(const char* type, Json coordinates, Json& properties) {
    Json feature = {{"type", "Feature"}};
    feature["geometry"]["type"] = type;
    feature["geometry"]["coordinates"] = std::move(coordinates);
    feature["properties"] = std::move(properties);
    text_ += text_.ends_with('[') ? "\n" : ",\n";
    text_ += feature.dump(-1, ' ', false, Json::error_handler_t::replace);
  }

  std::string text_ = R"({"type":"FeatureCollection",)";
};

void AddFeature(Frame frame, const Feature& feature, Collection& out) {
  Json properties;
  for (const Property& property : PropertiesOf(feature)) {
    std::visit([&](auto value) { properties[property.name] = value; }, property.value);
  }
  if (feature.lines.empty()) return out.Add(feature.point, std::move(properties));
  // Viewers that know the simplestyle convention colour a line by this.
  properties["stroke"] = feature.colour;
  const std::vector<Polyline> lines = CutAtAntimeridian(frame, feature.lines);
  if (feature.kind == Feature::kSkipped && lines.size() == 1) {
    out.Add(lines[0], std::move(properties));
  } else {
    out.Add(lines, std::move(properties));
  }
}

}  // namespace

absl::StatusOr<std::string> WriteGeoJson(const Network& network, const Context& context) {
  RETURN_IF_ERROR(RequireCoordinates(network));
  Collection out(network.frame());
  const std::vector<TextColumn> texts = TextColumnsOf(network);
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    RETURN_IF_ERROR(context.Check());
    const Edge& edge = network.edge(id);
    Json properties = {{"id", network.edge_name(id)},
                       {"source", network.vertex_name(edge.source)},
                       {"target", network.vertex_name(edge.target)},
                       {"length_m", ToMetres(edge.length)},
                       {"required", edge.required},
                       {"oneway", edge.oneway},
                       {"road_class", network.road_class(id)},
                       {"demand", ToDemand(edge.demand)}};
    if (edge.priority != 0) properties["priority"] = edge.priority;
    if (HasOwnTransport(edge)) properties["transport"] = AccessText(edge.transport);
    for (const TextColumn& column : texts) {
      if (std::string cell = column.cell(id); !cell.empty())
        properties[column.name] = std::move(cell);
    }
    out.Add(network.Line(id), std::move(properties));
  }
  return std::move(out).Finish();
}

absl::StatusOr<std::string> WriteGeoJson(const Plan& plan, Part part, const Context& context) {
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(plan, part));
  RETURN_IF_ERROR(RequireCoordinates(*plan.network));
  const Frame frame = plan.network->frame();
  Collection out(frame);
  RETURN_IF_ERROR(VisitFeatures(plan, part, excerpt, /*regions_under_tours=*/true, context,
                                [&](const Feature& feature) { AddFeature(frame, feature, out); }));
  return std::move(out).Finish();
}

}  // namespace linecover
