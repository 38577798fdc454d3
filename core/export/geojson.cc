#include <array>
#include <nlohmann/json.hpp>
#include <string>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/export/export.h"
#include "core/export/legs.h"

namespace linecover {
namespace {

using Json = nlohmann::json;
using Line = std::vector<Point>;

Json Coordinates(Point point) { return {point.x, point.y}; }

template <typename Part>
Json Coordinates(const std::vector<Part>& parts) {
  Json array = Json::array();
  for (const Part& part : parts) array.push_back(Coordinates(part));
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
  void Add(const Line& line, Json properties) { Add("LineString", Coordinates(line), properties); }
  void Add(const std::vector<Line>& lines, Json properties) {
    if (!lines.empty()) Add("MultiLineString", Coordinates(lines), properties);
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

// Viewers that know the simplestyle convention colour a line by its `stroke`.
const char* Colour(int number) {
  static constexpr std::array kColours = {"#1f77b4", "#ff7f0e", "#2ca02c", "#9467bd", "#8c564b",
                                          "#e377c2", "#bcbd22", "#17becf", "#393b79", "#637939"};
  return kColours[(number - 1) % kColours.size()];
}

// The properties of a feature, with those of `numbers` that apply.
Json Properties(const char* kind, const Leg& numbers) {
  Json properties = {{"kind", kind}};
  if (numbers.team > 0) properties["team"] = numbers.team;
  if (numbers.region > 0) properties["region"] = numbers.region;
  if (numbers.robot > 0) properties["robot"] = numbers.robot;
  if (numbers.tour > 0) properties["tour"] = numbers.tour;
  return properties;
}

void AddVertex(const Network& network, VertexId vertex, Json properties, Collection& out) {
  properties["vertex_id"] = network.vertex_name(vertex);
  out.Add(network.position(vertex), std::move(properties));
}

void AddRegion(const Plan& plan, int index, Collection& out) {
  const Region& region = plan.regions[index];
  Leg numbers;
  numbers.team = region.team + 1;
  numbers.region = index + 1;
  std::vector<Line> lines;
  lines.reserve(region.edges.size());
  for (const EdgeId edge : region.edges) lines.push_back(plan.network->Line(edge));
  Json properties = Properties("region", numbers);
  properties["length_m"] = ToMetres(region.length);
  properties["stroke"] = Colour(numbers.region);
  out.Add(lines, std::move(properties));
  AddVertex(*plan.network, region.depot, Properties("depot", numbers), out);
}

// One feature for the steps of `leg` that do `action`, with a line for each unbroken run.
void AddRuns(const Network& network, const Leg& leg, Action action, const char* kind,
             const char* stroke, Collection& out) {
  std::vector<Line> runs;
  Length length = 0;
  bool running = false;
  for (const Step& step : leg.steps) {
    const bool continues = std::exchange(running, step.action == action);
    if (!running) continue;
    const Line line = LineOf(network, step);
    if (!continues) runs.push_back({line.front()});
    runs.back().insert(runs.back().end(), line.begin() + 1, line.end());
    length += step.length;
  }
  Json properties = Properties(kind, leg);
  properties["length_m"] = ToMetres(length);
  properties["start_s"] = leg.start_s;
  properties["stroke"] = stroke;
  out.Add(runs, std::move(properties));
}

}  // namespace

absl::StatusOr<std::string> WriteGeoJson(const Network& network) {
  RETURN_IF_ERROR(RequireCoordinates(network));
  Collection out(network.frame());
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    const Edge& edge = network.edge(id);
    out.Add(network.Line(id), {{"id", network.edge_name(id)},
                               {"source", network.vertex_name(edge.source)},
                               {"target", network.vertex_name(edge.target)},
                               {"length_m", ToMetres(edge.length)},
                               {"required", edge.required},
                               {"oneway", edge.oneway},
                               {"road_class", network.road_class(id)},
                               {"demand", ToDemand(edge.demand)}});
  }
  return std::move(out).Finish();
}

absl::StatusOr<std::string> WriteGeoJson(const Plan& plan) {
  const Network& network = *plan.network;
  RETURN_IF_ERROR(RequireCoordinates(network));
  Collection out(network.frame());
  for (int region = 0; region < std::ssize(plan.regions); ++region) AddRegion(plan, region, out);
  for (const Leg& leg : LegsOf(plan)) {
    if (leg.tour == 0) {
      AddRuns(network, leg, Action::kDrive, "drive", "#000000", out);
    } else {
      AddRuns(network, leg, Action::kTravel, "travel", "#999999", out);
      AddRuns(network, leg, Action::kCover, "cover", Colour(leg.region), out);
    }
  }
  for (const SkippedEdge& skipped : plan.skipped) {
    out.Add(network.Line(skipped.edge), {{"kind", "skipped"},
                                         {"edge_id", network.edge_name(skipped.edge)},
                                         {"reason", Describe(skipped.reason)},
                                         {"length_m", ToMetres(network.edge(skipped.edge).length)},
                                         {"stroke", "#d62728"}});
  }
  int team = 0;
  for (const Itinerary& itinerary : plan.teams) {
    AddVertex(network, itinerary.base, {{"kind", "base"}, {"team", ++team}}, out);
  }
  return std::move(out).Finish();
}

}  // namespace linecover
