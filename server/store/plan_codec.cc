#include <algorithm>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/export/legs.h"
#include "linecover/storage/v1/storage.pb.h"
#include "server/convert/enums.h"
#include "server/convert/plan_conversion.h"
#include "server/convert/request_conversion.h"
#include "server/store/codec.h"

namespace linecover {
namespace {

// The list ends with the last item that has a kerb.
template <typename Items>
void EncodeKerbs(const Items& items, google::protobuf::RepeatedField<int>& kerbs) {
  for (int i = 0; i < std::ssize(items); ++i) {
    if (items[i].kerb == Kerb::kNone) continue;
    kerbs.Resize(i, v1::KERB_UNSPECIFIED);
    kerbs.Add(EnumToProto(items[i].kerb));
  }
}

void EncodeSteps(std::span<const Step> walk, storage::v1::Steps& steps) {
  const bool flown =
      std::ranges::any_of(walk, [](const Step& step) { return step.path != nullptr; });
  EncodeKerbs(walk, *steps.mutable_kerbs());
  for (const Step& step : walk) {
    if (flown) steps.add_path_sizes(step.path ? static_cast<int>(step.path->size()) : 0);
    for (size_t i = 0; step.path && i < step.path->size(); ++i) {
      const auto& [at, height_m, time_s] = (*step.path)[i];
      for (const double number : {at.x, at.y, height_m, time_s}) steps.add_path_points(number);
    }
    steps.add_edges(step.edge);
    steps.add_from_vertices(step.from);
    steps.add_to_vertices(step.to);
    steps.add_backward(step.backward);
    steps.add_actions(EnumToProto(step.action));
    steps.add_lengths_mm(step.length);
    steps.add_durations_s(step.duration_s);
  }
}

// What a tour and a drive have in common.
template <typename TourOrDrive>
void EncodeLeg(const TourOrDrive& leg, storage::v1::Leg& out) {
  out.set_start_s(leg.start_s);
  out.set_duration_s(leg.duration_s);
  out.set_length_mm(leg.length);
  EncodeSteps(leg.steps, *out.mutable_steps());
}

void EncodeRegion(const Region& region, storage::v1::Region& out) {
  out.set_depot(region.depot);
  out.mutable_edges()->Add(region.edges.begin(), region.edges.end());
  out.set_length_mm(region.length);
  for (const Tour& tour : region.tours) {
    storage::v1::Leg& leg = *out.add_tours();
    EncodeLeg(tour, leg);
    leg.set_robot(tour.robot);
    leg.set_cover_length_mm(tour.cover_length);
    leg.set_energy_mm(tour.energy);
    leg.set_load(tour.load);
    leg.set_start_charge(tour.start_charge);
    leg.set_end_charge(tour.end_charge);
    leg.set_charging_start_s(tour.charging_start_s);
    leg.set_charging_s(tour.charging_s);
    leg.set_resumed(tour.resumed);
    if (tour.collect_region != kNone) leg.set_collect_region(tour.collect_region);
    leg.set_wait_s(tour.wait_s);
  }
  out.set_team(region.team);
  out.set_arrival_s(region.arrival_s);
  out.set_duration_s(region.duration_s);
  out.set_utilisation(region.utilisation);
  out.set_day(region.day);
}

void EncodeStart(const TeamStart& start, storage::v1::TeamStart& out) {
  out.set_start_s(start.start_s);
  if (start.set_up_s) out.set_set_up_s(*start.set_up_s);
  for (const RobotStart& in : start.robots) {
    storage::v1::RobotStart& robot = *out.add_robots();
    robot.set_status(EnumToProto(in.status));
    robot.set_vertex(in.vertex);
    robot.set_start_s(in.start_s);
    robot.set_ready_s(in.ready_s);
    robot.set_charge(in.charge);
    robot.set_load(in.load);
    if (in.last_step) EncodeSteps({&*in.last_step, 1}, *robot.mutable_last_step());
    robot.set_orders_changed(in.orders_changed);
    robot.set_rested(in.rested);
    if (in.drop != kNone) robot.set_drop(in.drop);
    for (const Pass pass : in.trail) robot.add_trail(NumberOf(pass));
  }
  out.set_cut_off(start.cut_off);
  out.set_rested(start.rested);
  out.set_orders_changed(start.orders_changed);
  for (const Pass pass : start.trail) out.add_trail(NumberOf(pass));
}

void EncodeTeam(const Itinerary& team, storage::v1::Itinerary& out) {
  out.set_base(team.base);
  out.set_robot_count(team.robot_count);
  out.mutable_regions()->Add(team.regions.begin(), team.regions.end());
  for (const Drive& drive : team.drives) EncodeLeg(drive, *out.add_drives());
  out.set_finish_s(team.finish_s);
  out.set_day(team.day);
  out.set_day_start_s(team.day_start_s);
  if (team.pause) EncodeLeg(Drive{{*team.pause}, team.pause_start_s}, *out.mutable_pause());
  if (team.start) EncodeStart(*team.start, *out.mutable_start());
}

std::vector<PriorityResult> DecodePriorities(const v1::Metrics& metrics) {
  std::vector<PriorityResult> results;
  for (const v1::PriorityResult& in : metrics.priorities()) {
    results.push_back({in.priority(),
                       FromMetres(in.length_m()),
                       {in.covered_by_s().begin(), in.covered_by_s().end()}});
    if (in.has_due_s()) results.back().due_s = in.due_s();
  }
  return results;
}

Metrics DecodeMetrics(const v1::Metrics& in) {
  return {.mission_time_s = in.mission_time_s(),
          .lower_bound_s = in.lower_bound_s(),
          .total_distance = FromMetres(in.total_distance_m()),
          .distance_lower_bound = FromMetres(in.distance_lower_bound_m()),
          .cover_distance = FromMetres(in.cover_distance_m()),
          .drive_distance = FromMetres(in.drive_distance_m()),
          .longest_tour = FromMetres(in.longest_tour_m()),
          .skipped_length = FromMetres(in.skipped_length_m()),
          .tour_count = in.tour_count(),
          .utilisation = in.utilisation(),
          .region_rsd = in.region_rsd(),
          .tour_rsd = in.tour_rsd(),
          .open_tour_count = in.open_tour_count(),
          .longest_wait_s = in.longest_wait_s(),
          .priorities = DecodePriorities(in),
          .total_time_s = in.total_time_s()};
}

// Reads a plan, checking every number that something will be looked up by.
class Decoder {
 public:
  Decoder(const storage::v1::Plan& in, const Network& network) : in_(in), network_(network) {}

  std::optional<Plan> Decode() && {
    Plan plan;
    plan.request = RequestOf(in_, faults_);
    plan.stage = Enum<Stage>(in_.stage());
    for (const storage::v1::Itinerary& team : in_.teams()) plan.teams.push_back(Read(team));
    if (!whole_ || plan.teams.size() % plan.day_count() != 0) return std::nullopt;
    for (int i = 0; i < std::ssize(plan.teams); ++i) {
      if (plan.teams[i].day != i / plan.team_count()) return std::nullopt;
    }
    plan.shift_used_s = in_.shift_used_s();
    for (const storage::v1::Region& region : in_.regions()) {
      plan.regions.push_back(Read(region, plan));
    }
    if (in_.skipped_edges_size() != in_.skip_reasons_size() ||
        in_.done_edges_size() != in_.done_backward_size()) {
      return std::nullopt;
    }
    for (int i = 0; i < in_.skipped_edges_size(); ++i) {
      plan.skipped.push_back({EdgeAt(in_.skipped_edges(i)), Enum<SkipReason>(in_.skip_reasons(i))});
    }
    for (int i = 0; i < in_.done_edges_size(); ++i) {
      plan.done.push_back({EdgeAt(in_.done_edges(i)), in_.done_backward(i)});
    }
    ReadKerbs(in_.skipped_kerbs(), plan.skipped);
    ReadKerbs(in_.done_kerbs(), plan.done);
    plan.metrics = DecodeMetrics(in_.metrics());
    if (in_.metrics().has_overlap()) plan.metrics.overlap = in_.metrics().overlap();
    plan.metrics.kept_length = FromMetres(in_.metrics().kept_length_m());
    plan.metrics.moved_length = FromMetres(in_.metrics().moved_length_m());
    for (const v1::Violation& own : in_.violations()) {
      plan.violations.push_back({own.rule(), own.description(), own.team() - 1, own.day() - 1,
                                 own.region() - 1, own.tour() - 1, own.robot() - 1,
                                 network_.FindEdge(own.edge_id()).value_or(kNone), own.count()});
    }
    // A release may have stored it without that figure.
    for (const Itinerary& team : plan.teams) {
      if (in_.metrics().total_time_s() == 0 && !in_.fleet().no_carrier())
        plan.metrics.total_time_s += team.finish_s;
    }
    plan.stop_reason = Enum<StopReason>(in_.stop_reason());
    plan.first_plan_s = in_.first_plan_s();
    for (const v1::Timing& timing : in_.timings()) {
      plan.timings.push_back({timing.name(), timing.duration_s()});
    }
    if (in_.has_base_warning()) {
      const storage::v1::BaseWarning& warning = in_.base_warning();
      plan.base_warning = BaseWarning{VertexAt(warning.base()), VertexOrNone(warning.better_base()),
                                      warning.description()};
    }
    plan.warnings.assign(in_.warnings().begin(), in_.warnings().end());
    if (!whole_ || !faults_.empty()) return std::nullopt;
    return plan;
  }

 private:
  int Within(int number, int low, int end) {
    whole_ = whole_ && number >= low && number < end;
    return number;
  }
  VertexId VertexAt(int number) { return Within(number, 0, network_.vertex_count()); }
  VertexId VertexOrNone(int number) { return Within(number, kNone, network_.vertex_count()); }
  EdgeId EdgeAt(int number) { return Within(number, 0, network_.edge_count()); }

  template <typename Core>
  Core Enum(decltype(EnumToProto(Core())) value) {
    const std::optional<Core> core = EnumFromProto<Core>(value, "", faults_);
    whole_ = whole_ && core.has_value();
    return core.value_or(Core());
  }

  template <typename Items>
  void ReadKerbs(const google::protobuf::RepeatedField<int>& kerbs, Items& items) {
    whole_ = whole_ && kerbs.size() <= std::ssize(items);
    for (int i = 0; whole_ && i < kerbs.size(); ++i)
      items[i].kerb = Enum<Kerb>(static_cast<v1::Kerb>(kerbs[i]));
  }

  std::vector<Step> Read(const storage::v1::Steps& steps) {
    for (const int size :
         {steps.from_vertices_size(), steps.to_vertices_size(), steps.backward_size(),
          steps.actions_size(), steps.lengths_mm_size(), steps.durations_s_size()}) {
      whole_ = whole_ && size == steps.edges_size();
    }
    std::vector<Step> walk;
    walk.reserve(steps.edges_size());
    for (int i = 0; whole_ && i < steps.edges_size(); ++i) {
      walk.push_back({Within(steps.edges(i), kNone, network_.edge_count()),
                      VertexAt(steps.from_vertices(i)), VertexAt(steps.to_vertices(i)),
                      steps.backward(i), Enum<Action>(steps.actions(i)), steps.lengths_mm(i),
                      steps.durations_s(i)});
    }
    ReadKerbs(steps.kerbs(), walk);
    if (whole_ && !steps.path_sizes().empty()) ReadPaths(steps, walk);
    return walk;
  }

  void ReadPaths(const storage::v1::Steps& steps, std::vector<Step>& walk) {
    std::span<const double> rest(steps.path_points().data(), steps.path_points_size());
    whole_ = steps.path_sizes_size() == std::ssize(walk);
    for (int i = 0; whole_ && i < std::ssize(walk); ++i) {
      const int size = Within(steps.path_sizes(i), 0, static_cast<int>(rest.size() / 4) + 1);
      FlightPath path;
      for (; whole_ && std::ssize(path) < size; rest = rest.subspan(4))
        path.push_back({{rest[0], rest[1]}, rest[2], rest[3]});
      whole_ = whole_ && size != 1;
      if (size > 0) walk[i].path = std::make_shared<const FlightPath>(std::move(path));
    }
  }

  template <typename TourOrDrive>
  TourOrDrive ReadLeg(const storage::v1::Leg& in) {
    TourOrDrive leg;
    leg.start_s = in.start_s();
    leg.duration_s = in.duration_s();
    leg.length = in.length_mm();
    leg.steps = Read(in.steps());
    return leg;
  }

  // The range that a plan which was stored without charges was made for. `team` may be kNone.
  double RangeM(int team) const {
    constexpr double kDefaultOfThosePlansM = 25'000;
    const v1::Fleet& fleet = in_.fleet();
    if (team >= 0 && team < fleet.teams_size() && fleet.teams(team).has_range_m()) {
      return fleet.teams(team).range_m();
    }
    if (fleet.has_range_m()) return fleet.range_m();
    return network_.presets().unlimited_range ? std::numeric_limits<double>::infinity()
                                              : kDefaultOfThosePlansM;
  }

  Tour ReadTour(const storage::v1::Leg& in, int team, int robot_numbers) {
    Tour tour = ReadLeg<Tour>(in);
    tour.robot = Within(in.robot(), 0, robot_numbers);
    tour.cover_length = in.cover_length_mm();
    tour.energy = in.energy_mm();
    tour.load = in.load();
    if (in.has_start_charge()) {
      tour.start_charge = in.start_charge();
      tour.end_charge = in.end_charge();
    } else {
      tour.end_charge = std::max(0.0, 1 - ToMetres(tour.energy) / RangeM(team));
    }
    tour.charging_start_s = in.charging_start_s();
    tour.charging_s = in.charging_s();
    tour.resumed = in.resumed();
    if (in.has_collect_region())
      tour.collect_region = Within(in.collect_region(), 0, in_.regions_size());
    tour.wait_s = in.wait_s();
    return tour;
  }

  Region Read(const storage::v1::Region& in, const Plan& plan) {
    Region region;
    region.team = Within(in.team(), kNone, plan.team_count());
    region.day = Within(in.day(), 0, plan.day_count());
    const int robot_numbers = whole_ && region.team != kNone
                                  ? RobotNumbersOf(plan.teams[region.team])
                                  : std::numeric_limits<int>::max();
    region.depot = VertexAt(in.depot());
    region.edges.reserve(in.edges_size());
    for (const int edge : in.edges()) region.edges.push_back(EdgeAt(edge));
    region.length = in.length_mm();
    for (const storage::v1::Leg& leg : in.tours()) {
      region.tours.push_back(ReadTour(leg, region.team, robot_numbers));
    }
    region.arrival_s = in.arrival_s();
    region.duration_s = in.duration_s();
    region.utilisation = in.utilisation();
    return region;
  }

  std::vector<Pass> ReadTrail(const google::protobuf::RepeatedField<int32_t>& numbers) {
    std::vector<Pass> trail;
    for (const int32_t number : numbers)
      trail.push_back(PassOf(Within(number, 0, 2 * network_.edge_count())));
    return trail;
  }

  RobotStart Read(const storage::v1::RobotStart& in) {
    RobotStart robot;
    robot.status = Enum<RobotStatus>(in.status());
    robot.vertex = VertexOrNone(in.vertex());
    whole_ = whole_ && (robot.status != RobotStatus::kOut || robot.vertex != kNone);
    robot.start_s = in.start_s();
    robot.ready_s = in.ready_s();
    robot.charge = in.charge();
    robot.load = in.load();
    const std::vector<Step> last = Read(in.last_step());
    whole_ = whole_ && last.size() <= 1;
    if (!last.empty()) robot.last_step = last.front();
    robot.orders_changed = in.orders_changed();
    if (in.has_drop()) robot.drop = VertexAt(in.drop());
    robot.rested = in.rested();
    robot.trail = ReadTrail(in.trail());
    return robot;
  }

  TeamStart Read(const storage::v1::TeamStart& in) {
    TeamStart start;
    start.start_s = in.start_s();
    if (in.has_set_up_s()) start.set_up_s = in.set_up_s();
    start.robots.reserve(in.robots_size());
    for (const storage::v1::RobotStart& robot : in.robots()) start.robots.push_back(Read(robot));
    start.cut_off = in.cut_off();
    start.rested = in.rested();
    start.orders_changed = in.orders_changed();
    start.trail = ReadTrail(in.trail());
    return start;
  }

  Itinerary Read(const storage::v1::Itinerary& in) {
    Itinerary team;
    team.base = VertexAt(in.base());
    team.robot_count = in.robot_count();
    for (const int region : in.regions()) {
      team.regions.push_back(Within(region, 0, in_.regions_size()));
    }
    for (const storage::v1::Leg& leg : in.drives()) team.drives.push_back(ReadLeg<Drive>(leg));
    whole_ = whole_ && team.drives.size() == team.regions.size() + 1;
    team.finish_s = in.finish_s();
    team.day = Within(in.day(), 0, in_.teams_size());
    team.day_start_s = in.day_start_s();
    if (const std::vector<Step> pause = Read(in.pause().steps()); !pause.empty())
      team.pause = pause[0];
    team.pause_start_s = in.pause().start_s();
    if (in.has_start()) team.start = Read(in.start());
    whole_ = whole_ && team.robot_count >= 0 && team.robot_count <= RobotNumbersOf(team);
    return team;
  }

  const storage::v1::Plan& in_;
  const Network& network_;
  std::vector<Fault> faults_;
  bool whole_ = true;
};

storage::v1::Plan MessageOf(const Plan& plan) {
  storage::v1::Plan out;
  SetRequest(plan.request, out);
  out.set_stage(EnumToProto(plan.stage));
  for (const Region& region : plan.regions) EncodeRegion(region, *out.add_regions());
  for (const Itinerary& team : plan.teams) EncodeTeam(team, *out.add_teams());
  for (const SkippedEdge& skipped : plan.skipped) {
    out.add_skipped_edges(skipped.edge);
    out.add_skip_reasons(EnumToProto(skipped.reason));
  }
  for (const Pass& pass : plan.done) {
    out.add_done_edges(pass.edge);
    out.add_done_backward(pass.backward);
  }
  EncodeKerbs(plan.skipped, *out.mutable_skipped_kerbs());
  EncodeKerbs(plan.done, *out.mutable_done_kerbs());
  *out.mutable_metrics() = MetricsOf(plan);
  for (const Violation& violation : plan.violations)
    *out.add_violations() = ToProto(*plan.network, violation);
  out.set_stop_reason(EnumToProto(plan.stop_reason));
  out.set_first_plan_s(plan.first_plan_s);
  out.set_shift_used_s(plan.shift_used_s);
  for (const Timing& timing : plan.timings) *out.add_timings() = ToProto(timing);
  if (plan.base_warning) {
    storage::v1::BaseWarning& warning = *out.mutable_base_warning();
    warning.set_base(plan.base_warning->base);
    warning.set_better_base(plan.base_warning->better_base);
    warning.set_description(plan.base_warning->description);
  }
  for (const std::string& warning : plan.warnings) out.add_warnings(warning);
  return out;
}

}  // namespace

std::string EncodePlan(const Plan& plan) { return MessageOf(plan).SerializeAsString(); }

std::string EncodePlan(const StoredPlan& stored) {
  storage::v1::Plan out = MessageOf(stored.plan);
  out.set_graph_id(stored.graph_id);
  out.mutable_create_time()->set_seconds(stored.create_s);
  out.mutable_labels()->insert(stored.origin.labels.begin(), stored.origin.labels.end());
  out.set_parent_plan_id(stored.origin.parent_id);
  out.set_request_digest(stored.origin.request_digest);
  return out.SerializeAsString();
}

std::optional<StoredPlan> DecodePlan(const std::string& content,
                                     std::shared_ptr<const Network> network) {
  storage::v1::Plan in;
  if (!in.ParseFromString(content)) return std::nullopt;
  std::optional<Plan> plan = Decoder(in, *network).Decode();
  if (!plan) return std::nullopt;
  plan->network = std::move(network);
  return StoredPlan{
      .id = {},
      .graph_id = in.graph_id(),
      .plan = *std::move(plan),
      .create_s = in.create_time().seconds(),
      .origin = {
          {in.labels().begin(), in.labels().end()}, in.parent_plan_id(), in.request_digest()}};
}

std::optional<PlanEntry> DecodeEntry(const std::string& content) {
  storage::v1::Plan in;
  if (!in.ParseFromString(content)) return std::nullopt;
  PlanEntry entry;
  entry.set_request_digest(in.request_digest());
  v1::PlanStatus& status = *entry.mutable_status();
  status.set_graph_id(in.graph_id());
  status.set_parent_plan_id(in.parent_plan_id());
  *status.mutable_labels() = in.labels();
  status.set_stage(in.stage());
  *status.mutable_best() = FiguresOf(in.metrics());
  *status.mutable_create_time() = *status.mutable_end_time() = in.create_time();
  return entry;
}

}  // namespace linecover
