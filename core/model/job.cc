#include "core/model/job.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/model/calendar.h"
#include "core/model/city_rules.h"
#include "core/model/flight_rules.h"
#include "core/model/launch_sites.h"
#include "core/model/long_lines.h"
#include "core/model/lookup.h"

namespace linecover {
namespace {

constexpr double kNoLimit = std::numeric_limits<double>::infinity();
constexpr double kMinSpeedMps = 0.001;
constexpr double kMaxSpeedMps = 1000;
constexpr double kMaxPauseS = 1e6;
constexpr double kMostDrift = 0.99;  // Of the airspeed.

class Resolver {
 public:
  Resolver(std::shared_ptr<const Network> network, const Request& request,
           std::vector<Fault>& faults)
      : request_(request), fleet_(request.fleet), presets_(network->presets()), faults_(faults) {
    job_.network = std::move(network);
  }

  Job ResolveFleet() && {
    ReadFleet();
    return std::move(job_);
  }

  Job Resolve(NetworkOrigin origin) && {
    ReadOptions();
    ReadFleet();
    ReadWorkingRules();
    ReadWind();
    ReadTravel();
    ReadFlightRules(request_, origin, job_, faults_);
    job_.costs.FindAirFactors(*job_.network);
    Lookup lookup(*job_.network, faults_);
    ReadVehicleRules(request_, origin, job_, faults_);
    ReadScope(lookup);
    ApplyStreetRules(request_, origin, lookup, job_, faults_);
    ApplyAirspace(job_, faults_);
    FindStops(job_, lookup.Select({{}, fleet_.no_stop_classes, {}}, "fleet.no_stop_classes"));
    job_.priorities = ReadPriorities(request_, job_, lookup, faults_);
    SetGoal();
    ReadTurns();
    ReadPlaces(lookup);
    SettleLaunchSites(job_, faults_);
    job_.warnings.insert(job_.warnings.end(), lookup.warnings().begin(), lookup.warnings().end());
    return std::move(job_);
  }

 private:
  // `value` if it is set and allowed; otherwise `fallback`.
  template <typename T>
  T Number(const std::optional<T>& value, const std::string& field, T fallback, double low,
           double high) {
    if (!value) return fallback;
    const auto number = static_cast<double>(*value);
    if (number >= low && number <= high) return *value;
    faults_.push_back({field, OutOfRange(number, low, high)});
    return fallback;
  }
  double Speed(const std::optional<double>& value, const std::string& field, double fallback) {
    return Number(value, field, fallback, kMinSpeedMps, kMaxSpeedMps);
  }

  Seconds Pause(const std::optional<double>& value, const std::string& field,
                Seconds fallback = Seconds(0)) {
    return Seconds(Number(value, field, fallback.count(), 0, kMaxPauseS));
  }

  void SetGoal() {
    const bool clocks = fleet_.drop_and_collect || fleet_.shift_s;
    const Objective usual =
        presets_.minimise_distance && !clocks ? Objective::kTotalDistance : Objective::kMissionTime;
    double speed_mps = 1e-9;
    for (const TeamSpec& team : job_.teams) speed_mps += team.robot_count * team.travel_speed_mps;
    const bool by_clock = job_.has_shift() || job_.priorities.has_due_times || job_.daily_break ||
                          !job_.windows.empty() ||
                          (!job_.teams.empty() && job_.teams[0].max_wait < kNever);
    double days = 1e-9;
    for (const TeamSpec& team : job_.teams) days += job_.no_carrier ? team.robot_count : 1;
    job_.goal =
        Goal(request_.options.objective.value_or(usual), by_clock, speed_mps, speed_mps / days);
    if (job_.routed)
      job_.goal.CountRoutes(job_.has_shift() && !job_.windows.empty(),
                            job_.teams[0].travel_speed_mps);

    const auto is_uneven = [](const Edge& edge) {
      return std::ranges::any_of(edge.effort,
                                 [](const Effort& effort) { return effort.travel_time != 1; }) ||
             edge.effort[0].cover_time != edge.effort[1].cover_time;
    };
    if (by_clock && !job_.goal.minimises_time() &&
        (fleet_.wind || fleet_.u_turn_s + fleet_.left_turn_s + fleet_.right_turn_s > 0 ||
         std::ranges::any_of(job_.network->edges(), is_uneven))) {
      job_.warnings.emplace_back(
          "with a shift, a longest wait, a due time, windows or a break, robots take the fastest "
          "paths, so total "
          "distance counts slopes, wind and turns as the metres of level travel that take as long");
    }
  }

  void ReadOptions() {
    const PlanOptions& options = job_.options = request_.options;
    if (options.method != Method::kRefined && options.objective > Objective::kMissionTime) {
      faults_.push_back(
          {"options.objective", "only the refined method minimises total distance or time"});
    }
    Number(options.time_limit_s, "options.time_limit_s", 0.0, 0, 86'400);
    Number(options.work_budget, "options.work_budget", int64_t{0}, 0, 1e13);
    Number(options.region_count, "options.region_count", 1, 1, kMaxRegions);
    Number(options.max_skipped_fraction, "options.max_skipped_fraction", 1.0, 0, 1);
    Number(options.keep_price, "options.keep_price", 0.0, 0, 1000);
    Number(options.territory, "options.territory", 0.0, 0, 100);
    const PaperParameters& paper = options.paper;
    PaperTuning& tuning = job_.tuning;
    tuning.alpha = Number(paper.alpha, "options.paper.alpha", tuning.alpha, 0.01, 1);
    tuning.beta = Number(paper.beta, "options.paper.beta", tuning.beta, 0.01, 0.9999);
    tuning.epsilon = Number(paper.epsilon, "options.paper.epsilon", tuning.epsilon, 1, 100);
    tuning.eta1 = Number(paper.eta1, "options.paper.eta1", tuning.eta1, 0, 10);
    tuning.eta2 = Number(paper.eta2, "options.paper.eta2", tuning.eta2, 0, 10);
    tuning.tau1 = Number(paper.tau1, "options.paper.tau1", tuning.tau1, 1, 100'000);
    tuning.tau2 = Number(paper.tau2, "options.paper.tau2", tuning.tau2, 0, 100'000);
  }

  void ReadFleet() {
    const int listed = static_cast<int>(std::min<size_t>(fleet_.teams.size(), kMaxTeams + 1));
    if (listed > kMaxTeams) {
      faults_.push_back({"fleet.teams", absl::StrCat("has more than ", kMaxTeams, " teams")});
    }
    const int count =
        Number(fleet_.team_count, "fleet.team_count", listed > 0 ? listed : 2, 1, kMaxTeams);
    if (count < listed) {
      faults_.push_back({"fleet.team_count",
                         absl::StrFormat("is %d, but fleet.teams describes %d", count, listed)});
    }
    const int robots = Number(fleet_.robot_count, "fleet.robot_count", 5, 1, kMaxRobots);
    const double range = Number(fleet_.range_m, "fleet.range_m",
                                presets_.unlimited_range ? kNoLimit : 25'000, 0.001, kNoLimit);
    const double speed = Speed(fleet_.speed_mps, "fleet.speed_mps", 2);
    const double travel_speed =
        Number(fleet_.travel_speed_mps, "fleet.travel_speed_mps", speed, speed / 100, speed * 100);
    const double transport_speed =
        Speed(fleet_.transport_speed_mps, "fleet.transport_speed_mps", 12);
    const double usable =
        1 - Number<double>(fleet_.reserve_fraction, "fleet.reserve_fraction", 0, 0, 0.99);
    job_.costs.cover_time = travel_speed / speed;
    job_.costs.cover_energy =
        Number(fleet_.cover_energy_ratio, "fleet.cover_energy_ratio", 1.0, 0.01, 100);
    const double endurance_s = Number(fleet_.endurance_s, "fleet.endurance_s", 0.0, 1, 1e9);
    if (fleet_.endurance_s) job_.costs.cover_energy = job_.costs.cover_time;
    if (fleet_.endurance_s && (fleet_.range_m || fleet_.cover_energy_ratio)) {
      faults_.push_back(
          {"fleet.endurance_s",
           "takes the place of range_m (--range) and cover_energy_ratio (--cover-energy)"});
    }
    const auto turn_time = [&](double seconds, const char* field) {
      return Duration(FromMetres(Number<double>(seconds, field, 0, 0, 3600) * travel_speed));
    };
    turns_ = {.obeys_map = !fleet_.ignore_turn_restrictions,
              .u_turn_rule = fleet_.u_turn_rule,
              .u_turn = turn_time(fleet_.u_turn_s, "fleet.u_turn_s"),
              .left = turn_time(fleet_.left_turn_s, "fleet.left_turn_s"),
              .right = turn_time(fleet_.right_turn_s, "fleet.right_turn_s"),
              .side = fleet_.traffic_side};
    const double payload = Number(fleet_.payload, "fleet.payload",
                                  presets_.payload.value_or(kNoLimit), 0.001, kNoLimit);
    const Seconds recharge = Pause(fleet_.recharge_s, "fleet.recharge_s");
    const Seconds setup = Pause(fleet_.setup_s, "fleet.setup_s");
    const Seconds charge_time = Pause(fleet_.charge_time_s, "fleet.charge_time_s");

    for (int i = 0; i < std::max(count, listed); ++i) {
      const Team team = i < listed ? fleet_.teams[i] : Team();
      const std::string field = absl::StrCat("fleet.teams[", i, "].");
      const int robot_count =
          Number(team.robot_count, field + "robot_count", robots, 0, kMaxRobots);
      const double own_travel_speed =
          travel_speed * (Speed(team.speed_mps, field + "speed_mps", speed) / speed);
      const double battery_m =
          Number(team.range_m, field + "range_m",
                 endurance_s > 0 ? endurance_s * own_travel_speed : range, 0.001, kNoLimit);
      job_.starts.push_back(TeamAtStart::Fresh(robot_count));
      job_.teams.push_back(
          {.robot_count = robot_count,
           .range = Energy(FromMetres(usable * battery_m)),
           .battery = Energy(FromMetres(battery_m)),
           .travel_speed_mps = own_travel_speed,
           .transport_speed_mps =
               Speed(team.transport_speed_mps, field + "transport_speed_mps", transport_speed),
           .setup = setup,
           .recharge = recharge,
           .charge_time = Pause(team.charge_time_s, field + "charge_time_s", charge_time),
           .returns = team.returns.value_or(team.finish || fleet_.returns.value_or(true)),
           .payload = Demand(
               FromDemand(Number(team.payload, field + "payload", payload, 0.001, kNoLimit)))});
      if (team.payload && !fleet_.no_carrier)
        faults_.push_back({field + "payload", "needs no_carrier (--no-carrier)"});
      if (team.finish && !job_.teams.back().returns) {
        faults_.push_back({field + "finish", "is set for a team that does not return"});
      }
    }
    job_.payload = std::ranges::max(job_.teams, {}, &TeamSpec::payload).payload;
    if (std::ranges::max(job_.teams, {}, &TeamSpec::robot_count).robot_count == 0) {
      faults_.push_back({"fleet.teams", "no team has a coverage robot"});
    }
    if (request_.options.method != Method::kRefined && !job_.HasUniformTeams()) {
      faults_.push_back({"fleet.teams",
                         "only the refined method plans for teams of different sizes, ranges, "
                         "speeds or charge times"});
    }
  }

  // The start time, drop and collect, and the shift.
  void ReadWorkingRules() {
    if (!fleet_.start_time.empty()) {
      const absl::Status status = Calendar::Read(fleet_).status();
      if (!status.ok()) faults_.push_back({"fleet.start_time", std::string(status.message())});
    }
    job_.drop_and_collect = fleet_.drop_and_collect;
    job_.shift = Seconds(Number(fleet_.shift_s, "fleet.shift_s", kNoLimit, 1, 1e9));
    const double usual_wait_s = fleet_.travel == Travel::kStraight ? 0 : kNoLimit;
    const Seconds wait(Number(fleet_.max_wait_s, "fleet.max_wait_s", usual_wait_s, 0, kNoLimit));
    if (fleet_.max_wait_s && !fleet_.drop_and_collect) {
      faults_.push_back({"fleet.max_wait_s", "needs drop_and_collect (--drop-and-collect)"});
    }
    for (TeamSpec& team : job_.teams) team.max_wait = fleet_.drop_and_collect ? wait : kNever;
    if (fleet_.shift_s && !std::ranges::all_of(job_.teams, &TeamSpec::returns)) {
      faults_.push_back({"fleet.shift_s", "needs teams that return, for they go home each night"});
    }
    for (const auto& [given, field] : {std::pair(fleet_.drop_and_collect, "fleet.drop_and_collect"),
                                       std::pair(fleet_.shift_s.has_value(), "fleet.shift_s")}) {
      if (given && request_.options.method != Method::kRefined) {
        faults_.push_back({field, "needs the refined method"});
      }
    }
  }

  void ReadWind() {
    if (!fleet_.wind) return;
    const double wind_mps =
        Number<double>(fleet_.wind->speed_mps, "fleet.wind.speed_mps", 0, 0, kMaxSpeedMps);
    const double degrees =
        Number<double>(fleet_.wind->from_degrees, "fleet.wind.from_degrees", 0, 0, 360);
    if (wind_mps == 0) return;
    const double travel_mps = job_.teams[0].travel_speed_mps;
    const double cover_mps = travel_mps / job_.costs.cover_time;
    if (job_.network->frame() == Frame::kUnplaced) {
      faults_.push_back({"fleet.wind", "needs a network with coordinates"});
    } else if (std::ranges::count(job_.teams, travel_mps, &TeamSpec::travel_speed_mps) <
               std::ssize(job_.teams)) {
      faults_.push_back({"fleet.wind", "needs teams whose robots have the same speed"});
    } else if (wind_mps > kMostDrift * std::min(travel_mps, cover_mps)) {
      faults_.push_back(
          {"fleet.wind.speed_mps",
           absl::StrFormat(
               "is %g, and robots with an airspeed of %g m/s cannot make headway against it",
               wind_mps, std::min(travel_mps, cover_mps))});
    } else {
      job_.costs.travel_pace.drift = Drift(wind_mps / travel_mps, degrees);
      job_.costs.cover_pace.drift = Drift(wind_mps / cover_mps, degrees);
    }
  }

  void ReadTravel() {
    const bool placed = job_.network->frame() != Frame::kUnplaced;
    if (placed) {
      job_.travel = fleet_.travel;
      job_.transport_travel = fleet_.transport_travel;
    }
    for (const auto& [travel, field] :
         {std::pair(fleet_.travel, "fleet.travel"),
          std::pair(fleet_.transport_travel, "fleet.transport_travel")}) {
      if (travel == Travel::kStraight && !placed) {
        faults_.push_back({field, "straight lines need a network with coordinates"});
      }
    }
    if (job_.travel != Travel::kStraight) return;
    const std::optional<std::vector<Network::CutPoint>> cuts =
        LongLineCuts(job_, std::max(job_.costs.travel_pace.drift.most_air_factor(),
                                    job_.costs.cover_pace.drift.most_air_factor()));
    if (!cuts) {
      faults_.push_back({"fleet.range_m", "is so short that the lines would be cut too often"});
    } else if (!cuts->empty()) {
      job_.network = std::make_shared<const Network>(job_.network->Cut(*cuts));
    }
  }

  void ReadScope(Lookup& lookup) {
    const Scope& scope = request_.scope;
    const size_t known_faults = faults_.size();
    const std::vector<bool> chosen =
        scope.cover ? lookup.Select(*scope.cover, "scope.cover") : std::vector<bool>();
    if (scope.cover && faults_.size() == known_faults && std::ranges::count(chosen, true) == 0) {
      faults_.push_back({"scope.cover", "selects no edge"});
    }
    const std::vector<bool> closed = lookup.Select(scope.closed, "scope.closed");
    for (EdgeId id = 0; id < job_.network->edge_count(); ++id) {
      const Edge& edge = job_.network->edge(id);
      const bool oneway = edge.oneway && !fleet_.ignore_oneway;
      EdgeRole& role = job_.roles.emplace_back();
      const bool road = edge.kind != EdgeKind::kLine;
      if (!road && (scope.cover ? chosen[id] : edge.required)) {
        RequirePasses(request_, job_.network->rules(id), oneway, role);
      }
      if (closed[id]) continue;
      if (!road) role.robot = oneway ? Access::kForward : Access::kBoth;
      if (road || !job_.network->has_roads()) role.transport = edge.transport;
      // What asks where a team can get to then gets the answer for its vehicles.
      if (job_.no_carrier) role.transport = role.robot;
    }
  }

  void ReadTurns() {
    const Network& network = *job_.network;
    const bool flies = job_.travel == Travel::kStraight;
    if (flies && fleet_.u_turn_s > 0) {
      faults_.push_back({"fleet.u_turn_s", "robots that travel in straight lines make no U-turns"});
    }
    for (const auto& [time, field] : {std::pair(&turns_.left, "fleet.left_turn_s"),
                                      std::pair(&turns_.right, "fleet.right_turn_s")}) {
      if (*time == Duration() || (!flies && network.frame() != Frame::kUnplaced)) continue;
      faults_.push_back({field, flies
                                    ? "robots that travel in straight lines pass no junctions"
                                    : "telling left from right needs a network with coordinates"});
      *time = {};
    }
    if (!flies) {
      job_.turns = TurnRules(network, turns_, [&](EdgeId id) { return job_.roles[id].robot; });
    }
    if (job_.transport_travel == Travel::kOnNetwork && !job_.no_carrier) {
      job_.transport_turns =
          TurnRules(network, {.kind = Robots::kTransport, .u_turn_rule = fleet_.u_turn_rule},
                    [&](EdgeId id) { return job_.roles[id].transport; });
    }
  }

  void ReadPlaces(Lookup& lookup) {
    const auto find = [&](const std::optional<Place>& place, const std::string& field,
                          VertexIndex fallback) {
      return place ? VertexIndex(lookup.Vertex(*place, field, job_)) : fallback;
    };
    const VertexIndex base =
        find(fleet_.base, "fleet.base", VertexIndex(presets_.depot.value_or(kNone)));
    for (size_t i = 0; i < job_.teams.size(); ++i) {
      const Team team = i < fleet_.teams.size() ? fleet_.teams[i] : Team();
      job_.teams[i].base = find(team.base, absl::StrCat("fleet.teams[", i, "].base"), base);
      job_.teams[i].finish = find(team.finish, absl::StrCat("fleet.teams[", i, "].finish"), {});
    }

    for (size_t i = 0; i < fleet_.stations.size(); ++i) {
      job_.stations.emplace_back(
          lookup.Vertex(fleet_.stations[i], absl::StrCat("fleet.stations[", i, "]"), job_));
    }
    if (job_.routed) return;

    const Depots& depots = request_.depots;
    if (!depots.fixed.empty() && !depots.candidates.empty()) {
      faults_.push_back({"depots", "give fixed depots or candidates, not both"});
    }
    if (depots.fixed.size() > kMaxRegions) {
      faults_.push_back({"depots.fixed", absl::StrCat("has more than ", kMaxRegions, " places")});
    }
    const auto read = [&](const std::vector<Place>& places, const char* field, DepotRule rule) {
      for (size_t i = 0; i < places.size(); ++i) {
        job_.depot_rule = rule;
        job_.depots.emplace_back(lookup.Vertex(places[i], absl::StrCat(field, "[", i, "]"), job_));
      }
    };
    read(depots.fixed, "depots.fixed", DepotRule::kFixed);
    read(depots.candidates, "depots.candidates", DepotRule::kCandidates);
    if (job_.depots.empty() && presets_.depot) {
      job_.depot_rule = DepotRule::kFixed;
      job_.depots = {VertexIndex(*presets_.depot)};
    }
    if (job_.depot_rule == DepotRule::kFixed && request_.options.region_count &&
        *request_.options.region_count < std::ssize(job_.depots)) {
      faults_.push_back({"options.region_count", "is less than the number of fixed depots"});
    }
  }

  const Request& request_;
  const Fleet& fleet_;
  const Presets presets_;
  std::vector<Fault>& faults_;
  TurnOptions turns_;
  Job job_;
};

}  // namespace

bool Job::HasUniformTeams() const {
  return std::ranges::all_of(teams, [&](const TeamSpec& team) { return team.WorksLike(teams[0]); });
}

bool Job::Helps(int team) const {
  constexpr Energy kUsefulRange(1'000'000);
  constexpr int kUsefulShare = 8;
  const auto dwarfs = [&](const TeamSpec& other) {
    return other.robot_count > 0 && other.range / kUsefulShare > teams[team].range;
  };
  return teams[team].robot_count > 0 &&
         (teams[team].range >= kUsefulRange || std::ranges::none_of(teams, dwarfs));
}

Job WithDays(Job job, int day_count) {
  if (!job.has_shift()) return job;
  const int count = job.teams_per_day();
  job.teams.resize(count);
  job.starts.resize(count);
  for (TeamSpec& team : job.teams) {
    team.day_end = job.shift - job.shift_used;
    if (!job.daily_break) continue;
    team.daily_break.earliest_s = job.daily_break->earliest_s - job.shift_used.count();
    team.daily_break.latest_s = job.daily_break->latest_s - job.shift_used.count();
  }
  for (int index = count; index < count * day_count; ++index) {
    TeamSpec team = job.teams[index % count];
    team.day = index / count;
    team.day_start = team.day * job.shift - job.shift_used;
    team.day_end = job.shift;
    team.daily_break = job.daily_break.value_or(team.daily_break);
    if (team.finish != kNone) team.base = team.finish;
    job.teams.push_back(team);
    TeamAtStart fresh;
    for (const RobotAtStart& robot : job.starts[index % count].robots)
      fresh.robots.push_back({.number = robot.number});
    job.starts.push_back(std::move(fresh));
  }
  return job;
}

Job ResolveRequest(std::shared_ptr<const Network> network, const Request& request,
                   std::vector<Fault>& faults, NetworkOrigin origin) {
  return Resolver(std::move(network), request, faults).Resolve(origin);
}

std::vector<TeamFigures> FiguresOfTeams(std::shared_ptr<const Network> network,
                                        const Request& request) {
  std::vector<Fault> faults;
  const Job job = Resolver(std::move(network), request, faults).ResolveFleet();
  std::vector<TeamFigures> figures;
  figures.reserve(job.teams.size());
  for (const TeamSpec& team : job.teams) {
    figures.push_back({team.battery.limited() ? ToMetres(team.battery.count()) : kNoLimit,
                       team.travel_speed_mps / job.costs.cover_time, team.travel_speed_mps,
                       team.transport_speed_mps});
  }
  return figures;
}

}  // namespace linecover
