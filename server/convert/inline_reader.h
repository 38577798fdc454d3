#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/graph/network_builder.h"
#include "core/graph/opening_hours.h"
#include "linecover/v1/graph.pb.h"
#include "server/convert/enums.h"
#include "server/convert/request_conversion.h"

namespace linecover {

inline Effort EffortOf(const v1::Effort& in) {
  Effort out;
  if (in.has_cover_time()) out.cover_time = in.cover_time();
  if (in.has_cover_energy()) out.cover_energy = in.cover_energy();
  if (in.has_travel_time()) out.travel_time = in.travel_time();
  if (in.has_travel_energy()) out.travel_energy = in.travel_energy();
  return out;
}

// Feeds a NetworkBuilder, and gives each of its refusals a field path.
class InlineReader {
 public:
  InlineReader(Frame frame, bool lists_vertices)
      : builder_(frame), lists_vertices_(lists_vertices) {}

  NetworkBuilder& builder() { return builder_; }
  std::vector<Fault>& faults() { return faults_; }

  void Add(const v1::Vertex& vertex, const std::string& field) {
    if (builder_.network().FindVertex(vertex.id())) {
      faults_.push_back({field + ".id", absl::StrCat("\"", vertex.id(), "\" is used twice")});
      return;
    }
    std::optional<Point> position;
    if (vertex.has_position()) position = FromProto(vertex.position());
    if (position && builder_.network().frame() == Frame::kUnplaced) {
      faults_.push_back({field + ".position", "an unplaced graph has no positions"});
    }
    const absl::StatusOr<VertexId> added = builder_.AddVertex(vertex.id(), position);
    const std::optional<Robots> barrier =
        EnumFromProto<Robots>(vertex.barrier(), field + ".barrier", faults_);
    if (!Accept(added.status(), field)) {
      refused_vertices_.insert(vertex.id());
      return;
    }
    if (barrier) Accept(builder_.AddBarrier(*added, *barrier), field);
    Accept(builder_.SetMapId(*added, vertex.map_id()), field + ".map_id");
  }

  void Add(const v1::Edge& edge, const std::string& field) {
    EdgeInput input;
    input.name = edge.id();
    input.source = FindEnd(edge.source(), field + ".source");
    input.target = FindEnd(edge.target(), field + ".target");
    if (edge.has_length_m()) input.length_m = edge.length_m();
    input.demand = edge.demand();
    input.required = !edge.has_required() || edge.required();
    input.oneway = edge.oneway();
    input.transport = EnumFromProto<Access>(edge.transport(), field + ".transport", faults_);
    input.effort = {EffortOf(edge.forward()), EffortOf(edge.backward())};
    input.road_class = edge.road_class();
    input.shape = FromProto(edge.shape());
    input.street_name = edge.name();
    input.priority = edge.priority();
    input.backward_name = edge.backward_id();
    input.kind =
        EnumFromProto<EdgeKind>(edge.kind(), field + ".kind", faults_).value_or(input.kind);
    input.rules = FromProto(edge.rules(), field + ".rules", faults_);
    for (const std::string& window : input.rules.windows) {
      if (!window.empty() && !ParseOpeningHours(window))
        faults_.push_back({field + ".rules", absl::StrCat("has a window that is not written as ",
                                                          kOpeningHoursExample)});
    }
    if (input.source == kNone || input.target == kNone) return;
    Accept(builder_.AddEdge(input).status(), field);
  }

  void Add(const v1::TurnRestriction& restriction, const std::string& field) {
    const Network& network = builder_.network();
    const size_t known_faults = faults_.size();
    RestrictionInput input;
    input.only = restriction.only();
    input.robots = EnumFromProto<Robots>(restriction.robots(), field + ".robots", faults_)
                       .value_or(Robots::kAll);
    if (const std::string& via = restriction.via_vertex_id(); !via.empty()) {
      input.via = network.FindVertex(via).value_or(kNone);
      if (input.via == kNone)
        faults_.push_back({field + ".via_vertex_id", "is not among the vertices"});
    }
    for (int i = 0; i < restriction.edge_ids_size(); ++i) {
      const EdgeId edge = network.FindEdge(restriction.edge_ids(i)).value_or(kNone);
      if (edge == kNone) faults_.push_back({At(field + ".edge_ids", i), "is not among the edges"});
      (i + 1 < restriction.edge_ids_size() ? input.path : input.next).push_back(edge);
    }
    if (faults_.size() == known_faults) Accept(builder_.AddRestriction(input), field);
  }

  absl::StatusOr<Network> Finish(const std::string& credit) && {
    Accept(builder_.SetCredit(credit), "credit");
    RETURN_IF_ERROR(ToStatus(faults_));
    return std::move(builder_).Build();
  }

 private:
  bool Accept(const absl::Status& status, const std::string& field) {
    if (!status.ok()) faults_.push_back({field, std::string(status.message())});
    return status.ok();
  }

  // kNone after a fault, here or at the vertex.
  VertexId FindEnd(const std::string& name, const std::string& field) {
    if (!lists_vertices_) {
      const absl::StatusOr<VertexId> added = builder_.AddVertex(name);
      return Accept(added.status(), field) ? *added : kNone;
    }
    const std::optional<VertexId> found = builder_.network().FindVertex(name);
    if (!found && !refused_vertices_.contains(name)) {
      faults_.push_back({field, absl::StrCat("\"", name, "\" is not among the vertices")});
    }
    return found.value_or(kNone);
  }

  NetworkBuilder builder_;
  bool lists_vertices_;
  absl::flat_hash_set<std::string> refused_vertices_;
  std::vector<Fault> faults_;
};

}  // namespace linecover
