#include "core/graph/network_builder.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/fault.h"
#include "core/base/status_macros.h"

namespace linecover {
namespace {

absl::Status CheckName(const char* what, std::string_view name) {
  if (name.empty()) return absl::InvalidArgumentError(absl::StrCat(what, " is empty"));
  if (name.size() <= kMaxNameBytes) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrFormat("%s has %d bytes; the limit is %d", what, name.size(), kMaxNameBytes));
}

absl::Status CheckLabel(const char* what, const std::string& label) {
  if (label.size() <= kMaxLabelBytes) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrFormat("%s has %d bytes; the limit is %d", what, label.size(), kMaxLabelBytes));
}

absl::Status CheckRange(const char* what, double value, double low, double high) {
  if (value >= low && value <= high) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrFormat("%s %s", what, OutOfRange(value, low, high)));
}

absl::Status CheckPoint(Frame frame, Point point) {
  if (IsValid(frame, point)) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrFormat(
      "(%.9g, %.9g) is not %s", point.x, point.y,
      frame == Frame::kGeographic ? "a longitude and a latitude" : "a position in metres"));
}

absl::Status CheckEffort(const Effort& effort) {
  for (const float factor :
       {effort.cover_time, effort.cover_energy, effort.travel_time, effort.travel_energy}) {
    RETURN_IF_ERROR(
        CheckRange("a cost factor", factor, static_cast<float>(kMinEffort), kMaxEffort));
  }
  return absl::OkStatus();
}

absl::Status CheckRules(const EdgeRules& rules) {
  for (const double limit : rules.speed_limit_mps) {
    if (limit != 0)
      RETURN_IF_ERROR(CheckRange("the speed limit in m/s", limit, kLeastLimit, kMostLimit));
  }
  for (const auto dimension : kDimensions) {
    if (const double limit = rules.limits.*dimension; limit != 0)
      RETURN_IF_ERROR(CheckRange("a limit of size or weight", limit, kLeastLimit, kMostLimit));
  }
  for (const std::string& window : rules.windows) RETURN_IF_ERROR(CheckLabel("a window", window));
  return CheckRange("the number of passes", rules.passes, 1, kMaxPasses);
}

}  // namespace

void NetworkBuilder::Reserve(size_t edge_count) {
  const size_t count = std::min<size_t>(edge_count, kMaxEdges);
  network_.edges_.reserve(count);
  network_.edge_names_.Reserve(count);
  network_.edge_classes_.reserve(count);
  network_.edge_streets_.reserve(count);
  network_.shape_starts_.reserve(count + 1);
  network_.vertex_names_.Reserve(count);
  if (network_.frame_ != Frame::kUnplaced) network_.positions_.reserve(count);
}

absl::StatusOr<VertexId> NetworkBuilder::AddVertex(std::string_view name,
                                                   std::optional<Point> position) {
  const Frame frame = network_.frame_;
  const bool placed = frame != Frame::kUnplaced;
  if (placed && position) RETURN_IF_ERROR(CheckPoint(frame, *position));
  if (const std::optional<VertexId> known = network_.FindVertex(name)) {
    if (placed && position && *position != network_.position(*known)) {
      const double apart = DistanceM(frame, *position, network_.position(*known));
      if (apart > 1) {
        return absl::InvalidArgumentError(absl::StrFormat(
            "vertex \"%s\" is %.1f m from where it was first given", std::string(name), apart));
      }
    }
    return *known;
  }
  RETURN_IF_ERROR(CheckName("the vertex id", name));
  if (placed && !position) {
    return absl::InvalidArgumentError(
        absl::StrFormat("vertex \"%s\" has no coordinates", std::string(name)));
  }
  const VertexId id = network_.vertex_count();
  if (id >= 2 * kMaxEdges) {
    return absl::InvalidArgumentError(absl::StrCat("more than ", 2 * kMaxEdges, " vertices"));
  }
  network_.vertex_names_.Add(name);
  if (placed) network_.positions_.push_back(*position);
  return id;
}

absl::StatusOr<Length> NetworkBuilder::Measure(const EdgeInput& input) const {
  const Frame frame = network_.frame_;
  if (frame == Frame::kUnplaced && (!input.length_m || !input.shape.empty())) {
    return absl::InvalidArgumentError(
        input.length_m ? "the edge has a shape, but its vertices have no coordinates"
                       : "the edge has no length, and no coordinates to measure it by");
  }
  for (const Point point : input.shape) RETURN_IF_ERROR(CheckPoint(frame, point));
  double metres = input.length_m.value_or(0);
  if (!input.length_m) {
    Point at = network_.position(input.source);
    for (const Point point : input.shape)
      metres += DistanceM(frame, std::exchange(at, point), point);
    metres += DistanceM(frame, at, network_.position(input.target));
  }
  RETURN_IF_ERROR(CheckRange("the length in metres", metres, 0, kMaxEdgeLengthM));
  RETURN_IF_ERROR(CheckRange("the network's length in metres", ToMetres(total_length_) + metres, 0,
                             kMaxNetworkLengthM));
  return FromMetres(metres);
}

absl::StatusOr<EdgeId> NetworkBuilder::AddEdge(const EdgeInput& input) {
  RETURN_IF_ERROR(CheckName("the edge id", input.name));
  if (!input.road_class.empty()) RETURN_IF_ERROR(CheckName("the road class", input.road_class));
  if (!input.backward_name.empty())
    RETURN_IF_ERROR(CheckName("the backward id", input.backward_name));
  RETURN_IF_ERROR(CheckLabel("the street's name", input.street_name));
  if (input.priority < 0 || input.priority > kMaxPriority) {
    return absl::InvalidArgumentError(
        absl::StrCat("the priority is ", input.priority, "; it must be from 0 to ", kMaxPriority));
  }
  for (const VertexId end : {input.source, input.target}) {
    if (end < 0 || end >= network_.vertex_count()) {
      return absl::InvalidArgumentError("an end of the edge is not a vertex of the network");
    }
  }
  ASSIGN_OR_RETURN(const Length length, Measure(input));
  RETURN_IF_ERROR(CheckRange("the demand", input.demand, 0, kMaxDemand));
  for (const Effort& effort : input.effort) RETURN_IF_ERROR(CheckEffort(effort));
  RETURN_IF_ERROR(CheckRules(input.rules));
  const EdgeId id = network_.edge_count();
  if (id >= kMaxEdges) {
    return absl::InvalidArgumentError(absl::StrCat("more than ", kMaxEdges, " edges"));
  }
  if (!network_.edge_names_.Add(input.name)) {
    return absl::InvalidArgumentError(absl::StrCat("edge id \"", input.name, "\" is used twice"));
  }

  Append({.source = input.source,
          .target = input.target,
          .length = length,
          .demand = FromDemand(input.demand),
          .required = input.required && input.kind == EdgeKind::kLine,
          .oneway = input.oneway,
          .transport = input.transport.value_or(input.oneway ? Access::kForward : Access::kBoth),
          .effort = input.effort,
          .priority = input.priority,
          .kind = input.kind},
         {input.road_class, input.street_name, input.backward_name, input.rules}, input.shape);
  return id;
}

absl::Status NetworkBuilder::AddRestriction(const RestrictionInput& input) {
  return restrictions_.Add(network_, input);
}

absl::Status NetworkBuilder::AddBarrier(VertexId vertex, Robots robots) {
  if (vertex < 0 || vertex >= network_.vertex_count()) {
    return absl::InvalidArgumentError("the barrier is not at a vertex of the network");
  }
  if (robots == Robots::kNeither) return absl::OkStatus();
  std::vector<Robots>& barriers = network_.barriers_;
  barriers.resize(std::max<size_t>(barriers.size(), vertex + 1));
  barriers[vertex] = barriers[vertex] | robots;
  return absl::OkStatus();
}

absl::Status NetworkBuilder::SetMapId(VertexId vertex, const std::string& map_id) {
  if (map_id.empty()) return absl::OkStatus();
  if (vertex < 0 || vertex >= network_.vertex_count())
    return absl::InvalidArgumentError("the map id is not for a vertex of the network");
  RETURN_IF_ERROR(CheckName("the map id", map_id));
  Network::SetText(network_.map_ids_, vertex, map_id);
  return absl::OkStatus();
}

absl::Status NetworkBuilder::SetCredit(std::string credit) {
  RETURN_IF_ERROR(CheckLabel("the credit", credit));
  network_.credit_ = std::move(credit);
  return absl::OkStatus();
}

bool NetworkBuilder::RestoreRestriction(TurnRestriction restriction) {
  return restrictions_.Restore(network_, std::move(restriction));
}

bool NetworkBuilder::RestoreVertex(std::string_view name, Point position,
                                   const std::string& map_id) {
  if (!network_.vertex_names_.Add(name)) return false;
  if (network_.frame_ != Frame::kUnplaced) network_.positions_.push_back(position);
  Network::SetText(network_.map_ids_, network_.vertex_count() - 1, map_id);
  return true;
}

void NetworkBuilder::RestoreVertices(const Network& network) {
  network_.vertex_names_ = network.vertex_names_;
  network_.positions_ = network.positions_;
  network_.barriers_ = network.barriers_;
  network_.map_ids_ = network.map_ids_;
}

bool NetworkBuilder::RestoreEdge(std::string_view name, const Edge& edge, const EdgeLabels& labels,
                                 std::span<const Point> shape) {
  for (const VertexId end : {edge.source, edge.target}) {
    if (end < 0 || end >= network_.vertex_count()) return false;
  }
  if (!network_.edge_names_.Add(name)) {
    if (name != network_.edge_name(network_.edge_count() - 1)) return false;
    network_.edge_names_.RepeatLast();
  }
  Append(edge, labels, shape);
  return true;
}

void NetworkBuilder::Append(const Edge& edge, const EdgeLabels& labels,
                            std::span<const Point> shape) {
  Network::SetText(network_.backward_names_, network_.edges_.size(), labels.backward_name);
  if (labels.rules != network_.rule_sets_[0]) {
    const auto [entry, is_new] = rule_sets_.try_emplace(labels.rules, rule_sets_.size() + 1);
    if (is_new) network_.rule_sets_.push_back(labels.rules);
    network_.edge_rules_.resize(network_.edges_.size());
    network_.edge_rules_.push_back(entry->second);
  }
  total_length_ += edge.length;
  network_.has_roads_ = network_.has_roads_ || edge.kind != EdgeKind::kLine;
  network_.edges_.push_back(edge);
  const auto number = [](const std::string& text, auto& numbers, std::vector<std::string>& texts) {
    const auto [entry, is_new] = numbers.try_emplace(text, numbers.size());
    if (is_new) texts.push_back(text);
    return entry->second;
  };
  network_.edge_classes_.push_back(number(labels.road_class, classes_, network_.class_names_));
  network_.edge_streets_.push_back(number(labels.street_name, streets_, network_.street_names_));
  network_.shape_points_.insert(network_.shape_points_.end(), shape.begin(), shape.end());
  network_.shape_starts_.push_back(network_.shape_points_.size());
}

absl::StatusOr<Network> NetworkBuilder::Build() && {
  if (network_.edges_.empty()) return absl::InvalidArgumentError("the network has no edges");
  ASSIGN_OR_RETURN(network_.restrictions_, std::move(restrictions_).Finish(network_));
  return std::move(network_);
}

}  // namespace linecover
