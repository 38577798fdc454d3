#include "core/graph/network.h"

#include <algorithm>

#include "core/graph/disjoint_sets.h"

namespace linecover {
namespace {

std::optional<int32_t> Find(const absl::flat_hash_map<std::string, int32_t>& ids,
                            std::string_view name) {
  const auto found = ids.find(absl::string_view(name.data(), name.size()));
  if (found == ids.end()) return std::nullopt;
  return found->second;
}

}  // namespace

std::span<const Point> Network::shape(EdgeId id) const {
  return std::span(shape_points_)
      .subspan(shape_starts_[id], shape_starts_[id + 1] - shape_starts_[id]);
}

std::vector<Point> Network::Line(EdgeId id, bool backward) const {
  std::vector<Point> line = {position(edge(id).source)};
  line.insert(line.end(), shape(id).begin(), shape(id).end());
  line.push_back(position(edge(id).target));
  if (backward) std::reverse(line.begin(), line.end());
  return line;
}

std::optional<VertexId> Network::FindVertex(std::string_view name) const {
  return Find(vertices_by_name_, name);
}

std::optional<EdgeId> Network::FindEdge(std::string_view name) const {
  return Find(edges_by_name_, name);
}

NetworkSummary Summarise(const Network& network) {
  DisjointSets components(network.vertex_count());
  for (const Edge& edge : network.edges()) components.Join(edge.source, edge.target);
  NetworkSummary summary;
  absl::flat_hash_map<int, Length> lengths;
  for (const Edge& edge : network.edges()) {
    summary.length += edge.length;
    if (edge.required) summary.required_length += edge.length;
    if (edge.oneway) ++summary.oneway_count;
    summary.largest_component_length = std::max(
        summary.largest_component_length, lengths[components.Find(edge.source)] += edge.length);
  }
  summary.component_count = static_cast<int>(lengths.size());
  return summary;
}

}  // namespace linecover
