#include "server/convert/graph_patch.h"

#include <google/protobuf/util/field_mask_util.h>

#include <algorithm>
#include <map>
#include <utility>

#include "server/convert/clean_text.h"
#include "server/convert/inline_reader.h"

namespace linecover {
namespace {

using google::protobuf::FieldMask;
using google::protobuf::util::FieldMaskUtil;

void SetEffort(const Effort& in, v1::Effort& out) {
  out.set_cover_time(in.cover_time);
  out.set_cover_energy(in.cover_energy);
  out.set_travel_time(in.travel_time);
  out.set_travel_energy(in.travel_energy);
}

v1::Edge EdgeMessage(const Network& network, EdgeId id) {
  const Edge& edge = network.edge(id);
  v1::Edge out;
  out.set_id(network.edge_name(id));
  out.set_source(network.vertex_name(edge.source));
  out.set_target(network.vertex_name(edge.target));
  out.set_length_m(ToMetres(edge.length));
  out.set_required(edge.required);
  out.set_oneway(edge.oneway);
  // If it is as for coverage robots, it stays so.
  if (edge.transport != (edge.oneway ? Access::kForward : Access::kBoth))
    out.set_transport(EnumToProto(edge.transport));
  out.set_demand(static_cast<double>(edge.demand) / 1000);
  out.set_road_class(network.road_class(id));
  for (const Point point : network.shape(id)) *out.add_shape() = ToProto(point);
  SetEffort(edge.effort[0], *out.mutable_forward());
  SetEffort(edge.effort[1], *out.mutable_backward());
  out.set_name(network.street_name(id));
  out.set_priority(edge.priority);
  out.set_backward_id(network.backward_name(id));
  out.set_kind(EnumToProto(edge.kind));
  *out.mutable_rules() = ToProto(network.rules(id));
  return out;
}

class Patcher {
 public:
  Patcher(const Network& old, const v1::PatchGraphRequest& patch)
      : old_(old),
        patch_(patch),
        reader_(old.frame(), old.frame() != Frame::kUnplaced),
        new_ids_(old.edge_count(), kNone) {}

  absl::StatusOr<Patched> Run(const Context& context) && {
    NetworkBuilder& builder = reader_.builder();
    builder.SetPresets(old_.presets());
    builder.SetBackdrop(old_.backdrop());
    builder.SetTerrain(old_.terrain());
    builder.RestoreVertices(old_);
    for (int i = 0; i < patch_.add_vertices_size(); ++i)
      reader_.Add(patch_.add_vertices(i), At("add_vertices", i));
    for (int i = 0; i < patch_.remove_edge_ids_size(); ++i)
      Note(patch_.remove_edge_ids(i), kNone, At("remove_edge_ids", i));
    for (int i = 0; i < patch_.change_edges_size(); ++i)
      Note(patch_.change_edges(i).edge().id(), i, At("change_edges", i) + ".edge.id");
    for (EdgeId id = 0; id < old_.edge_count(); ++id) Carry(id);
    for (int i = 0; i < patch_.add_edges_size() && !context.stopped(); ++i)
      reader_.Add(patch_.add_edges(i), At("add_edges", i));
    const int dropped = CarryRestrictions();
    for (int i = 0; i < patch_.add_turn_restrictions_size() && !context.stopped(); ++i)
      reader_.Add(patch_.add_turn_restrictions(i), At("add_turn_restrictions", i));
    RETURN_IF_ERROR(context.Check());
    ASSIGN_OR_RETURN(Network network, std::move(reader_).Finish(old_.credit()));
    return Patched{std::move(network), dropped};
  }

 private:
  void Note(const std::string& name, int change, const std::string& field) {
    const std::optional<EdgeId> id = old_.FindEdge(name);
    if (id && touched_.emplace(*id, change).second) return;
    reader_.faults().push_back({field, absl::StrCat("\"", CleanText(name, 300), "\" ",
                                                    id ? "is removed or changed already"
                                                       : "is not among the graph's edges")});
  }

  void Carry(EdgeId id) {
    const Network& built = reader_.builder().network();
    const EdgeId next = built.edge_count();
    if (const auto touch = touched_.find(id); touch == touched_.end()) {
      reader_.builder().RestoreEdge(old_.edge_name(id), old_.edge(id), old_.labels(id),
                                    old_.shape(id));
    } else if (touch->second != kNone) {
      Change(id, patch_.change_edges(touch->second), At("change_edges", touch->second));
    }
    if (built.edge_count() > next && built.edge(next).source == old_.edge(id).source &&
        built.edge(next).target == old_.edge(id).target)
      new_ids_[id] = next;
  }

  void Change(EdgeId id, const v1::EdgeChange& change, const std::string& field) {
    FieldMask mask = change.update_mask();
    if (mask.paths().empty()) {
      std::vector<const google::protobuf::FieldDescriptor*> given;
      v1::Edge::GetReflection()->ListFields(change.edge(), &given);
      for (const auto* each : given) {
        if (each->name() != "id") mask.add_paths(each->name());
      }
    }
    if (mask.paths().empty() || !FieldMaskUtil::IsValidFieldMask<v1::Edge>(mask)) {
      reader_.faults().push_back(
          {field + ".update_mask", "must name the fields of an Edge that change"});
      return;
    }
    v1::Edge edge = EdgeMessage(old_, id);
    const auto names = [&](const char* path) {
      return FieldMaskUtil::IsPathInFieldMask(path, mask);
    };
    if (old_.frame() != Frame::kUnplaced && (names("source") || names("target") || names("shape")))
      edge.clear_length_m();
    FieldMaskUtil::MergeOptions options;
    options.set_replace_message_fields(true);
    options.set_replace_repeated_fields(true);
    FieldMaskUtil::MergeMessageTo(change.edge(), mask, options, &edge);
    reader_.Add(edge, field + ".edge");
  }

  // Returns how many are dropped.
  int CarryRestrictions() {
    int dropped = 0;
    for (TurnRestriction restriction : old_.restrictions()) {
      for (Pass& pass : restriction.passes) pass.edge = new_ids_[pass.edge];
      const bool whole = std::ranges::count(restriction.passes, kNone, &Pass::edge) == 0;
      if (!whole || !reader_.builder().RestoreRestriction(std::move(restriction))) ++dropped;
    }
    return dropped;
  }

  const Network& old_;
  const v1::PatchGraphRequest& patch_;
  InlineReader reader_;
  std::map<EdgeId, int> touched_;  // With the position of its change, or kNone if it is removed.
  std::vector<EdgeId> new_ids_;    // For each old edge that keeps its ends.
};

}  // namespace

absl::StatusOr<Patched> ApplyPatch(const Network& old, const v1::PatchGraphRequest& patch,
                                   const Context& context) {
  return Patcher(old, patch).Run(context);
}

}  // namespace linecover
