// The order message of VDA 5050 2.1.

#include <algorithm>
#include <nlohmann/json.hpp>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "core/base/status_macros.h"
#include "core/export/orders/orders.h"
#include "core/model/calendar.h"

namespace linecover {
namespace {

std::string OrElse(const std::string& text, const char* fallback) {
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
  VdaOrder(const Network& network, const OrderOptions& options, std::string id)
      : network_(network), options_(options), id_(std::move(id)) {}

  nlohmann::ordered_json NodeAt(VertexId vertex) {
    nlohmann::ordered_json node = Start("nodeId", network_.vertex_name(vertex));
    // Positions are metres on a floor, which longitudes and latitudes are not.
    if (network_.frame() == Frame::kPlanar) {
      node["nodePosition"]["x"] = ToTheMicrometre(network_.position(vertex).x);
      node["nodePosition"]["y"] = ToTheMicrometre(network_.position(vertex).y);
      node["nodePosition"]["mapId"] = OrElse(options_.map_id, "map");
    }
    return node;
  }

  nlohmann::ordered_json EdgeOf(const Step& step, const TeamFigures& team) {
    const std::string& from = network_.vertex_name(step.from);
    const std::string& to = network_.vertex_name(step.to);
    const bool covers = step.action == Action::kCover;
    nlohmann::ordered_json edge = Start(
        "edgeId", step.edge != kNone ? network_.edge_name(step.edge) : absl::StrCat(from, ":", to));
    edge["startNodeId"] = from;
    edge["endNodeId"] = to;
    edge["length"] = ToMetres(step.length);
    edge["maxSpeed"] = covers ? team.speed_mps : team.travel_speed_mps;
    if (step.edge != kNone && !network_.street_name(step.edge).empty())
      edge["edgeDescription"] = network_.street_name(step.edge);
    if (network_.frame() == Frame::kPlanar) {
      const Polyline line =
          Simplify(Frame::kPlanar, LineOf(network_, step), GroundTolerance(network_, options_));
      if (line.size() > 2) edge["trajectory"] = TrajectoryAlong(line);
    }
    if (covers) {
      nlohmann::ordered_json& action = edge["actions"].emplace_back();
      action["actionType"] = OrElse(options_.cover_action, "cover");
      action["actionId"] = absl::StrCat(id_, ":", sequence_ - 1);
      action["blockingType"] = "NONE";
    }
    return edge;
  }

 private:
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
  const std::string id_;
  int sequence_ = 0;
};

}  // namespace

absl::StatusOr<std::string> WriteVda5050Order(const Plan& plan, Part part,
                                              const OrderOptions& options, const Caption& caption) {
  ASSIGN_OR_RETURN(const PlanLeg tour, OnlyTourOf(plan, part, options, "a VDA 5050 order"));
  const std::string id =
      absl::StrCat(OrElse(caption.plan_id, "tour"), ":", tour.region, ".", tour.tour);
  const TeamFigures team = FiguresOfOwner(plan, tour);
  VdaOrder order(*plan.network, options, id);
  nlohmann::ordered_json nodes;
  nlohmann::ordered_json edges;
  nodes.push_back(order.NodeAt(tour.steps.front().from));
  for (const Step& step : tour.steps) {
    edges.push_back(order.EdgeOf(step, team));
    nodes.push_back(order.NodeAt(step.to));
  }
  const std::optional<Calendar> calendar = Calendar::Of(plan);
  nlohmann::ordered_json file;
  file["headerId"] = 0;
  file["timestamp"] = absl::FormatTime("%E4Y-%m-%dT%H:%M:%E2SZ",
                                       calendar ? calendar->At(tour.day_index(), tour.start_s)
                                                : absl::FromUnixSeconds(caption.create_s),
                                       absl::UTCTimeZone());
  file["version"] = "2.1.0";
  file["manufacturer"] = OrElse(options.manufacturer, "unknown");
  file["serialNumber"] = absl::StrReplaceAll(
      OrElse(options.serial_number, "team-{team}.robot-{robot}"),
      {{"{team}", absl::StrCat(std::max(1, tour.team))}, {"{robot}", absl::StrCat(tour.robot)}});
  file["orderId"] = id;
  file["orderUpdateId"] = 0;
  file["nodes"] = std::move(nodes);
  file["edges"] = std::move(edges);
  return file.dump(1, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

}  // namespace linecover
