// The route graph of Nav2's route server. It is GeoJSON in form, but its coordinates are metres
// whatever its CRS claims, and an edge is one-way from the node `startid` to the node `endid`,
// wherever its own line may lie.

#include <nlohmann/json.hpp>

#include "core/import/routes/route_graph.h"
#include "core/import/shared/json.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// The route server's scorers and operations act on these.
void CountNav2Rules(const nlohmann::json& properties, const char* noun, Unheeded& unheeded) {
  if (properties.contains("operations") && !properties["operations"].empty())
    unheeded.Add(noun, "operations");
  if (properties.contains("overridable") && properties["overridable"] == false)
    unheeded.Add(noun, "a fixed cost");
  if (!properties.contains("metadata") || !properties["metadata"].is_object()) return;
  for (const auto& [key, value] : properties["metadata"].items()) {
    if (IsOneOf(key, "speed_limit abs_time_taken penalty") ||
        (key == "abs_speed_limit" && !(value.is_number() && properties.contains("startid"))))
      unheeded.Add(noun, Quote(key));
  }
}

absl::Status AddNav2Feature(const nlohmann::json& feature, int64_t number, RouteGraph& graph) {
  const nlohmann::json& properties = feature.at("properties");
  const auto text = [&](const char* key) { return TextOfJson(properties.at(key)); };
  const bool is_edge = properties.contains("startid");
  CountNav2Rules(properties, is_edge ? "edge" : "node", graph.unheeded());
  if (is_edge) {
    RouteEdge edge = {text("id"), text("startid"), text("endid"), absl::StrCat("feature ", number)};
    const nlohmann::json::json_pointer limit("/metadata/abs_speed_limit");
    if (properties.contains(limit) && properties[limit].is_number())
      edge.speed_limit_mps = properties[limit].get<double>();
    return graph.AddEdge(std::move(edge));
  }
  if (feature.at("geometry").value("type", "") != "Point")
    return Invalid("it is neither a node nor has a startid");
  const nlohmann::json& place = feature["geometry"].at("coordinates");
  return graph.AddNode(text("id"), {place.at(0).get<double>(), place.at(1).get<double>()},
                       properties.contains("frame") ? Printable(text("frame"), 200) : "");
}

}  // namespace

absl::StatusOr<Network> ReadNav2(const Reading& reading) {
  RouteGraph graph;
  nlohmann::json rest;
  int64_t count = 0;
  RETURN_IF_ERROR(ForEachJsonItem(
      reading, "features",
      [&](const nlohmann::json& feature) { return AddNav2Feature(feature, count++, graph); },
      rest));
  return std::move(graph).Build(reading);
}

}  // namespace linecover
