#include "server/convert/request_conversion.h"

#include <utility>
#include <variant>

#include "server/convert/clean_text.h"
#include "server/convert/enums.h"

namespace linecover {
namespace {

Place FromProto(const v1::Place& place, const std::string& field, std::vector<Fault>& faults) {
  if (place.has_point()) return linecover::FromProto(place.point());
  if (!place.has_vertex_id()) faults.push_back({field, "needs a vertex_id or a point"});
  return place.vertex_id();
}

std::vector<Place> FromProto(const Repeated<v1::Place>& places, const std::string& field,
                             std::vector<Fault>& faults) {
  std::vector<Place> out;
  for (const v1::Place& place : places) {
    out.push_back(FromProto(place, At(field, out.size()), faults));
  }
  return out;
}

VehicleSize FromProto(const v1::VehicleSize& in) {
  return {in.height_m(), in.width_m(), in.length_m(), in.weight_t()};
}

v1::VehicleSize ToProto(const VehicleSize& in) {
  v1::VehicleSize out;
  out.set_height_m(in.height_m);
  out.set_width_m(in.width_m);
  out.set_length_m(in.length_m);
  out.set_weight_t(in.weight_t);
  return out;
}

Team FromProto(const v1::Team& in, const std::string& field, std::vector<Fault>& faults) {
  Team out;
  if (in.has_robot_count()) out.robot_count = in.robot_count();
  if (in.has_range_m()) out.range_m = in.range_m();
  if (in.has_speed_mps()) out.speed_mps = in.speed_mps();
  if (in.has_transport_speed_mps()) out.transport_speed_mps = in.transport_speed_mps();
  if (in.has_base()) out.base = FromProto(in.base(), field + ".base", faults);
  if (in.has_finish()) out.finish = FromProto(in.finish(), field + ".finish", faults);
  if (in.has_returns()) out.returns = in.returns();
  if (in.has_charge_time_s()) out.charge_time_s = in.charge_time_s();
  if (in.has_payload()) out.payload = in.payload();
  return out;
}

RobotState FromProto(const v1::RobotState& in, const std::string& field,
                     std::vector<Fault>& faults) {
  RobotState out;
  out.team = in.team();
  out.robot = in.robot();
  out.lost = in.lost();
  if (in.has_lost_s()) out.lost_s = in.lost_s();
  if (in.has_position()) out.position = FromProto(in.position(), field + ".position", faults);
  out.aboard = in.aboard();
  if (in.has_charge()) out.charge = in.charge();
  return out;
}

Polygon FromProto(const v1::Polygon& polygon) {
  Polygon rings;
  for (const v1::Ring& ring : polygon.rings()) rings.push_back(linecover::FromProto(ring.points()));
  return rings;
}

v1::Polygon ToProto(const Polygon& rings) {
  v1::Polygon polygon;
  for (const std::vector<Point>& points : rings) {
    v1::Ring& ring = *polygon.add_rings();
    for (const Point point : points) *ring.add_points() = linecover::ToProto(point);
  }
  return polygon;
}

Selection FromProto(const v1::Selection& in) {
  Selection out;
  out.edge_ids.assign(in.edge_ids().begin(), in.edge_ids().end());
  out.road_classes.assign(in.road_classes().begin(), in.road_classes().end());
  for (const v1::Polygon& polygon : in.polygons()) out.polygons.push_back(FromProto(polygon));
  return out;
}

std::vector<StepInput> FromProto(const Repeated<v1::Step>& steps, const std::string& field,
                                 bool may_drive, std::vector<Fault>& faults) {
  std::vector<StepInput> out;
  for (const v1::Step& step : steps) {
    const v1::Action action = step.action();
    if (!v1::Action_IsValid(action)) {
      faults.push_back(UnknownEnumValue(At(field, out.size()) + ".action", action));
    } else if (action >= v1::ACTION_DRIVE && !may_drive) {
      faults.push_back({At(field, out.size()) + ".action", "a tour can only cover and travel"});
    }
    out.push_back({step.edge_id(), step.from_vertex_id(), step.to_vertex_id(),
                   action == v1::ACTION_UNSPECIFIED || action == v1::ACTION_COVER,
                   EnumFromProto<Kerb>(step.kerb(), At(field, out.size()) + ".kerb", faults)
                       .value_or(Kerb::kNone)});
  }
  return out;
}

v1::Place ToProto(const Place& place) {
  v1::Place out;
  if (const Point* point = std::get_if<Point>(&place)) {
    *out.mutable_point() = linecover::ToProto(*point);
  } else {
    out.set_vertex_id(std::get<std::string>(place));
  }
  return out;
}

v1::Team ToProto(const Team& in) {
  v1::Team out;
  if (in.robot_count) out.set_robot_count(*in.robot_count);
  if (in.range_m) out.set_range_m(*in.range_m);
  if (in.speed_mps) out.set_speed_mps(*in.speed_mps);
  if (in.transport_speed_mps) out.set_transport_speed_mps(*in.transport_speed_mps);
  if (in.base) *out.mutable_base() = ToProto(*in.base);
  if (in.finish) *out.mutable_finish() = ToProto(*in.finish);
  if (in.returns) out.set_returns(*in.returns);
  if (in.charge_time_s) out.set_charge_time_s(*in.charge_time_s);
  if (in.payload) out.set_payload(*in.payload);
  return out;
}

v1::Selection ToProto(const Selection& in) {
  v1::Selection out;
  out.mutable_edge_ids()->Assign(in.edge_ids.begin(), in.edge_ids.end());
  out.mutable_road_classes()->Assign(in.road_classes.begin(), in.road_classes.end());
  for (const Polygon& rings : in.polygons) *out.add_polygons() = ToProto(rings);
  return out;
}

}  // namespace

std::string At(const std::string& field, size_t index) {
  return absl::StrCat(field, "[", index, "]");
}

Point FromProto(const v1::Point& point) { return {point.x(), point.y()}; }

std::vector<Point> FromProto(const Repeated<v1::Point>& points) {
  std::vector<Point> out;
  for (const v1::Point& point : points) out.push_back(FromProto(point));
  return out;
}

std::vector<Track> FromProto(const Repeated<v1::Track>& tracks) {
  std::vector<Track> out;
  for (const v1::Track& in : tracks) {
    out.push_back({.points = FromProto(in.points()),
                   .times_s = {in.times_s().begin(), in.times_s().end()},
                   .since_1970 = in.unix_times(),
                   .working = {in.working().begin(), in.working().end()},
                   .team = in.team(),
                   .robot = in.robot(),
                   .day = in.day(),
                   .transport = in.transport()});
  }
  return out;
}

Fleet FromProto(const v1::Fleet& fleet, std::vector<Fault>& faults) {
  Fleet out;
  if (fleet.has_team_count()) out.team_count = fleet.team_count();
  if (fleet.has_robot_count()) out.robot_count = fleet.robot_count();
  if (fleet.has_range_m()) out.range_m = fleet.range_m();
  if (fleet.has_speed_mps()) out.speed_mps = fleet.speed_mps();
  if (fleet.has_travel_speed_mps()) out.travel_speed_mps = fleet.travel_speed_mps();
  if (fleet.has_transport_speed_mps()) out.transport_speed_mps = fleet.transport_speed_mps();
  if (fleet.has_cover_energy_ratio()) out.cover_energy_ratio = fleet.cover_energy_ratio();
  if (fleet.has_payload()) out.payload = fleet.payload();
  out.reserve_fraction = fleet.reserve_fraction();
  out.recharge_s = fleet.recharge_s();
  out.charge_time_s = fleet.charge_time_s();
  out.setup_s = fleet.setup_s();
  out.u_turn_s = fleet.u_turn_s();
  if (fleet.has_base()) out.base = FromProto(fleet.base(), "fleet.base", faults);
  if (fleet.has_returns()) out.returns = fleet.returns();
  out.ignore_oneway = fleet.ignore_oneway();
  out.drop_and_collect = fleet.drop_and_collect();
  if (fleet.has_max_wait_s()) out.max_wait_s = fleet.max_wait_s();
  if (fleet.has_shift_s()) out.shift_s = fleet.shift_s();
  out.start_time = fleet.start_time();
  if (fleet.has_endurance_s()) out.endurance_s = fleet.endurance_s();
  if (fleet.has_max_radius_m()) out.max_radius_m = fleet.max_radius_m();
  if (fleet.has_clearance())
    out.clearance = Clearance{fleet.clearance().lowest_m(), fleet.clearance().highest_m()};
  if (fleet.has_climb_speed_mps()) out.climb_speed_mps = fleet.climb_speed_mps();
  out.no_carrier = fleet.no_carrier();
  out.stations = FromProto(fleet.stations(), "fleet.stations", faults);
  out.refill_last = fleet.refill_last();
  if (const v1::Break& own = fleet.daily_break(); fleet.has_daily_break())
    out.daily_break = Break{own.length_s(), own.earliest_s(), own.latest_s()};
  out.work_days = fleet.work_days();
  out.days_off.assign(fleet.days_off().begin(), fleet.days_off().end());
  out.size = FromProto(fleet.size());
  out.transport_size = FromProto(fleet.transport_size());
  out.avoid_classes.assign(fleet.avoid_classes().begin(), fleet.avoid_classes().end());
  out.no_stop_classes.assign(fleet.no_stop_classes().begin(), fleet.no_stop_classes().end());
  out.ignore_speed_limits = fleet.ignore_speed_limits();
  if (fleet.has_wind()) out.wind = {fleet.wind().speed_mps(), fleet.wind().from_degrees()};
  out.u_turn_rule = EnumFromProto<UTurnRule>(fleet.u_turn_rule(), "fleet.u_turn_rule", faults)
                        .value_or(out.u_turn_rule);
  out.ignore_turn_restrictions = fleet.ignore_turn_restrictions();
  out.left_turn_s = fleet.left_turn_s();
  out.right_turn_s = fleet.right_turn_s();
  out.traffic_side = EnumFromProto<TrafficSide>(fleet.traffic_side(), "fleet.traffic_side", faults)
                         .value_or(out.traffic_side);
  out.travel = EnumFromProto<Travel>(fleet.travel(), "fleet.travel", faults).value_or(out.travel);
  out.transport_travel =
      EnumFromProto<Travel>(fleet.transport_travel(), "fleet.transport_travel", faults)
          .value_or(out.transport_travel);
  for (const v1::Team& team : fleet.teams()) {
    out.teams.push_back(FromProto(team, At("fleet.teams", out.teams.size()), faults));
  }
  return out;
}

Scope FromProto(const v1::Scope& scope) {
  Scope out;
  if (scope.has_cover()) out.cover = FromProto(scope.cover());
  out.closed = FromProto(scope.closed());
  out.both_directions = scope.both_directions();
  for (const v1::Selection& each : scope.priorities()) out.priorities.push_back(FromProto(each));
  for (const v1::Due& due : scope.due()) out.due.push_back({due.priority(), due.time_s()});
  out.ignore_priorities = scope.ignore_priorities();
  out.demand_per_km = scope.demand_per_km();
  out.ignore_windows = scope.ignore_windows();
  if (scope.has_horizon_s()) out.horizon_s = scope.horizon_s();
  for (const v1::Zone& zone : scope.no_fly()) {
    out.no_fly.push_back({FromProto(zone.area()), zone.name(), zone.floor_m(),
                          zone.floor_above_sea(), zone.timed()});
  }
  out.timed_tracks = FromProto(scope.done_tracks());
  if (scope.has_track_tolerance_m()) out.track_tolerance_m = scope.track_tolerance_m();
  return out;
}

Depots FromProto(const v1::Depots& depots, std::vector<Fault>& faults) {
  return {FromProto(depots.fixed(), "depots.fixed", faults),
          FromProto(depots.candidates(), "depots.candidates", faults)};
}

PlanOptions FromProto(const v1::PlanOptions& options, std::vector<Fault>& faults) {
  PlanOptions out;
  out.method =
      EnumFromProto<Method>(options.method(), "options.method", faults).value_or(out.method);
  out.objective = EnumFromProto<Objective>(options.objective(), "options.objective", faults);
  if (options.has_time_limit_s()) out.time_limit_s = options.time_limit_s();
  if (options.has_work_budget()) out.work_budget = options.work_budget();
  out.seed = options.seed();
  if (options.has_region_count()) out.region_count = options.region_count();
  if (options.has_max_skipped_fraction()) out.max_skipped_fraction = options.max_skipped_fraction();
  if (options.has_keep_price()) out.keep_price = options.keep_price();
  if (options.has_territory()) out.territory = options.territory();
  const v1::PaperParameters& paper = options.paper();
  if (paper.has_alpha()) out.paper.alpha = paper.alpha();
  if (paper.has_beta()) out.paper.beta = paper.beta();
  if (paper.has_epsilon()) out.paper.epsilon = paper.epsilon();
  if (paper.has_eta1()) out.paper.eta1 = paper.eta1();
  if (paper.has_eta2()) out.paper.eta2 = paper.eta2();
  if (paper.has_tau1()) out.paper.tau1 = paper.tau1();
  if (paper.has_tau2()) out.paper.tau2 = paper.tau2();
  return out;
}

std::vector<RegionInput> FromProto(const Repeated<v1::Region>& regions,
                                   std::vector<Fault>& faults) {
  std::vector<RegionInput> out;
  for (const v1::Region& in : regions) {
    const std::string field = At("regions", out.size());
    RegionInput& region = out.emplace_back();
    if (in.has_depot()) region.depot = FromProto(in.depot(), field + ".depot", faults);
    region.edge_ids.assign(in.edge_ids().begin(), in.edge_ids().end());
    for (const v1::Tour& tour : in.tours()) {
      const std::string steps = At(field + ".tours", region.tours.size()) + ".steps";
      region.tours.push_back({FromProto(tour.steps(), steps, /*may_drive=*/false, faults)});
    }
  }
  return out;
}

Situation FromProto(const v1::Situation& situation, std::vector<Fault>& faults) {
  Situation out;
  out.elapsed_s = situation.elapsed_s();
  if (situation.has_day()) out.day = situation.day();
  out.done = FromProto(situation.done(), "situation.done", /*may_drive=*/true, faults);
  for (const v1::TeamState& in : situation.teams()) {
    const std::string field = At("situation.teams", out.teams.size());
    TeamState& team = out.teams.emplace_back();
    team.team = in.team();
    if (in.has_position()) team.position = FromProto(in.position(), field + ".position", faults);
    team.lost_robot_count = in.lost_robot_count();
  }
  out.closed = FromProto(situation.closed());
  out.timed_tracks = FromProto(situation.done_tracks());
  if (situation.has_track_tolerance_m()) out.track_tolerance_m = situation.track_tolerance_m();
  out.only_reported = situation.only_reported();
  for (const v1::RobotState& robot : situation.robots()) {
    out.robots.push_back(FromProto(robot, At("situation.robots", out.robots.size()), faults));
  }
  return out;
}

void CheckView(v1::PlanView view, std::vector<Fault>& faults) {
  if (!v1::PlanView_IsValid(view)) faults.push_back(UnknownEnumValue("view", view));
}

EdgeRules FromProto(const v1::EdgeRules& rules, const std::string& field,
                    std::vector<Fault>& faults) {
  return {{rules.forward_speed_limit_mps(), rules.backward_speed_limit_mps()},
          FromProto(rules.limits()),
          EnumFromProto<Kerb>(rules.kerbs(), field + ".kerbs", faults).value_or(Kerb::kNone),
          rules.passes() == 0 ? 1 : rules.passes(),
          {rules.window(), rules.window_left(), rules.window_right()}};
}

v1::EdgeRules ToProto(const EdgeRules& rules) {
  v1::EdgeRules out;
  out.set_forward_speed_limit_mps(rules.speed_limit_mps[0]);
  out.set_backward_speed_limit_mps(rules.speed_limit_mps[1]);
  *out.mutable_limits() = ToProto(rules.limits);
  out.set_kerbs(EnumToProto(rules.kerbs));
  out.set_passes(rules.passes);
  out.set_window(CleanText(rules.windows[0]));
  out.set_window_left(CleanText(rules.windows[1]));
  out.set_window_right(CleanText(rules.windows[2]));
  return out;
}

v1::Point ToProto(Point point) {
  v1::Point out;
  out.set_x(point.x);
  out.set_y(point.y);
  return out;
}

v1::Fleet ToProto(const Fleet& in) {
  v1::Fleet out;
  if (in.team_count) out.set_team_count(*in.team_count);
  if (in.robot_count) out.set_robot_count(*in.robot_count);
  if (in.range_m) out.set_range_m(*in.range_m);
  if (in.speed_mps) out.set_speed_mps(*in.speed_mps);
  if (in.travel_speed_mps) out.set_travel_speed_mps(*in.travel_speed_mps);
  if (in.transport_speed_mps) out.set_transport_speed_mps(*in.transport_speed_mps);
  if (in.cover_energy_ratio) out.set_cover_energy_ratio(*in.cover_energy_ratio);
  if (in.payload) out.set_payload(*in.payload);
  out.set_reserve_fraction(in.reserve_fraction);
  out.set_recharge_s(in.recharge_s);
  out.set_charge_time_s(in.charge_time_s);
  out.set_setup_s(in.setup_s);
  out.set_u_turn_s(in.u_turn_s);
  if (in.base) *out.mutable_base() = ToProto(*in.base);
  if (in.returns) out.set_returns(*in.returns);
  out.set_ignore_oneway(in.ignore_oneway);
  out.set_drop_and_collect(in.drop_and_collect);
  if (in.max_wait_s) out.set_max_wait_s(*in.max_wait_s);
  if (in.shift_s) out.set_shift_s(*in.shift_s);
  out.set_start_time(in.start_time);
  if (in.endurance_s) out.set_endurance_s(*in.endurance_s);
  if (in.max_radius_m) out.set_max_radius_m(*in.max_radius_m);
  if (in.clearance) {
    out.mutable_clearance()->set_lowest_m(in.clearance->lowest_m);
    out.mutable_clearance()->set_highest_m(in.clearance->highest_m);
  }
  if (in.climb_speed_mps) out.set_climb_speed_mps(*in.climb_speed_mps);
  if (in.wind) {
    out.mutable_wind()->set_speed_mps(in.wind->speed_mps);
    out.mutable_wind()->set_from_degrees(in.wind->from_degrees);
  }
  // Left unset at their defaults, so that a plan which was stored without them reads as it did.
  if (in.u_turn_rule != UTurnRule::kAnywhere) out.set_u_turn_rule(EnumToProto(in.u_turn_rule));
  if (in.traffic_side != TrafficSide::kRight) out.set_traffic_side(EnumToProto(in.traffic_side));
  if (in.no_carrier) out.set_no_carrier(true);
  for (const Place& place : in.stations) *out.add_stations() = ToProto(place);
  if (in.refill_last) out.set_refill_last(true);
  if (in.daily_break) {
    out.mutable_daily_break()->set_length_s(in.daily_break->length_s);
    out.mutable_daily_break()->set_earliest_s(in.daily_break->earliest_s);
    out.mutable_daily_break()->set_latest_s(in.daily_break->latest_s);
  }
  if (!in.work_days.empty()) out.set_work_days(in.work_days);
  out.mutable_days_off()->Assign(in.days_off.begin(), in.days_off.end());
  if (in.size != VehicleSize()) *out.mutable_size() = ToProto(in.size);
  if (in.transport_size != VehicleSize())
    *out.mutable_transport_size() = ToProto(in.transport_size);
  out.mutable_avoid_classes()->Assign(in.avoid_classes.begin(), in.avoid_classes.end());
  out.mutable_no_stop_classes()->Assign(in.no_stop_classes.begin(), in.no_stop_classes.end());
  if (in.ignore_speed_limits) out.set_ignore_speed_limits(true);
  out.set_ignore_turn_restrictions(in.ignore_turn_restrictions);
  out.set_left_turn_s(in.left_turn_s);
  out.set_right_turn_s(in.right_turn_s);
  out.set_travel(EnumToProto(in.travel));
  out.set_transport_travel(EnumToProto(in.transport_travel));
  for (const Team& team : in.teams) *out.add_teams() = ToProto(team);
  return out;
}

v1::Scope ToProto(const Scope& in) {
  v1::Scope out;
  if (in.cover) *out.mutable_cover() = ToProto(*in.cover);
  *out.mutable_closed() = ToProto(in.closed);
  out.set_both_directions(in.both_directions);
  for (const Selection& each : in.priorities) *out.add_priorities() = ToProto(each);
  for (const Due& due : in.due) {
    v1::Due& added = *out.add_due();
    added.set_priority(due.priority);
    added.set_time_s(due.time_s);
  }
  out.set_ignore_priorities(in.ignore_priorities);
  if (in.demand_per_km != 0) out.set_demand_per_km(in.demand_per_km);
  if (in.ignore_windows) out.set_ignore_windows(true);
  if (in.horizon_s) out.set_horizon_s(*in.horizon_s);
  if (in.track_tolerance_m) out.set_track_tolerance_m(*in.track_tolerance_m);
  for (const Zone& zone : in.no_fly) {
    v1::Zone& added = *out.add_no_fly();
    *added.mutable_area() = ToProto(zone.area);
    added.set_name(CleanText(zone.name));
    added.set_floor_m(zone.floor_m);
    added.set_floor_above_sea(zone.floor_above_sea);
    added.set_timed(zone.timed);
  }
  return out;
}

v1::Depots ToProto(const Depots& in) {
  v1::Depots out;
  for (const Place& place : in.fixed) *out.add_fixed() = ToProto(place);
  for (const Place& place : in.candidates) *out.add_candidates() = ToProto(place);
  return out;
}

v1::PlanOptions ToProto(const PlanOptions& in) {
  v1::PlanOptions out;
  out.set_method(EnumToProto(in.method));
  if (in.objective) out.set_objective(EnumToProto(*in.objective));
  if (in.time_limit_s) out.set_time_limit_s(*in.time_limit_s);
  if (in.work_budget) out.set_work_budget(*in.work_budget);
  out.set_seed(in.seed);
  if (in.region_count) out.set_region_count(*in.region_count);
  if (in.max_skipped_fraction) out.set_max_skipped_fraction(*in.max_skipped_fraction);
  if (in.keep_price) out.set_keep_price(*in.keep_price);
  if (in.territory) out.set_territory(*in.territory);
  if (in.paper.alpha) out.mutable_paper()->set_alpha(*in.paper.alpha);
  if (in.paper.beta) out.mutable_paper()->set_beta(*in.paper.beta);
  if (in.paper.epsilon) out.mutable_paper()->set_epsilon(*in.paper.epsilon);
  if (in.paper.eta1) out.mutable_paper()->set_eta1(*in.paper.eta1);
  if (in.paper.eta2) out.mutable_paper()->set_eta2(*in.paper.eta2);
  if (in.paper.tau1) out.mutable_paper()->set_tau1(*in.paper.tau1);
  if (in.paper.tau2) out.mutable_paper()->set_tau2(*in.paper.tau2);
  return out;
}

}  // namespace linecover
