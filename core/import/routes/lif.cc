// VDMA's Layout Interchange Format 1.0: layouts of nodes and one-way edges, each with properties
// for the types of vehicle that may use it.

#include <map>
#include <nlohmann/json.hpp>

#include "absl/container/flat_hash_set.h"
#include "core/import/routes/nurbs.h"
#include "core/import/routes/route_graph.h"
#include "core/import/shared/json.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

using nlohmann::json;

constexpr char kEdgeProperties[] = "vehicleTypeEdgeProperties";
constexpr char kNodeProperties[] = "vehicleTypeNodeProperties";
constexpr double kNodeReachM = 0.5;

// Empty if the item lacks it.
const json& ListOf(const json& item, const char* key) {
  static const json kEmpty = json::array();
  return item.contains(key) && item[key].is_array() ? item[key] : kEmpty;
}

// Some editors write numbers as text.
double NumberOfJson(const json& value) {
  const std::optional<double> number =
      value.is_string() ? ParseNumber(value.get<std::string>()) : std::nullopt;
  return number ? *number : value.get<double>();
}

Point PointOfJson(const json& value) {
  return {NumberOfJson(value.at("x")), NumberOfJson(value.at("y"))};
}

absl::StatusOr<Polyline> ShapeOf(const json& trajectory) {
  Nurbs curve;
  if (trajectory.contains("degree"))
    curve.degree = static_cast<int>(std::clamp(NumberOfJson(trajectory["degree"]), 0.0, 1000.0));
  for (const json& knot : trajectory.at("knotVector")) curve.knots.push_back(NumberOfJson(knot));
  for (const json& control : trajectory.at("controlPoints")) {
    curve.controls.push_back(PointOfJson(control));
    curve.weights.push_back(control.contains("weight") ? NumberOfJson(control["weight"]) : 1);
  }
  return Sample(curve);
}

class Lif {
 public:
  Lif(const json& file, const Reading& reading) : file_(file), reading_(reading) {}

  absl::StatusOr<Network> Read() && {
    if (ListOf(file_, "layouts").empty()) return Invalid("it has no \"layouts\"");
    RETURN_IF_ERROR(ChooseVehicleType());
    RETURN_IF_ERROR(ForEach("nodes", &Lif::AddNode));
    RETURN_IF_ERROR(ForEach("edges", &Lif::AddEdge));
    if (left_out_ > 0 && edge_counts_[type_] == 0 && left_out_ == edge_count_)
      return Invalid(Quote(type_), " may use no edge together with its nodes; see ",
                     OptionName("vehicle_type"));
    if (left_out_ > 0)
      reading_.Note("left out ", Count(left_out_, "edge"), " that ", Quote(type_), " may not use");
    reading_.report.dropped_count += static_cast<int>(left_out_);
    return std::move(graph_).Build(reading_);
  }

 private:
  absl::Status ForEach(const char* list, absl::Status (Lif::*take)(const json&)) {
    size_t number = 0;
    for (const json& layout : file_["layouts"]) {
      layout_ = &layout;
      size_t index = 0;
      for (const json& item : ListOf(layout, list)) {
        RETURN_IF_ERROR(reading_.Poll(index));
        place_ = absl::StrCat("layouts[", number, "].", list, "[", index++, "]");
        RETURN_IF_ERROR(At(place_, CatchJsonErrors([&] { return (this->*take)(item); })));
      }
      ++number;
    }
    return absl::OkStatus();
  }

  absl::Status ListNode(const json& node) {
    nodes_[TextOfJson(node.at("nodeId"))] = &node;
    return absl::OkStatus();
  }

  // For each type, the edges that it may use together with their nodes.
  absl::Status CountTypes(const json& edge) {
    for (const json& properties : ListOf(edge, kEdgeProperties)) {
      type_ = TextOfJson(properties.at("vehicleTypeId"));
      const auto admits = [&](const char* end) {
        const auto node = nodes_.find(TextOfJson(edge.at(end)));
        return node == nodes_.end() || PropertiesOf(*node->second, kNodeProperties) != nullptr;
      };
      edge_counts_[type_] += admits("startNodeId") && admits("endNodeId") ? 1 : 0;
    }
    return absl::OkStatus();
  }

  absl::Status ChooseVehicleType() {
    RETURN_IF_ERROR(ForEach("nodes", &Lif::ListNode));
    RETURN_IF_ERROR(ForEach("edges", &Lif::CountTypes));
    std::vector<std::string> types;
    size_t most = 0;
    for (const auto& [type, count] : edge_counts_) {
      types.push_back(type);
      if (count > most) type_ = type;
      most = std::max(most, count);
    }
    if (const std::string& chosen = reading_.options.vehicle_type; !chosen.empty()) {
      type_ = chosen;
      if (edge_counts_.contains(chosen)) return absl::OkStatus();
      return Invalid(OptionName("vehicle_type"), " is ", Quote(chosen), ", but the edges are for ",
                     QuoteList(types));
    }
    if (types.size() > 1) {
      reading_.Warn("the edges are for ", QuoteList(types), ", and those of ", Quote(type_),
                    " were read; to choose, set ", OptionName("vehicle_type"));
    }
    return absl::OkStatus();
  }

  // Null if the item is only for other types. One that names none is for all.
  const json* PropertiesOf(const json& item, const char* key) const {
    static const json kNoProperties = json::object();
    for (const json& properties : ListOf(item, key)) {
      if (TextOfJson(properties.at("vehicleTypeId")) == type_) return &properties;
    }
    return ListOf(item, key).empty() || type_.empty() ? &kNoProperties : nullptr;
  }

  void CountActions(const json& properties, const char* noun) {
    const json& actions = ListOf(properties, "actions");
    if (std::any_of(actions.begin(), actions.end(), [](const json& action) {
          return action.contains("requirementType") && action["requirementType"] == "REQUIRED";
        }))
      graph_.unheeded().Add(noun, "a required action");
  }

  absl::Status AddNode(const json& node) {
    const std::string id = TextOfJson(node.at("nodeId"));
    if (const json* properties = PropertiesOf(node, kNodeProperties)) {
      CountActions(*properties, "node");
    } else {
      barred_.insert(id);
    }
    return graph_.AddNode(
        id, positions_[id] = PointOfJson(node.at("nodePosition")),
        TextOfJson(node.contains("mapId") ? node["mapId"] : layout_->value("layoutId", json())));
  }

  absl::Status AddEdge(const json& item) {
    RouteEdge edge = {TextOfJson(item.at("edgeId")), TextOfJson(item.at("startNodeId")),
                      TextOfJson(item.at("endNodeId")), place_};
    ++edge_count_;
    const json* properties = PropertiesOf(item, kEdgeProperties);
    if (properties == nullptr || barred_.contains(edge.from) || barred_.contains(edge.to)) {
      ++left_out_;
      return absl::OkStatus();
    }
    if (properties->contains("trajectory") && !(*properties)["trajectory"].empty()) {
      ASSIGN_OR_RETURN(const Polyline line, ShapeOf((*properties)["trajectory"]));
      const auto meets = [&](const std::string& node, Point end) {
        const auto found = positions_.find(node);
        return found == positions_.end() ||
               DistanceM(Frame::kPlanar, found->second, end) <= kNodeReachM;
      };
      if (meets(edge.from, line.front()) && meets(edge.to, line.back())) {
        edge.shape.assign(line.begin() + 1, line.end() - 1);
      } else {
        graph_.unheeded().Add("edge",
                              "a trajectory that misses its nodes, read as a straight line");
      }
    }
    CountActions(*properties, "edge");
    if (const json speed = properties->value("maxSpeed", json()); !speed.is_null())
      edge.speed_limit_mps = ParseNumber(TextOfJson(speed)).value_or(0);
    for (const char* key : {"maxHeight", "minHeight", "loadRestriction"}) {
      if (!properties->value(key, json()).empty()) graph_.unheeded().Add("edge", Quote(key));
    }
    const json orientation = properties->value("vehicleOrientation", json());
    if (!orientation.is_null() && orientation != 0)
      graph_.unheeded().Add("edge", Quote("vehicleOrientation"));
    return graph_.AddEdge(std::move(edge));
  }

  const json& file_;
  const Reading& reading_;
  const json* layout_ = nullptr;
  std::string place_;
  std::map<std::string, size_t> edge_counts_;
  std::string type_;
  std::map<std::string, const json*> nodes_;
  std::map<std::string, Point> positions_;
  absl::flat_hash_set<std::string> barred_;
  size_t edge_count_ = 0;
  size_t left_out_ = 0;
  RouteGraph graph_;
};

}  // namespace

absl::StatusOr<Network> ReadLif(const Reading& reading) {
  ASSIGN_OR_RETURN(const json file, ParseJsonTree(reading));
  return Lif(file, reading).Read();
}

}  // namespace linecover
