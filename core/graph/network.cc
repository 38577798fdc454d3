#include "core/graph/network.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/graph/disjoint_sets.h"

namespace linecover {
namespace {

// The same restriction on the pieces of its edges. Those of an edge start at its entry in `firsts`.
void CutRestriction(const std::vector<EdgeId>& firsts, TurnRestriction& restriction) {
  const std::vector<Pass> passes = std::exchange(restriction.passes, {});
  for (size_t i = 0; i < passes.size(); ++i) {
    const auto [edge, backward, kerb] = passes[i];
    const int count = firsts[edge + 1] - firsts[edge];
    const int end = i + 1 == passes.size() ? 1 : count;
    for (int piece = i == 0 ? count - 1 : 0; piece < end; ++piece) {
      restriction.passes.push_back(
          {firsts[edge] + (backward ? count - 1 - piece : piece), backward});
    }
  }
}

}  // namespace

const std::string& Network::TextAt(const std::vector<std::string>& texts, size_t index) {
  static const std::string kEmpty;
  return index < texts.size() ? texts[index] : kEmpty;
}

void Network::SetText(std::vector<std::string>& texts, size_t index, const std::string& text) {
  if (text.empty()) return;
  texts.resize(std::max(texts.size(), index + 1));
  texts[index] = text;
}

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
  return vertex_names_.Find(name);
}

std::optional<EdgeId> Network::FindEdge(std::string_view name) const {
  return edge_names_.Find(name);
}

Network Network::Cut(std::span<const CutPoint> cuts) const {
  Network copy = *this;
  copy.edges_.clear();
  copy.edge_names_ = {};
  copy.edge_classes_.clear();
  copy.edge_streets_.clear();
  copy.backward_names_.clear();
  copy.edge_rules_.clear();
  copy.shape_points_.clear();
  copy.shape_starts_ = {0};
  std::vector<EdgeId> firsts = {0};
  for (EdgeId id = 0; id < edge_count(); ++id) {
    const auto add = [&](const Edge& piece, const std::vector<Point>& points) {
      SetText(copy.backward_names_, copy.edges_.size(), backward_name(id));
      copy.edges_.push_back(piece);
      if (!copy.edge_names_.Add(edge_name(id))) copy.edge_names_.RepeatLast();
      if (has_rules()) copy.edge_rules_.push_back(rule_set_of(id));
      copy.edge_classes_.push_back(edge_classes_[id]);
      copy.edge_streets_.push_back(edge_streets_[id]);
      copy.shape_points_.insert(copy.shape_points_.end(), points.begin() + 1, points.end() - 1);
      copy.shape_starts_.push_back(copy.shape_points_.size());
    };
    const std::vector<Point> line = Line(id);
    const double line_m = LineLengthM(frame_, line);
    Edge rest = edge(id);
    std::vector<Point> points = {line[0]};
    auto next = line.begin() + 1;
    double done_m = 0;
    for (int number = 1; !cuts.empty() && cuts[0].edge == id; ++number, cuts = cuts.subspan(1)) {
      while (next <= line.begin() + cuts[0].segment) points.push_back(*next++);
      if (points.size() == 1 || points.back() != cuts[0].point) points.push_back(cuts[0].point);
      done_m += LineLengthM(frame_, points);
      const double left = line_m > 0 ? std::max(0.0, 1 - done_m / line_m) : 0;
      Edge piece = rest;
      piece.length -= rest.length = std::llround(static_cast<double>(edge(id).length) * left);
      piece.demand -= rest.demand = std::llround(static_cast<double>(edge(id).demand) * left);
      piece.target = rest.source = copy.vertex_count();
      std::string name = edge_name(id) + "@" + std::to_string(number);
      while (!copy.vertex_names_.Add(name)) name += "@";
      SetText(copy.map_ids_, piece.target, map_id(edge(id).source));
      copy.positions_.push_back(cuts[0].point);
      add(piece, points);
      points = {cuts[0].point};
    }
    points.insert(points.end(), next, line.end());
    add(rest, points);
    firsts.push_back(copy.edge_count());
  }
  for (TurnRestriction& restriction : copy.restrictions_) CutRestriction(firsts, restriction);
  std::ranges::sort(copy.restrictions_, {}, &TurnRestriction::passes);
  return copy;
}

NetworkSummary Summarise(const Network& network) {
  DisjointSets components(network.vertex_count());
  for (const Edge& edge : network.edges()) components.Join(edge.source, edge.target);
  NetworkSummary summary;
  absl::flat_hash_map<int, Length> lengths;
  for (const Edge& edge : network.edges()) {
    if (edge.kind != EdgeKind::kLine) {
      summary.road_length += edge.length;
      continue;
    }
    summary.length += edge.length;
    if (edge.required) summary.required_length += edge.length;
    if (edge.oneway) ++summary.oneway_count;
    summary.largest_component_length = std::max(
        summary.largest_component_length, lengths[components.Find(edge.source)] += edge.length);
  }
  summary.component_count = static_cast<int>(lengths.size());
  for (VertexId id = 0; id < network.vertex_count(); ++id) {
    if (network.barrier(id) != Robots::kNeither) ++summary.barrier_count;
  }
  return summary;
}

}  // namespace linecover
