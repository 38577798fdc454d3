#include "server/convert/plan_conversion.h"

#include <limits>
#include <optional>
#include <vector>

#include "core/model/calendar.h"
#include "server/convert/clean_text.h"
#include "server/convert/enums.h"

namespace linecover {
namespace {

constexpr size_t kAnySize = std::numeric_limits<size_t>::max();
constexpr int kSkippedInSummary = 100;

void AddSteps(const Network& network, const std::vector<Step>& steps, double start_s,
              Repeated<v1::Step>& out) {
  for (const Step& step : steps) {
    out.Add(ToProto(network, step, start_s));
    start_s += step.duration_s;
  }
}

v1::Tour TourToProto(const Network& network, const Tour& tour, int number, bool full) {
  v1::Tour out;
  out.set_number(number);
  out.set_robot(tour.robot + 1);
  out.set_start_s(tour.start_s);
  out.set_duration_s(tour.duration_s);
  out.set_length_m(ToMetres(tour.length));
  out.set_cover_length_m(ToMetres(tour.cover_length));
  out.set_energy_m(ToMetres(tour.energy));
  out.set_load(ToDemand(tour.load));
  out.set_step_count(static_cast<int>(tour.steps.size()));
  out.set_start_charge(tour.start_charge);
  out.set_end_charge(tour.end_charge);
  out.set_charging_start_s(tour.charging_start_s);
  out.set_charging_s(tour.charging_s);
  out.set_resumed(tour.resumed);
  if (tour.collect_region != kNone) out.set_collect_region(tour.collect_region + 1);
  out.set_wait_s(tour.wait_s);
  if (full) AddSteps(network, tour.steps, tour.start_s, *out.mutable_steps());
  return out;
}

// Without its tours.
v1::Region RegionToProto(const Network& network, const Region& region, int number, bool full) {
  v1::Region out;
  out.set_number(number);
  out.mutable_depot()->set_vertex_id(network.vertex_name(region.depot));
  if (network.frame() != Frame::kUnplaced) {
    *out.mutable_depot_position() = ToProto(network.position(region.depot));
  }
  if (full) {
    for (const EdgeId edge : region.edges) out.add_edge_ids(network.edge_name(edge));
  }
  out.set_edge_count(static_cast<int>(region.edges.size()));
  out.set_length_m(ToMetres(region.length));
  if (region.team != kNone) out.set_team(region.team + 1);
  out.set_arrival_s(region.arrival_s);
  out.set_duration_s(region.duration_s);
  out.set_utilisation(region.utilisation);
  out.set_day(region.day + 1);
  return out;
}

v1::RobotStart RobotStartToProto(const Network& network, const RobotStart& robot, int number,
                                 bool full) {
  v1::RobotStart out;
  out.set_robot(number);
  out.set_status(EnumToProto(robot.status));
  if (robot.vertex != kNone) out.set_vertex_id(network.vertex_name(robot.vertex));
  out.set_start_s(robot.start_s);
  out.set_ready_s(robot.ready_s);
  out.set_charge(robot.charge);
  out.set_load(ToDemand(robot.load));
  if (const std::optional<Step>& step = robot.last_step; full && step) {
    *out.mutable_last_step() = ToProto(network, *step, robot.start_s - step->duration_s);
  }
  out.set_orders_changed(robot.orders_changed);
  return out;
}

// Without its robots, but for the lists of their numbers.
v1::TeamStart TeamStartToProto(const TeamStart& start) {
  v1::TeamStart out;
  out.set_start_s(start.start_s);
  if (start.set_up_s) out.set_set_up_s(*start.set_up_s);
  out.set_cut_off(start.cut_off);
  out.set_orders_changed(start.orders_changed);
  int number = 0;
  for (const RobotStart& robot : start.robots) {
    ++number;
    if (robot.orders_changed) out.add_changed_robots(number);
    if (robot.status == RobotStatus::kLost) out.add_lost_robots(number);
    if (robot.status == RobotStatus::kStranded) out.add_stranded_robots(number);
  }
  return out;
}

// Without the robots of its start.
v1::Itinerary ItineraryToProto(const Network& network, const Itinerary& team, int number,
                               bool full) {
  v1::Itinerary out;
  out.set_team(number);
  out.mutable_base()->set_vertex_id(network.vertex_name(team.base));
  out.set_robot_count(team.robot_count);
  for (const int region : team.regions) out.add_region_numbers(region + 1);
  for (const Drive& in : team.drives) {
    v1::Drive& drive = *out.add_drives();
    drive.set_start_s(in.start_s);
    drive.set_duration_s(in.duration_s);
    drive.set_length_m(ToMetres(in.length));
    if (full) AddSteps(network, in.steps, in.start_s, *drive.mutable_steps());
  }
  out.set_finish_s(team.finish_s);
  out.set_day(team.day + 1);
  out.set_day_start_s(team.day_start_s);
  if (team.pause) *out.mutable_daily_break() = ToProto(network, *team.pause, team.pause_start_s);
  if (team.start) *out.mutable_start() = TeamStartToProto(*team.start);
  return out;
}

v1::BaseWarning WarningToProto(const Network& network, const BaseWarning& warning) {
  v1::BaseWarning out;
  out.set_base_vertex_id(network.vertex_name(warning.base));
  if (warning.better_base != kNone) {
    out.set_better_base_vertex_id(network.vertex_name(warning.better_base));
  }
  out.set_description(CleanText(warning.description));
  return out;
}

v1::PriorityResult ResultToProto(const PriorityResult& result) {
  v1::PriorityResult out;
  out.set_priority(result.priority);
  out.set_length_m(ToMetres(result.length));
  out.set_done_s(result.done_s());
  if (result.due_s) out.set_due_s(*result.due_s);
  out.set_missed(result.missed());
  out.mutable_covered_by_s()->Add(result.covered_by_s.begin(), result.covered_by_s.end());
  return out;
}

v1::Step PassToProto(const Network& network, const Pass& pass) {
  const Edge& edge = network.edge(pass.edge);
  return ToProto(network,
                 {.edge = pass.edge,
                  .from = pass.backward ? edge.target : edge.source,
                  .to = pass.backward ? edge.source : edge.target,
                  .backward = pass.backward,
                  .length = edge.length,
                  .kerb = pass.kerb},
                 0);
}

void AddClockTimes(const Calendar& calendar, int day, v1::Itinerary& out) {
  out.set_start_time(calendar.Local(day, 0));
  out.set_finish_time(calendar.Local(day, out.finish_s()));
  for (v1::Drive& drive : *out.mutable_drives())
    drive.set_start_time(calendar.Local(day, drive.start_s()));
}

// Whether all of them fit.
bool AddRobotStarts(const Plan& plan, bool full, ReplyBudget& budget, v1::Plan& out) {
  size_t index = 0;
  for (v1::Itinerary& itinerary : *out.mutable_itineraries()) {
    const std::optional<TeamStart>& start = plan.teams[index++].start;
    if (!start) continue;
    Repeated<v1::RobotStart>& list = *itinerary.mutable_start()->mutable_robots();
    for (const RobotStart& robot : start->robots) {
      if (!budget.Add(RobotStartToProto(*plan.network, robot, list.size() + 1, full), list)) {
        return false;
      }
    }
  }
  return true;
}

constexpr int kViolationsInSummary = 1000;

// Adds the lists in the order of their worth to a reader of a summary.
void AddLists(const Plan& plan, bool full, ReplyBudget budget, v1::Plan& out) {
  const Network& network = *plan.network;
  const std::optional<Calendar> calendar = Calendar::Of(plan);
  if (calendar) {
    out.set_start_time(calendar->Local(0, 0));
    out.set_finish_time(FinishTimeOf(plan, *calendar));
  }
  for (const SkippedEdge& skipped : plan.skipped) {
    if (!full && out.skipped_edges_size() == kSkippedInSummary) break;
    if (!budget.Add(ToProto(network, skipped), *out.mutable_skipped_edges())) break;
  }
  for (const Violation& violation : plan.violations) {
    if (!full && out.violations_size() == kViolationsInSummary) break;
    if (!budget.Add(ToProto(network, violation), *out.mutable_violations())) break;
  }
  if (out.violations_size() < std::ssize(plan.violations)) out.add_truncated_fields("violations");
  for (const Itinerary& team : plan.teams) {
    const int number = out.itineraries_size() % plan.team_count() + 1;
    v1::Itinerary itinerary = ItineraryToProto(network, team, number, full);
    if (calendar) AddClockTimes(*calendar, team.day, itinerary);
    if (!budget.Add(std::move(itinerary), *out.mutable_itineraries())) break;
  }
  for (const Region& region : plan.regions) {
    const int number = out.regions_size() + 1;
    v1::Region own = RegionToProto(network, region, number, full);
    if (calendar) own.set_arrival_time(calendar->Local(region.day, region.arrival_s));
    if (!budget.Add(std::move(own), *out.mutable_regions())) break;
  }
  bool all_tours = true;
  for (v1::Region& region : *out.mutable_regions()) {
    for (const Tour& tour : plan.regions[region.number() - 1].tours) {
      if (!all_tours) break;
      v1::Tour own = TourToProto(network, tour, region.tours_size() + 1, full);
      if (calendar) own.set_start_time(calendar->Local(region.day() - 1, tour.start_s));
      all_tours = budget.Add(std::move(own), *region.mutable_tours());
    }
  }
  const bool all_robots = AddRobotStarts(plan, full, budget, out);
  if (out.itineraries_size() < std::ssize(plan.teams)) {
    out.add_truncated_fields("itineraries");
  }
  if (!all_robots) out.add_truncated_fields("itineraries.start.robots");
  if (out.regions_size() < std::ssize(plan.regions)) out.add_truncated_fields("regions");
  if (!all_tours) out.add_truncated_fields("regions.tours");
  if (out.skipped_edges_size() < std::ssize(plan.skipped)) {
    out.add_truncated_fields("skipped_edges");
  }
}

}  // namespace

v1::Plan ToProto(const StoredPlan& stored, v1::PlanView view, ReplyBudget budget) {
  const Plan& plan = stored.plan;
  const bool full = view == v1::PLAN_VIEW_FULL;
  v1::Plan out;
  out.set_id(stored.id);
  out.set_graph_id(stored.graph_id);
  out.set_stage(EnumToProto(plan.stage));
  *out.mutable_metrics() = MetricsOf(plan);
  AddLists(plan, full, full ? ReplyBudget(kAnySize) : budget, out);
  out.set_stop_reason(EnumToProto(plan.stop_reason));
  out.set_first_plan_s(plan.first_plan_s);
  out.set_no_carrier(plan.request.fleet.no_carrier);
  for (const Timing& timing : plan.timings) *out.add_timings() = ToProto(timing);
  out.mutable_create_time()->set_seconds(stored.create_s);
  if (!stored.provisional) out.mutable_expire_time()->set_seconds(stored.expire_s);
  out.mutable_labels()->insert(stored.origin.labels.begin(), stored.origin.labels.end());
  out.set_parent_plan_id(stored.origin.parent_id);
  out.set_provisional(stored.provisional);
  if (plan.base_warning) {
    *out.mutable_base_warning() = WarningToProto(*plan.network, *plan.base_warning);
  }
  for (const std::string& warning : plan.warnings) out.add_warnings(CleanText(warning));
  if (full) {
    SetRequest(plan.request, out);
    for (const Pass& pass : plan.done) *out.add_done() = PassToProto(*plan.network, pass);
  }
  return out;
}

v1::Review ToProto(const Review& review, v1::PlanView view) {
  ReplyBudget budget(view == v1::PLAN_VIEW_FULL ? kAnySize : ReplyBudget::kDefaultBytes);
  v1::Review out;
  for (const Fault& in : review.faults) {
    v1::Fault fault;
    fault.set_field(in.field);
    fault.set_description(CleanText(in.description));
    if (!budget.Add(std::move(fault), *out.mutable_faults())) break;
  }
  for (const SkippedEdge& skipped : review.plan.skipped) {
    if (!budget.Add(ToProto(*review.plan.network, skipped), *out.mutable_skipped_edges())) break;
  }
  for (const std::string& warning : review.plan.warnings) out.add_warnings(CleanText(warning));
  out.set_fault_count(static_cast<int>(review.faults.size()));
  out.set_skipped_edge_count(static_cast<int>(review.plan.skipped.size()));
  out.set_skipped_length_m(ToMetres(review.plan.metrics.skipped_length));
  if (const std::optional<BaseWarning>& warning = review.plan.base_warning) {
    *out.mutable_base_warning() = WarningToProto(*review.plan.network, *warning);
  }
  return out;
}

v1::Metrics MetricsOf(const Plan& plan) {
  const Metrics& in = plan.metrics;
  v1::Metrics out;
  out.set_mission_time_s(in.mission_time_s);
  out.set_lower_bound_s(in.lower_bound_s);
  out.set_total_distance_m(ToMetres(in.total_distance));
  out.set_distance_lower_bound_m(ToMetres(in.distance_lower_bound));
  out.set_cover_distance_m(ToMetres(in.cover_distance));
  out.set_drive_distance_m(ToMetres(in.drive_distance));
  out.set_longest_tour_m(ToMetres(in.longest_tour));
  out.set_skipped_length_m(ToMetres(in.skipped_length));
  out.set_skipped_edge_count(static_cast<int>(plan.skipped.size()));
  out.set_region_count(static_cast<int>(plan.regions.size()));
  out.set_tour_count(in.tour_count);
  out.set_utilisation(in.utilisation);
  out.set_region_rsd(in.region_rsd);
  out.set_tour_rsd(in.tour_rsd);
  out.set_day_count(plan.day_count());
  out.set_open_tour_count(in.open_tour_count);
  out.set_longest_wait_s(in.longest_wait_s);
  out.set_total_time_s(in.total_time_s);
  if (in.overlap) out.set_overlap(*in.overlap);
  out.set_kept_length_m(ToMetres(in.kept_length));
  out.set_moved_length_m(ToMetres(in.moved_length));
  for (const PriorityResult& result : in.priorities) *out.add_priorities() = ResultToProto(result);
  return out;
}

v1::Progress FiguresOf(const v1::Metrics& metrics) {
  v1::Progress out;
  out.set_mission_time_s(metrics.mission_time_s());
  out.set_total_distance_m(metrics.total_distance_m());
  out.set_lower_bound_s(metrics.lower_bound_s());
  out.set_region_count(metrics.region_count());
  return out;
}

v1::Timing ToProto(const Timing& timing) {
  v1::Timing out;
  out.set_name(timing.name);
  out.set_duration_s(timing.duration_s);
  return out;
}

v1::Progress ToProto(const Progress& progress) {
  v1::Progress out;
  out.set_elapsed_s(progress.elapsed_s);
  out.set_mission_time_s(progress.mission_time_s);
  out.set_total_distance_m(progress.total_distance_m);
  out.set_lower_bound_s(progress.lower_bound_s);
  out.set_region_count(progress.region_count);
  return out;
}

v1::Step ToProto(const Network& network, const Step& step, double start_s) {
  v1::Step out;
  if (step.edge != kNone) out.set_edge_id(network.edge_name(step.edge));
  out.set_from_vertex_id(network.vertex_name(step.from));
  out.set_to_vertex_id(network.vertex_name(step.to));
  out.set_action(EnumToProto(step.action));
  out.set_backward(step.backward);
  if (step.kerb != Kerb::kNone) out.set_kerb(EnumToProto(step.kerb));
  out.set_length_m(ToMetres(step.length));
  out.set_start_s(start_s);
  out.set_duration_s(step.duration_s);
  return out;
}

v1::Violation ToProto(const Network& network, const Violation& violation) {
  v1::Violation out;
  out.set_rule(violation.rule);
  out.set_description(CleanText(violation.description));
  out.set_team(violation.team + 1);
  out.set_day(violation.day + 1);
  out.set_region(violation.region + 1);
  out.set_tour(violation.tour + 1);
  out.set_robot(violation.robot + 1);
  if (violation.edge != kNone) out.set_edge_id(network.edge_name(violation.edge));
  out.set_count(violation.count);
  return out;
}

v1::SkippedEdge ToProto(const Network& network, const SkippedEdge& skipped) {
  v1::SkippedEdge out;
  out.set_edge_id(network.edge_name(skipped.edge));
  out.set_reason(EnumToProto(skipped.reason));
  out.set_description(Describe(skipped.reason));
  if (skipped.kerb != Kerb::kNone) out.set_kerb(EnumToProto(skipped.kerb));
  out.set_length_m(ToMetres(network.edge(skipped.edge).length));
  return out;
}

}  // namespace linecover
