// The order message of VDA 5050 2.0 and 2.1.

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "core/base/status_macros.h"
#include "core/export/orders/orders.h"
#include "core/export/orders/vda_vehicle.h"
#include "core/model/calendar.h"

namespace linecover {
namespace {

std::string OrElse(const std::string& text, const std::string& fallback) {
  return text.empty() ? fallback : text;
}

// A NURBS of degree 1 is the line through its control points.
nlohmann::ordered_json TrajectoryAlong(const Polyline& line) {
  const double length_m = LineLengthM(Frame::kPlanar, line);
  std::vector<double> knots = {0, 0};
  for (size_t i = 1; i + 1 < line.size(); ++i)
    knots.push_back(
        std::min(1.0, knots.back() + DistanceM(Frame::kPlanar, line[i - 1], line[i]) / length_m));
  knots.insert(knots.end(), 2, 1);
  nlohmann::ordered_json trajectory;
  trajectory["degree"] = 1;
  trajectory["knotVector"] = knots;
  for (const Point point : line) {
    nlohmann::ordered_json& control = trajectory["controlPoints"].emplace_back();
    control["x"] = ToTheMicrometre(point.x);
    control["y"] = ToTheMicrometre(point.y);
  }
  return trajectory;
}

class VdaOrder {
 public:
  VdaOrder(const Network& network, const OrderOptions& options, const VdaVehicle& vehicle,
           std::string id, bool limited)
      : network_(network),
        options_(options),
        vehicle_(vehicle),
        id_(std::move(id)),
        limited_(limited),
        // Positions are metres on a floor, which longitudes and latitudes are not.
        planar_(network.frame() == Frame::kPlanar) {}

  nlohmann::ordered_json nodes;
  nlohmann::ordered_json edges;

  void AddNode(VertexId vertex) {
    AddNode(network_.vertex_name(vertex), planar_ ? network_.position(vertex) : Point(), vertex);
  }

  // And the node at its end. A vehicle that takes positions but no trajectory gets a node at each
  // bend, or it would cut through whatever the edge goes around.
  void AddStep(const Step& step, const TeamFigures& team) {
    const Polyline line = planar_ ? Simplify(Frame::kPlanar, LineOf(network_, step),
                                             GroundTolerance(network_, options_))
                                  : Polyline();
    if (line.size() <= 2 || vehicle_.Takes("trajectory") || !vehicle_.Takes("nodePosition")) {
      nlohmann::ordered_json& edge = AddEdge(step, team, ToMetres(step.length));
      if (line.size() > 2 && vehicle_.Takes("trajectory"))
        edge["trajectory"] = TrajectoryAlong(line);
      return AddNode(step.to);
    }
    for (size_t i = 1; i < line.size(); ++i) {
      AddEdge(step, team, ToTheMicrometre(DistanceM(Frame::kPlanar, line[i - 1], line[i])));
      if (i + 1 < line.size())
        AddNode(absl::StrCat(EdgeIdOf(step), ":", sequence_), line[i], step.from);
    }
    AddNode(step.to);
  }

 private:
  std::string EdgeIdOf(const Step& step) const {
    if (step.edge == kNone)
      return absl::StrCat(network_.vertex_name(step.from), ":", network_.vertex_name(step.to));
    const bool backward = step.from != network_.edge(step.edge).source;
    return OrElse(backward ? network_.backward_name(step.edge) : "", network_.edge_name(step.edge));
  }

  // It lies in the frame of the vertex `beside`.
  void AddNode(const std::string& id, Point position, VertexId beside) {
    if (!edges.empty()) edges.back()["endNodeId"] = id;
    nlohmann::ordered_json& node = nodes.emplace_back(Start("nodeId", id));
    if (!planar_ || !vehicle_.Takes("nodePosition")) return;
    nlohmann::ordered_json& place = node["nodePosition"];
    place["x"] = ToTheMicrometre(position.x);
    place["y"] = ToTheMicrometre(position.y);
    place["mapId"] = OrElse(options_.map_id, OrElse(network_.map_id(beside), "map"));
    for (const char* field : {"allowedDeviationXY", "allowedDeviationXy"}) {
      if (options_.allowed_deviation_m && vehicle_.Takes(field))
        place[field] = *options_.allowed_deviation_m;
    }
  }

  nlohmann::ordered_json& AddEdge(const Step& step, const TeamFigures& team, double length_m) {
    const bool covers = step.action == Action::kCover;
    nlohmann::ordered_json& edge = edges.emplace_back(Start("edgeId", EdgeIdOf(step)));
    edge["startNodeId"] = nodes.back()["nodeId"];
    edge["endNodeId"] = "";
    if (vehicle_.Takes("length")) edge["length"] = length_m;
    const double limit = step.edge != kNone && limited_
                             ? network_.rules(step.edge).speed_limit_mps[step.backward]
                             : 0;
    if (vehicle_.Takes("maxSpeed"))
      edge["maxSpeed"] = Stricter(covers ? team.speed_mps : team.travel_speed_mps, limit);
    if (vehicle_.Takes("edgeDescription") && step.edge != kNone &&
        !network_.street_name(step.edge).empty())
      edge["edgeDescription"] = network_.street_name(step.edge);
    if (covers && vehicle_.Takes("actions")) {
      nlohmann::ordered_json& action = edge["actions"].emplace_back();
      action["actionType"] = vehicle_.cover_action;
      action["actionId"] = absl::StrCat(id_, ":", sequence_ - 1);
      action["blockingType"] = "NONE";
    }
    return edge;
  }

  // Nodes and edges share one count.
  nlohmann::ordered_json Start(const char* key, const std::string& id) {
    nlohmann::ordered_json item;
    item[key] = id;
    item["sequenceId"] = sequence_++;
    item["released"] = true;
    item["actions"] = nlohmann::ordered_json::array();
    return item;
  }

  const Network& network_;
  const OrderOptions& options_;
  const VdaVehicle& vehicle_;
  const std::string id_;
  const bool limited_;  // Whether speed limits hold.
  const bool planar_;
  int sequence_ = 0;
};

// The greatest size of each thing that a factsheet may limit, and 1 for each field that is there.
void Measure(const nlohmann::ordered_json& value, std::map<std::string, double>& sizes) {
  const auto note = [&](const std::string& name, double size) {
    sizes[name] = std::max(sizes[name], size);
  };
  if (!value.is_structured()) return;
  for (const auto& [key, item] : value.items()) {
    if (value.is_object()) note(key, 1);
    if (key == "nodes" || key == "edges") note("order." + key, item.size());
    if (key == "controlPoints" || key == "knotVector") note("trajectory." + key, item.size());
    if (key == "maxSpeed") note("speedMax", item);
    if (key.ends_with("Id") && item.is_string()) {
      const std::string id = item;
      note("idLen", id.size());
      if (id.find_first_not_of("0123456789") != std::string::npos) note("idNumericalOnly", 2);
    }
    Measure(item, sizes);
  }
}

// Warns of what the vehicle's factsheet says that it would reject the order for.
void CheckFit(const nlohmann::ordered_json& order, size_t bytes, const VdaVehicle& vehicle,
              const OrderOptions& options) {
  std::map<std::string, double> sizes = {{"msgLen", bytes}};
  Measure(order, sizes);
  for (const auto& [name, limit] : vehicle.limits) {
    if (!sizes.contains(name) || sizes[name] <= limit) continue;
    Warn(options, "by its factsheet, the vehicle may reject an order: ",
         name == "idNumericalOnly" ? "its ids must be numbers"
                                   : absl::StrCat(name, " is over its limit of ", limit));
  }
  for (const std::string& field : vehicle.required) {
    if (!sizes.contains(field))
      Warn(options, "by its factsheet, the vehicle needs ", field, ", which an order lacks");
  }
}

}  // namespace

absl::StatusOr<std::string> WriteVda5050Order(const Plan& plan, Part part,
                                              const OrderOptions& options, const Caption& caption) {
  ASSIGN_OR_RETURN(const PlanLeg tour, OnlyTourOf(plan, part, options, "a VDA 5050 order"));
  std::vector<Fault> faults;
  const VdaVehicle vehicle = VdaVehicle::Of(options, faults);
  for (const std::string& warning : vehicle.warnings) Warn(options, warning);
  const Network& network = *plan.network;
  if (!options.map_id.empty() && std::ranges::any_of(tour.steps, [&](const Step& step) {
        return network.map_id(step.from) != network.map_id(step.to);
      }))
    Warn(options, "orders.map_id (--map-id) puts the nodes of several frames into one");
  const std::string id =
      absl::StrCat(OrElse(caption.plan_id, "tour"), ":", tour.region, ".", tour.tour);
  const TeamFigures team = FiguresOfOwner(plan, tour);
  VdaOrder order(network, options, vehicle, id, !plan.request.fleet.ignore_speed_limits);
  order.AddNode(tour.steps.front().from);
  for (const Step& step : tour.steps) {
    if (!IsPause(step.action)) order.AddStep(step, team);
  }
  const std::optional<Calendar> calendar = Calendar::Of(plan);
  nlohmann::ordered_json file;
  file["headerId"] = 0;
  file["timestamp"] = absl::FormatTime("%E4Y-%m-%dT%H:%M:%E2SZ",
                                       calendar ? calendar->At(tour.day_index(), tour.start_s)
                                                : absl::FromUnixSeconds(caption.create_s),
                                       absl::UTCTimeZone());
  file["version"] = vehicle.version;
  file["manufacturer"] = OrElse(vehicle.manufacturer, "unknown");
  file["serialNumber"] = absl::StrReplaceAll(
      OrElse(vehicle.serial_number, "team-{team}.robot-{robot}"),
      {{"{team}", absl::StrCat(std::max(1, tour.team))}, {"{robot}", absl::StrCat(tour.robot)}});
  file["orderId"] = id;
  file["orderUpdateId"] = 0;
  file["nodes"] = std::move(order.nodes);
  file["edges"] = std::move(order.edges);
  std::string text = file.dump(1, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
  if (!options.factsheet.empty()) CheckFit(file, text.size(), vehicle, options);
  return text;
}

}  // namespace linecover
