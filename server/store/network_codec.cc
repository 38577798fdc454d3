#include <algorithm>
#include <bit>
#include <cstring>
#include <map>
#include <utility>
#include <vector>

#include "core/graph/network_builder.h"
#include "linecover/storage/v1/storage.pb.h"
#include "server/convert/enums.h"
#include "server/convert/request_conversion.h"
#include "server/store/codec.h"

namespace linecover {
namespace {

using Doubles = google::protobuf::RepeatedField<double>;

constexpr int kFactorsPerEdge = 8;

void Add(Point point, Doubles& column) {
  column.Add(point.x);
  column.Add(point.y);
}

Point PointAt(const Doubles& column, int index) {
  return {column[2 * index], column[2 * index + 1]};
}

void EncodeEdges(const Network& network, storage::v1::Network& out) {
  const bool level = std::ranges::all_of(
      network.edges(), [](const Edge& edge) { return edge.effort == Edge().effort; });
  const bool ranked =
      std::ranges::any_of(network.edges(), [](const Edge& edge) { return edge.priority != 0; });
  std::map<std::string, int> classes;
  std::map<std::string, int> streets;
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    const Edge& edge = network.edge(id);
    out.add_edge_names(network.edge_name(id));
    out.add_sources(edge.source);
    out.add_targets(edge.target);
    out.add_lengths_mm(edge.length);
    if (network.has_roads()) out.add_kinds(EnumToProto(edge.kind));
    if (ranked) out.add_priorities(edge.priority);
    out.add_demands(edge.demand);
    out.add_required(edge.required);
    out.add_oneway(edge.oneway);
    out.add_transport(EnumToProto(edge.transport));
    for (const Effort& effort : edge.effort) {
      for (const float factor :
           {effort.cover_time, effort.cover_energy, effort.travel_time, effort.travel_energy}) {
        if (!level) out.add_efforts(factor);
      }
    }
    const auto [entry, is_new] = classes.try_emplace(network.road_class(id), classes.size());
    if (is_new) out.add_class_names(entry->first);
    out.add_classes(entry->second);
    if (network.has_street_names()) {
      const auto [street, is_first] = streets.try_emplace(network.street_name(id), streets.size());
      if (is_first) out.add_street_names(street->first);
      out.add_streets(street->second);
    }
    if (network.has_backward_names()) out.add_backward_names(network.backward_name(id));
    if (network.has_rules()) out.add_rules(network.rule_set_of(id));
    out.add_shape_sizes(static_cast<int>(network.shape(id).size()));
    for (const Point point : network.shape(id)) Add(point, *out.mutable_shape_points());
  }
}

bool DecodeEdges(const storage::v1::Network& in, NetworkBuilder& builder) {
  const int count = in.edge_names_size();
  for (const int size : {in.sources_size(), in.targets_size(), in.lengths_mm_size(),
                         in.demands_size(), in.required_size(), in.oneway_size(),
                         in.transport_size(), in.classes_size(), in.shape_sizes_size()}) {
    if (size != count) return false;
  }
  if (!in.efforts().empty() && in.efforts_size() != kFactorsPerEdge * count) return false;
  const auto is_street = [&](int street) { return street >= 0 && street < in.street_names_size(); };
  if (!in.priorities().empty() && in.priorities_size() != count) return false;
  const bool named = !in.streets().empty();
  if (named && (in.streets_size() != count || !std::ranges::all_of(in.streets(), is_street)))
    return false;
  std::vector<Fault> faults;
  std::vector<EdgeRules> rule_sets;
  for (const v1::EdgeRules& rules : in.rule_sets()) {
    const int passes = rule_sets.emplace_back(FromProto(rules, "", faults)).passes;
    if (passes < 1 || passes > kMaxPasses) return false;
  }
  if (!std::ranges::all_of(in.rules(),
                           [&](int set) { return set >= 0 && set < in.rule_sets_size(); }))
    return false;
  std::vector<Point> shape;
  int next_point = 0;
  for (EdgeId id = 0; id < count; ++id) {
    if (in.classes(id) < 0 || in.classes(id) >= in.class_names_size() ||
        in.shape_sizes(id) > in.shape_points_size() / 2 - next_point) {
      return false;
    }
    Edge edge = {
        .source = in.sources(id),
        .target = in.targets(id),
        .length = in.lengths_mm(id),
        .demand = in.demands(id),
        .required = in.required(id),
        .oneway = in.oneway(id),
        .transport = EnumFromProto<Access>(in.transport(id), "", faults).value_or(Access::kClosed),
        .effort = {},
        .priority = in.priorities().empty() ? 0 : in.priorities(id)};
    if (id < in.kinds_size())
      edge.kind = EnumFromProto<EdgeKind>(in.kinds(id), "", faults).value_or(edge.kind);
    if (!in.efforts().empty()) {
      const float* f = &in.efforts()[kFactorsPerEdge * id];
      edge.effort = {Effort{f[0], f[1], f[2], f[3]}, Effort{f[4], f[5], f[6], f[7]}};
    }
    shape.clear();
    while (std::ssize(shape) < in.shape_sizes(id)) {
      shape.push_back(PointAt(in.shape_points(), next_point++));
    }
    const EdgeLabels labels = {in.class_names(in.classes(id)),
                               named ? in.street_names(in.streets(id)) : "",
                               id < in.backward_names_size() ? in.backward_names(id) : "",
                               id < in.rules_size() ? rule_sets[in.rules(id)] : EdgeRules()};
    if (!builder.RestoreEdge(in.edge_names(id), edge, labels, shape)) return false;
  }
  return faults.empty();
}

void EncodeTurns(const Network& network, storage::v1::Network& out) {
  for (const TurnRestriction& restriction : network.restrictions()) {
    storage::v1::Restriction& stored = *out.add_restrictions();
    for (const Pass pass : restriction.passes) stored.add_passes(NumberOf(pass));
    stored.set_robots(EnumToProto(restriction.robots));
  }
  for (VertexId id = 0; network.has_barriers() && id < network.vertex_count(); ++id) {
    if (network.barrier(id) == Robots::kNeither) continue;
    out.add_barrier_vertices(id);
    out.add_barrier_robots(EnumToProto(network.barrier(id)));
  }
}

bool DecodeTurns(const storage::v1::Network& in, NetworkBuilder& builder) {
  std::vector<Fault> faults;
  for (const storage::v1::Restriction& stored : in.restrictions()) {
    const std::optional<Robots> robots = EnumFromProto<Robots>(stored.robots(), "", faults);
    std::vector<Pass> passes(stored.passes_size());
    std::ranges::transform(stored.passes(), passes.begin(), PassOf);
    if (!robots || !builder.RestoreRestriction({std::move(passes), *robots})) return false;
  }
  if (in.barrier_vertices_size() != in.barrier_robots_size()) return false;
  for (int i = 0; i < in.barrier_vertices_size(); ++i) {
    const std::optional<Robots> robots = EnumFromProto<Robots>(in.barrier_robots(i), "", faults);
    if (!robots || !builder.AddBarrier(in.barrier_vertices(i), *robots).ok()) return false;
  }
  return true;
}

static_assert(std::endian::native == std::endian::little, "cells are stored as they are held");

void EncodeTerrain(const Terrain& terrain, storage::v1::Terrain& out) {
  *out.mutable_origin() = ToProto(terrain.origin);
  *out.mutable_step() = ToProto(terrain.step);
  out.set_columns(terrain.columns);
  out.set_cells(terrain.cells.data(), 2 * terrain.cells.size());
  out.set_datum(terrain.datum);
}

bool DecodeTerrain(const storage::v1::Terrain& in, NetworkBuilder& builder) {
  const size_t count = in.cells().size() / 2;
  if (in.columns() < 2 || count / in.columns() < 2 || count % in.columns() != 0 ||
      !(in.step().x() > 0 && in.step().y() > 0))
    return false;
  Terrain terrain = {FromProto(in.origin()),
                     FromProto(in.step()),
                     in.columns(),
                     static_cast<int>(count / in.columns()),
                     std::vector<uint16_t>(count),
                     in.datum()};
  std::memcpy(terrain.cells.data(), in.cells().data(), 2 * count);
  builder.SetTerrain(std::make_shared<const Terrain>(std::move(terrain)));
  return true;
}

}  // namespace

std::string EncodeNetwork(const Network& network) {
  google::protobuf::Arena arena;
  auto& out = *google::protobuf::Arena::CreateMessage<storage::v1::Network>(&arena);
  out.set_frame(EnumToProto(network.frame()));
  for (VertexId id = 0; id < network.vertex_count(); ++id) {
    out.add_vertex_names(network.vertex_name(id));
    if (network.has_map_ids()) out.add_map_ids(network.map_id(id));
    if (network.frame() != Frame::kUnplaced) Add(network.position(id), *out.mutable_positions());
  }
  EncodeEdges(network, out);
  EncodeTurns(network, out);
  for (const EdgeRules& rules : network.rule_sets()) {
    if (network.has_rules()) *out.add_rule_sets() = ToProto(rules);
  }
  if (network.terrain()) EncodeTerrain(*network.terrain(), *out.mutable_terrain());
  out.set_credit(network.credit());
  const Presets& presets = network.presets();
  if (presets.depot) out.set_preset_depot(*presets.depot);
  if (presets.payload) out.set_preset_payload(*presets.payload);
  out.set_preset_unlimited_range(presets.unlimited_range);
  out.set_preset_minimise_distance(presets.minimise_distance);
  if (const Backdrop& backdrop = network.backdrop(); !backdrop.png.empty()) {
    out.set_backdrop_png(backdrop.png);
    for (const Point corner : {backdrop.top_left, backdrop.top_right, backdrop.bottom_left}) {
      Add(corner, *out.mutable_backdrop_corners());
    }
  }
  return out.SerializeAsString();
}

std::optional<Network> DecodeNetwork(const std::string& content) {
  google::protobuf::Arena arena;
  auto& in = *google::protobuf::Arena::CreateMessage<storage::v1::Network>(&arena);
  if (!in.ParseFromString(content)) return std::nullopt;
  std::vector<Fault> faults;
  const std::optional<Frame> frame = EnumFromProto<Frame>(in.frame(), "", faults);
  const bool placed = frame != Frame::kUnplaced;
  if (!frame || in.positions_size() != (placed ? 2 * in.vertex_names_size() : 0)) {
    return std::nullopt;
  }
  NetworkBuilder builder(*frame);
  builder.Reserve(in.edge_names_size());
  for (VertexId id = 0; id < in.vertex_names_size(); ++id) {
    const Point position = placed ? PointAt(in.positions(), id) : Point();
    if (!builder.RestoreVertex(in.vertex_names(id), position,
                               id < in.map_ids_size() ? in.map_ids(id) : ""))
      return std::nullopt;
  }
  if (!DecodeEdges(in, builder) || !DecodeTurns(in, builder) ||
      (in.has_terrain() && !DecodeTerrain(in.terrain(), builder)) ||
      !builder.SetCredit(in.credit()).ok()) {
    return std::nullopt;
  }

  Presets presets;
  if (in.preset_depot() < 0 || in.preset_depot() >= in.vertex_names_size()) return std::nullopt;
  if (in.has_preset_depot()) presets.depot = in.preset_depot();
  if (in.has_preset_payload()) presets.payload = in.preset_payload();
  presets.unlimited_range = in.preset_unlimited_range();
  presets.minimise_distance = in.preset_minimise_distance();
  builder.SetPresets(presets);
  if (!in.backdrop_png().empty()) {
    const Doubles& corners = in.backdrop_corners();
    if (corners.size() != 6) return std::nullopt;
    builder.SetBackdrop(
        {in.backdrop_png(), PointAt(corners, 0), PointAt(corners, 1), PointAt(corners, 2)});
  }
  absl::StatusOr<Network> network = std::move(builder).Build();
  if (!network.ok()) return std::nullopt;
  return *std::move(network);
}

}  // namespace linecover
