#include "core/model/lookup.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "core/graph/digraph.h"

namespace linecover {
namespace {

// How much further than the nearest vertex one on the main network may be, and still be chosen.
constexpr double kMainNetworkReachM = 250;
// A point this far from every vertex is a mistake, most often swapped coordinates.
constexpr double kMaxSnapM = 50'000;

std::string Quoted(const std::string& id) {
  constexpr size_t kMaxShown = 256;
  return id.size() > kMaxShown ? "so long an id" : absl::StrCat("the id \"", id, "\"");
}

Point Middle(Frame frame, const std::vector<Point>& line) {
  double left = LineLengthM(frame, line) / 2;
  for (size_t i = 1; i < line.size(); ++i) {
    const double step = DistanceM(frame, line[i - 1], line[i]);
    if (step > left) return Between(frame, line[i - 1], line[i], left / step);
    left -= step;
  }
  return line.back();
}

}  // namespace

std::vector<VertexId> MainNetwork(const Network& network, const Job& job) {
  std::vector<Arc> arcs;
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    const Edge& edge = network.edge(id);
    if (job.transport_turns.IsBarrier(VertexIndex(edge.source)) ||
        job.transport_turns.IsBarrier(VertexIndex(edge.target))) {
      continue;
    }
    if (Allows(job.roles[id].transport, false))
      arcs.push_back({Node(edge.source), Node(edge.target), {}, id});
    if (Allows(job.roles[id].transport, true))
      arcs.push_back({Node(edge.target), Node(edge.source), {}, id});
  }
  const std::vector<int32_t> components = StrongComponents(Digraph(network.vertex_count(), arcs));
  std::vector<int> sizes(components.size());
  for (const int32_t component : components) ++sizes[component];
  const auto largest = std::ranges::max_element(sizes) - sizes.begin();
  std::vector<VertexId> vertices;
  for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex) {
    if (components[vertex] == largest) vertices.push_back(vertex);
  }
  return vertices;
}

Lookup::Lookup(const Network& network, std::vector<Fault>& faults)
    : network_(network), faults_(faults) {}

std::vector<EdgeId> Lookup::Edges(const std::string& id, const std::string& field) {
  std::vector<EdgeId> edges;
  for (EdgeId edge = network_.FindEdge(id).value_or(network_.edge_count());
       edge < network_.edge_count() && network_.edge_name(edge) == id; ++edge) {
    edges.push_back(edge);
  }
  if (edges.empty()) edges = EdgesOfWay(id);
  if (edges.empty()) faults_.push_back({field, absl::StrCat("no edge has ", Quoted(id))});
  return edges;
}

std::vector<EdgeId> Lookup::EdgesOfWay(const std::string& id) {
  // With an entry, it is filled only once even if there is no way.
  if (ways_.try_emplace("").second) {
    for (EdgeId edge = 0; edge < network_.edge_count(); ++edge) {
      if (!network_.backward_name(edge).empty())
        ways_[network_.backward_name(edge)].push_back(edge);
      const std::string& name = network_.edge_name(edge);
      const size_t cut = name.find_last_not_of("0123456789");
      if (cut == std::string::npos || cut == 0 || cut + 1 == name.size() || name[cut] != '_')
        continue;
      ways_[name.substr(0, cut)].push_back(edge);
    }
  }
  const auto way = ways_.find(id);
  return way != ways_.end() ? way->second : std::vector<EdgeId>();
}

std::vector<bool> Lookup::Select(const Selection& selection, const std::string& field) {
  std::vector<bool> selected(network_.edge_count());
  for (size_t i = 0; i < selection.edge_ids.size(); ++i) {
    for (const EdgeId edge :
         Edges(selection.edge_ids[i], absl::StrCat(field, ".edge_ids[", i, "]"))) {
      selected[edge] = true;
    }
  }
  if (!selection.road_classes.empty()) {
    const absl::flat_hash_set<std::string> wanted(selection.road_classes.begin(),
                                                  selection.road_classes.end());
    absl::flat_hash_set<std::string> found;
    for (EdgeId edge = 0; edge < network_.edge_count(); ++edge) {
      const auto match = [&](absl::string_view road_class) {
        if (!wanted.contains(road_class)) return;
        selected[edge] = true;
        found.emplace(road_class);
      };
      const std::string& all = network_.road_class(edge);
      match(all);
      if (all.find(';') == std::string::npos) continue;
      for (const absl::string_view each : absl::StrSplit(all, ';')) match(each);
    }
    for (size_t i = 0; i < selection.road_classes.size(); ++i) {
      if (found.contains(selection.road_classes[i])) continue;
      constexpr size_t kMaxWarnings = 20;
      Fault fault = {
          absl::StrCat(field, ".road_classes[", i, "]"),
          absl::StrCat("no edge has a road class with ", Quoted(selection.road_classes[i]))};
      if (found.empty()) {
        faults_.push_back(std::move(fault));
      } else if (warnings_.size() < kMaxWarnings) {
        warnings_.push_back(absl::StrCat(fault.field, ": ", fault.description));
      }
    }
  }
  for (size_t i = 0; i < selection.polygons.size(); ++i) {
    SelectPolygon(selection.polygons[i], absl::StrCat(field, ".polygons[", i, "]"), selected);
  }
  return selected;
}

void Lookup::SelectPolygon(const Polygon& polygon, const std::string& field,
                           std::vector<bool>& selected) {
  if (polygon.empty() ||
      std::ranges::any_of(polygon, [](const auto& ring) { return ring.size() < 3; })) {
    return faults_.push_back({field, "a polygon needs rings of at least three points"});
  }
  for (const std::vector<Point>& ring : polygon) {
    for (const Point point : ring) {
      if (!CheckPoint(point, field)) return;
    }
  }
  if (middles_.empty()) {
    std::vector<std::tuple<double, double, EdgeId>> middles;
    for (EdgeId edge = 0; edge < network_.edge_count(); ++edge) {
      const Point middle = Middle(network_.frame(), network_.Line(edge));
      middles.emplace_back(middle.y, middle.x, edge);
    }
    std::ranges::sort(middles);
    for (const auto& [y, x, edge] : middles) {
      middles_.push_back({x, y});
      middle_edges_.push_back(edge);
    }
  }
  const std::vector<bool> inside = Contains(polygon, middles_);
  for (size_t i = 0; i < inside.size(); ++i) {
    if (inside[i]) selected[middle_edges_[i]] = true;
  }
}

bool Lookup::CheckPoint(Point point, const std::string& field) {
  if (network_.frame() == Frame::kUnplaced) {
    faults_.push_back({field, "the network has no coordinates; use ids"});
    return false;
  }
  if (IsValid(network_.frame(), point)) return true;
  faults_.push_back(
      {field, absl::StrFormat("(%.9g, %.9g) is not a valid position", point.x, point.y)});
  return false;
}

Lookup::Snapper Lookup::MakeSnapper(std::vector<VertexId> vertices) const {
  std::vector<Point> points;
  points.reserve(vertices.size());
  for (const VertexId vertex : vertices) points.push_back(network_.position(vertex));
  return {std::move(vertices), std::make_unique<PointIndex>(network_.frame(), points)};
}

// The nearest vertex, and how many metres away it is.
std::pair<VertexId, double> Lookup::Snap(const Snapper& snapper, Point point) const {
  const VertexId vertex = snapper.vertices[snapper.index->Nearest(point, 1)[0]];
  return {vertex, DistanceM(network_.frame(), point, network_.position(vertex))};
}

std::vector<VertexId> Lookup::AllVertices() const {
  std::vector<VertexId> all(network_.vertex_count());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

VertexId Lookup::NearestVertex(const Place& place, const std::string& field) {
  if (const auto* id = std::get_if<std::string>(&place)) {
    const std::optional<VertexId> vertex = network_.FindVertex(*id);
    if (!vertex) faults_.push_back({field, absl::StrCat("no vertex has ", Quoted(*id))});
    return vertex.value_or(kNone);
  }
  const Point point = std::get<Point>(place);
  if (!CheckPoint(point, field)) return kNone;
  if (!anywhere_.index) anywhere_ = MakeSnapper(AllVertices());
  const auto [nearest, nearest_m] = Snap(anywhere_, point);
  if (nearest_m > kMaxSnapM) {
    faults_.push_back({field, absl::StrFormat("(%.9g, %.9g) is %.0f km from the network; the order "
                                              "is longitude, latitude",
                                              point.x, point.y, nearest_m / 1000)});
    return kNone;
  }
  return nearest;
}

VertexId Lookup::Vertex(const Place& place, const std::string& field, const Job& job) {
  VertexId nearest = NearestVertex(place, field);
  const auto* point = std::get_if<Point>(&place);
  if (nearest == kNone || point == nullptr || job.transport_travel == Travel::kStraight)
    return nearest;
  const auto stops_among = [&](std::vector<VertexId> vertices) {
    if (network_.has_roads() &&
        std::ranges::any_of(vertices, [&](VertexId id) { return job.MayStop(id); }))
      std::erase_if(vertices, [&](VertexId id) { return !job.MayStop(id); });
    return MakeSnapper(std::move(vertices));
  };
  if (network_.has_roads()) {
    if (!stops_.index) stops_ = stops_among(AllVertices());
    nearest = Snap(stops_, *point).first;
  }
  if (!main_.index) main_ = stops_among(MainNetwork(network_, job));
  const auto [on_main, on_main_m] = Snap(main_, *point);
  const double nearest_m = DistanceM(network_.frame(), *point, network_.position(nearest));
  const bool prefer_main = main_.vertices.size() > 1 && on_main_m <= nearest_m + kMainNetworkReachM;
  return prefer_main ? on_main : nearest;
}

}  // namespace linecover
