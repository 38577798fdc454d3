#include "core/import/routes/route_graph.h"

#include <algorithm>

#include "core/import/limits.h"
#include "core/import/shared/doubled_edges.h"
#include "core/import/shared/text.h"

namespace linecover {

absl::Status RouteGraph::AddNode(const std::string& id, Point position, const std::string& map_id) {
  if (nodes_.size() >= size_t{2} * kMaxEdges) return Invalid("over ", 2 * kMaxEdges, " nodes");
  if (nodes_.try_emplace(id, Node{position, map_id}).first->second.position == position)
    return absl::OkStatus();
  return Invalid("node ", Quote(id), " is given twice, in different places");
}

absl::Status RouteGraph::AddEdge(RouteEdge edge) {
  if (edges_.size() >= size_t{2} * kMaxEdges) return Invalid("over ", 2 * kMaxEdges, " edges");
  point_count_ += edge.shape.size();
  if (point_count_ > kMaxPoints) return Invalid("more than ", kMaxPoints, " points");
  edges_.push_back(std::move(edge));
  return absl::OkStatus();
}

absl::Status RouteGraph::AddTo(NetworkBuilder& builder, RouteEdge& edge) const {
  EdgeInput input;
  for (const auto& [id, end] :
       {std::pair(&edge.from, &input.source), std::pair(&edge.to, &input.target)}) {
    const auto node = nodes_.find(*id);
    if (node == nodes_.end()) return Invalid("there is no node ", Quote(*id));
    ASSIGN_OR_RETURN(*end, builder.AddVertex(*id, node->second.position));
    RETURN_IF_ERROR(builder.SetMapId(*end, node->second.map_id));
  }
  input.name = edge.id;
  input.oneway = true;
  input.required = edge.required;
  input.shape = edge.shape;
  if (edge.speed_limit_mps > 0)
    input.rules.speed_limit_mps[0] = std::clamp(edge.speed_limit_mps, kLeastLimit, kMostLimit);
  return builder.AddEdge(input).status();
}

absl::StatusOr<Network> RouteGraph::Build(const Reading& reading) && {
  constexpr double kSameCurveM = 0.01;
  NetworkBuilder builder(Frame::kPlanar);
  absl::flat_hash_map<std::pair<std::string, std::string>, const Polyline*> curves;
  for (RouteEdge& edge : edges_) {
    RETURN_IF_ERROR(reading.Poll(builder.network().edge_count()));
    // The two directions of a curve are worked out apart, and so differ by rounding.
    if (!edge.shape.empty()) {
      const auto back = curves.find({edge.to, edge.from});
      if (back != curves.end() &&
          std::equal(
              edge.shape.begin(), edge.shape.end(), back->second->rbegin(), back->second->rend(),
              [](Point a, Point b) { return DistanceM(Frame::kPlanar, a, b) < kSameCurveM; }))
        edge.shape.assign(back->second->rbegin(), back->second->rend());
      curves[{edge.from, edge.to}] = &edge.shape;
    }
    RETURN_IF_ERROR(At(edge.place, AddTo(builder, edge)));
  }
  unheeded_.Report(reading);
  RETURN_IF_ERROR(SettleDoubledEdges(KnownDoubles::kOneWayPairs, reading, builder));
  return FinishNetwork(std::move(builder), "", reading);
}

}  // namespace linecover
