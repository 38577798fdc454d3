#include <nlohmann/json.hpp>
#include <string>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/export/export.h"
#include "core/export/feature_collection.h"
#include "core/export/features.h"
#include "core/export/legs.h"
#include "core/export/text_columns.h"

namespace linecover {
namespace {

using Json = nlohmann::json;

void AddFeature(Frame frame, const Feature& feature, FeatureCollection& out) {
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
  FeatureCollection out(network.frame());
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
  FeatureCollection out(frame);
  RETURN_IF_ERROR(VisitFeatures(plan, part, excerpt, /*regions_under_tours=*/true, context,
                                [&](const Feature& feature) { AddFeature(frame, feature, out); }));
  return std::move(out).Finish();
}

}  // namespace linecover
