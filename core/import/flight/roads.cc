#include "core/import/flight/roads.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/import/shared/text.h"

namespace linecover {

absl::StatusOr<Network> WithRoads(const Network& lines, const Network& roads,
                                  ImportReport& report) {
  if (roads.frame() != lines.frame())
    return Invalid("they need coordinates of the same kind as the map's, in degrees or in metres");
  if (lines.edge_count() + roads.edge_count() > kMaxEdges)
    return Invalid("with the map they have more than ", kMaxEdges, " edges");
  NetworkBuilder builder(lines.frame());
  const Network& built = builder.network();
  builder.SetPresets(lines.presets());
  builder.SetBackdrop(lines.backdrop());
  builder.RestoreVertices(lines);
  for (EdgeId id = 0; id < lines.edge_count(); ++id)
    builder.RestoreEdge(lines.edge_name(id), lines.edge(id), lines.labels(id), lines.shape(id));

  size_t renamed = 0;
  const auto unused = [&](std::string name, auto find) {
    renamed += (built.*find)(name) ? 1 : 0;
    while ((built.*find)(name)) name.insert(0, "road:");
    return name;
  };
  for (VertexId id = 0; id < roads.vertex_count(); ++id) {
    builder.RestoreVertex(unused(roads.vertex_name(id), &Network::FindVertex), roads.position(id));
    RETURN_IF_ERROR(builder.AddBarrier(lines.vertex_count() + id, roads.barrier(id)));
  }
  Length without_stops = 0;
  for (EdgeId id = 0; id < roads.edge_count(); ++id) {
    Edge edge = roads.edge(id);
    edge.source += lines.vertex_count();
    edge.target += lines.vertex_count();
    edge.kind = std::max(edge.kind, EdgeKind::kRoad);
    edge.required = false;
    edge.priority = 0;
    if (edge.kind == EdgeKind::kRoadWithoutStops) without_stops += edge.length;
    builder.RestoreEdge(unused(roads.edge_name(id), &Network::FindEdge), edge, roads.labels(id),
                        roads.shape(id));
  }
  for (const Network* each : {&lines, &roads}) {
    for (TurnRestriction restriction : each->restrictions()) {
      for (Pass& pass : restriction.passes) pass.edge += each == &roads ? lines.edge_count() : 0;
      builder.RestoreRestriction(std::move(restriction));
    }
  }
  if (without_stops > 0)
    report.notes.push_back(
        absl::StrFormat("roads: no flight starts on %.3f km of bridges, tunnels and motorways",
                        ToMetres(without_stops) / 1000));
  if (renamed > 0)
    report.notes.push_back(absl::StrCat("roads: put \"road:\" before ", Count(renamed, "id"),
                                        " that the map has too"));
  const bool both =
      !lines.credit().empty() && !roads.credit().empty() && lines.credit() != roads.credit();
  RETURN_IF_ERROR(
      builder.SetCredit(both ? Printable(lines.credit() + "; " + roads.credit(), kMaxLabelBytes - 8)
                             : std::max(lines.credit(), roads.credit())));
  return std::move(builder).Build();
}

}  // namespace linecover
