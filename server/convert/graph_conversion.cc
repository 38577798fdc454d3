#include "server/convert/graph_conversion.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "server/convert/clean_text.h"
#include "server/convert/enums.h"
#include "server/convert/inline_reader.h"

namespace linecover {

absl::StatusOr<Network> NetworkOf(const v1::LoadGraphRequest& request, const Context& context) {
  std::vector<Fault> faults;
  const bool placed = std::ranges::any_of(request.vertices(), &v1::Vertex::has_position);
  const Frame frame = EnumFromProto<Frame>(request.frame(), "frame", faults)
                          .value_or(placed ? Frame::kGeographic : Frame::kUnplaced);
  RETURN_IF_ERROR(ToStatus(faults));

  InlineReader reader(frame, !request.vertices().empty());
  for (int i = 0; i < request.vertices_size() && !context.stopped(); ++i) {
    reader.Add(request.vertices(i), At("vertices", i));
  }
  for (int i = 0; i < request.edges_size() && !context.stopped(); ++i) {
    reader.Add(request.edges(i), At("edges", i));
  }
  for (int i = 0; i < request.turn_restrictions_size() && !context.stopped(); ++i) {
    reader.Add(request.turn_restrictions(i), At("turn_restrictions", i));
  }
  RETURN_IF_ERROR(context.Check());
  return std::move(reader).Finish(request.credit());
}

v1::Graph Describe(const std::string& id, const Network& network) {
  const NetworkSummary summary = Summarise(network);
  v1::Graph out;
  out.set_id(id);
  out.set_frame(EnumToProto(network.frame()));
  out.set_vertex_count(network.vertex_count());
  out.set_edge_count(network.edge_count());
  out.set_oneway_edge_count(summary.oneway_count);
  out.set_length_m(ToMetres(summary.length));
  out.set_required_length_m(ToMetres(summary.required_length));
  out.set_component_count(summary.component_count);
  out.set_largest_component_length_m(ToMetres(summary.largest_component_length));
  out.set_forbidden_turn_count(static_cast<int>(network.restrictions().size()));
  out.set_barrier_count(summary.barrier_count);
  out.set_credit(CleanText(network.credit()));
  out.set_road_length_m(ToMetres(summary.road_length));
  if (const Terrain* terrain = network.terrain().get()) {
    const auto [x, y] = terrain->origin;
    v1::Terrain& own = *out.mutable_terrain();
    *own.mutable_low() = ToProto(terrain->origin);
    *own.mutable_high() = ToProto(Point{x + terrain->step.x * (terrain->columns - 1),
                                        y + terrain->step.y * (terrain->rows - 1)});
    own.set_spacing_m(DistanceM(network.frame(), terrain->origin, {x, y + terrain->step.y}));
    own.set_datum(CleanText(terrain->datum));
  }
  const Presets& presets = network.presets();
  if (presets.depot) {
    out.mutable_presets()->set_depot_vertex_id(network.vertex_name(*presets.depot));
  }
  if (presets.payload) out.mutable_presets()->set_payload(*presets.payload);
  if (presets.unlimited_range) out.mutable_presets()->set_unlimited_range(true);
  if (presets.minimise_distance) out.mutable_presets()->set_minimise_distance(true);
  return out;
}

}  // namespace linecover
