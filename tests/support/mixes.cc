#include "tests/support/mixes.h"

#include <array>
#include <cmath>
#include <string>

namespace linecover {
namespace {

std::string AnyVertex(const Case& made, Random& random) {
  return std::to_string(random.Pick(made.streets).from);
}

void DrawNetwork(bool plain_costs, bool ranked, Random& random, Case& made) {
  const int count = random.Between(2, 40);
  made.streets = RandomStreets(count, random.Below(40), random);
  std::vector<Point> positions(count);
  for (Point& point : positions) point = {300 * random.Unit(), 300 * random.Unit()};
  const auto share = [&] { return random.Chance(0.5) ? 0 : 0.6 * random.Unit(); };
  const std::array shares = {share(), share(), share(), plain_costs ? 0 : share(), share() / 4};
  const auto factor = [&] { return static_cast<float>(0.3 + 2 * random.Unit()); };
  for (Street& street : made.streets) {
    street.oneway = random.Chance(shares[0]);
    street.required = !random.Chance(shares[1]);
    if (random.Chance(shares[2])) street.transport = static_cast<Access>(random.Below(4));
    if (random.Chance(shares[3]))
      street.effort[random.Below(2)] = {factor(), factor(), factor(), factor()};
    if (random.Chance(shares[4])) street.to = street.from;
    street.demand = random.Below(10);
    if (ranked) street.priority = random.Below(4);
    if (random.Chance(0.3)) street.shape = {random.Pick(positions), random.Pick(positions)};
  }
  const bool ruled = !plain_costs && random.Chance(0.4);
  made.network = MakeNetwork(made.streets, positions,
                             ruled ? RandomRules(made.streets, 12, 4, random) : RoadRules());
}

void DrawCosts(Random& random, Case& made) {
  Fleet& fleet = made.request.fleet;
  if (random.Chance(0.3)) fleet.travel_speed_mps = 0.5 + 5 * random.Unit();
  if (random.Chance(0.3)) fleet.cover_energy_ratio = 0.3 + 2 * random.Unit();
  if (random.Chance(0.2)) fleet.reserve_fraction = 0.3 * random.Unit();
  if (random.Chance(0.2)) fleet.travel = Travel::kStraight;
  if (random.Chance(0.2)) fleet.transport_travel = Travel::kStraight;
  if (random.Chance(0.3) && fleet.travel != Travel::kStraight) fleet.u_turn_s = random.Below(300);
  if (random.Chance(0.15) && fleet.travel != Travel::kStraight) {
    fleet.left_turn_s = random.Below(100);
    fleet.right_turn_s = random.Below(30);
    fleet.traffic_side = static_cast<TrafficSide>(random.Below(2));
  }
  if (random.Chance(0.25)) fleet.u_turn_rule = static_cast<UTurnRule>(random.Between(1, 2));
  fleet.ignore_turn_restrictions = random.Chance(0.1);
  if (random.Chance(0.1))
    made.request.scope.done_tracks = {made.network->Line(random.Below(made.streets.size()))};
  if (random.Chance(0.3)) fleet.payload = random.Between(5, 60);
  fleet.ignore_oneway = random.Chance(0.1);
  if (random.Chance(0.3))
    made.request.scope.closed.edge_ids = {random.Pick(made.streets).name,
                                          random.Pick(made.streets).name};
  if (random.Chance(0.15))
    made.request.scope.cover = {{random.Pick(made.streets).name, made.streets[0].name}, {}, {}};
  const bool mixed = made.request.options.method == Method::kRefined && random.Chance(0.5);
  fleet.teams.resize(random.Between(0, fleet.team_count.value_or(0)));
  for (Team& team : fleet.teams) {
    if (random.Chance(0.5)) team.base = AnyVertex(made, random);
    if (random.Chance(0.3)) team.returns = false;
    team.transport_speed_mps = random.Between(1, 20);
    if (!mixed) continue;
    team.robot_count = random.Between(1, 4);
    team.range_m = random.Between(200, 4000);
    team.speed_mps = random.Between(1, 4);
    if (random.Chance(0.3)) team.charge_time_s = random.Below(3000);
  }
  if (!mixed && random.Chance(0.25)) fleet.wind = {0.45 * random.Unit(), 360 * random.Unit()};
}

}  // namespace

Case DrawCase(bool plain, Random& random, bool ranked) {
  Case made;
  DrawNetwork(plain, ranked, random, made);
  Request& request = made.request = Quick(random.Chance(0.2)   ? 0
                                          : random.Chance(0.1) ? 400'000
                                                               : 20'000);
  request.options.seed = random.Next();
  if (random.Chance(0.3)) request.options.method = static_cast<Method>(random.Between(1, 5));
  if (random.Chance(0.2) && request.options.method == Method::kRefined)
    request.options.objective = Objective::kTotalDistance;
  request.fleet.team_count = random.Between(1, 3);
  request.fleet.robot_count = random.Between(1, 4);
  request.fleet.range_m = random.Chance(0.2) ? INFINITY : random.Between(200, 4000);
  if (random.Chance(0.3)) request.fleet.recharge_s = random.Below(500);
  if (random.Chance(0.3)) request.fleet.charge_time_s = random.Below(3000);
  if (random.Chance(0.3)) request.fleet.setup_s = random.Below(200);
  if (plain || random.Chance(0.5)) request.fleet.base = AnyVertex(made, random);
  request.scope.both_directions = random.Chance(0.2);
  if (random.Chance(0.4)) {
    std::vector<Place>& depots =
        random.Chance(0.5) ? request.depots.fixed : request.depots.candidates;
    for (int i = random.Between(1, 4); i > 0; --i) depots.emplace_back(AnyVertex(made, random));
  }
  if (random.Chance(0.15)) request.options.region_count = random.Between(4, 9);
  if (!plain) DrawCosts(random, made);
  if (request.options.seed % 2 == 0)
    request.fleet.start_time = "2027-03-28T01:45[Europe/Copenhagen]";
  return made;
}

Case DrawWorkingCase(Random& random) {
  const int kinds = random.Between(1, 7);
  Case made = DrawCase(false, random, (kinds & 4) != 0);
  Fleet& fleet = made.request.fleet;
  made.request.options.method = Method::kRefined;

  fleet.drop_and_collect = (kinds & 1) != 0;
  if (fleet.drop_and_collect && random.Chance(0.5)) fleet.max_wait_s = 100 * random.Below(3);
  if ((kinds & 2) != 0) {
    fleet.shift_s = random.Between(200, 3000);
    for (Team& team : fleet.teams) team.returns.reset();
  }
  for (int priority = 1; (kinds & 4) != 0 && priority <= 3; ++priority) {
    if (random.Chance(0.25)) made.request.scope.due.push_back({priority, 6000 * random.Unit()});
  }
  return made;
}

Case DrawFlightCase(Random& random) {
  Case made = random.Chance(0.5) ? DrawWorkingCase(random) : DrawCase(false, random);
  made.request.options.method = Method::kRefined;
  Fleet& fleet = made.request.fleet;
  const bool flies = random.Chance(0.8);
  if (!flies || random.Chance(0.4)) fleet.max_radius_m = random.Between(100, 400);
  if (!flies) return made;
  fleet.travel = Travel::kStraight;
  fleet.u_turn_s = fleet.left_turn_s = fleet.right_turn_s = 0;
  for (Team& team : fleet.teams) team.speed_mps.reset();
  std::vector<Point> positions(41);
  for (Point& point : positions) point = {300 * random.Unit(), 300 * random.Unit()};
  const bool roads = random.Chance(0.5);
  if (roads) fleet.transport_travel = Travel::kOnNetwork;
  for (Street& street : made.streets) {
    if (roads && &street != made.streets.data() && random.Chance(0.6))
      street.kind = random.Chance(0.1) ? EdgeKind::kRoadWithoutStops : EdgeKind::kRoad;
  }
  made.network = MakeNetwork(made.streets, positions);
  if (random.Chance(0.7)) {
    const double height_m = 150 * random.Unit();
    const Point wave = {random.Unit() / 20, random.Unit() / 20};
    made.network = OnTerrain(made.network, [&](Point at) {
      return height_m * std::sin(at.x * wave.x) * std::cos(at.y * wave.y);
    });
  }
  if (random.Chance(0.4))
    fleet.clearance = Clearance{1.0 * random.Below(30), 1.0 * random.Between(35, 100)};
  if (random.Chance(0.3)) fleet.climb_speed_mps = 0.5 + 4 * random.Unit();
  if (random.Chance(0.2)) {
    fleet.endurance_s = random.Between(200, 3000);
    fleet.range_m = fleet.cover_energy_ratio = std::nullopt;
  }
  for (int left = random.Below(4); left > 0; --left) {
    const Point middle = {300 * random.Unit(), 300 * random.Unit()};
    Polyline ring;
    for (double angle = random.Unit(); angle < 6.2; angle += 0.3 + 1.5 * random.Unit()) {
      const double radius_m = 5 + 50 * random.Unit();
      ring.push_back(
          {middle.x + radius_m * std::cos(angle), middle.y + radius_m * std::sin(angle)});
    }
    if (random.Chance(0.2)) {
      made.request.scope.closed.polygons.push_back({ring});
    } else {
      made.request.scope.no_fly.push_back({{ring}});
    }
  }
  return made;
}

Case DrawCityCase(Random& random) {
  const bool alone = random.Chance(0.65);
  Case made = random.Chance(0.6) ? DrawWorkingCase(random) : DrawCase(false, random);
  Request& request = made.request;
  Fleet& fleet = request.fleet;
  const bool timed = random.Chance(alone ? 0.6 : 0.3);
  const std::vector<std::string> windows = {"", "01:50-02:10", "Su 03:00-04:00; Mo 02:00-02:20",
                                            "00:00-03:30", "Mo-Fr 01:00-03:00"};
  for (Street& street : made.streets) {
    EdgeRules& rules = street.rules;
    if (random.Chance(0.2))
      rules.speed_limit_mps = {0.5 + 4 * random.Unit(), 2.0 * random.Below(3)};
    if (random.Chance(0.1)) rules.limits.height_m = random.Between(2, 5);
    if (random.Chance(0.5)) rules.kerbs = static_cast<Kerb>(random.Below(4));
    if (random.Chance(0.1)) rules.passes = random.Between(2, 3);
    if (timed) rules.windows[random.Below(3)] = random.Pick(windows);
    if (random.Chance(0.1) || &street == made.streets.data()) street.road_class = "lane";
  }
  std::vector<Point> positions(41);
  for (Point& point : positions) point = {300 * random.Unit(), 300 * random.Unit()};
  made.network =
      MakeNetwork(made.streets, positions,
                  random.Chance(0.3) ? RandomRules(made.streets, 12, 4, random) : RoadRules());
  if (timed) fleet.start_time = "2027-03-28T01:45[Europe/Copenhagen]";
  if (timed && fleet.shift_s && random.Chance(0.3)) fleet.work_days = "mon-fri";
  if (random.Chance(0.2)) fleet.avoid_classes = {"lane"};
  if (random.Chance(0.2)) request.scope.demand_per_km = 20;
  const bool refined = request.options.method == Method::kRefined;
  if (refined && random.Chance(0.15)) request.options.objective = Objective::kTotalTime;
  if (refined && (alone || !timed) && random.Chance(0.5)) {
    const double earliest_s = random.Below(600);
    fleet.daily_break =
        Break{1.0 * random.Between(1, 200), earliest_s, earliest_s + random.Below(600)};
  }
  if (alone || (timed && random.Chance(0.7))) {
    request.options.method = Method::kRefined;
    request.options.region_count.reset();
    request.depots = {};
    fleet.travel = fleet.transport_travel = Travel::kOnNetwork;
    fleet.drop_and_collect = false;
    fleet.max_wait_s.reset();
    fleet.charge_time_s = 0;
    for (Team& team : fleet.teams) team.charge_time_s.reset();
  }
  if (fleet.travel == Travel::kOnNetwork && random.Chance(0.3)) fleet.size.height_m = 3.5;
  fleet.no_carrier = alone;
  if (!alone) {
    if (random.Chance(0.2)) fleet.transport_size.height_m = 4.5;
    if (random.Chance(0.2)) fleet.no_stop_classes = {"lane"};
    return made;
  }
  fleet.setup_s = 0;
  for (int left = random.Chance(0.5) ? random.Between(1, 6) : 0; left > 0; --left)
    fleet.stations.emplace_back(AnyVertex(made, random));
  fleet.refill_last = random.Chance(0.25);
  for (Team& team : fleet.teams) {
    if (random.Chance(0.2)) team.payload = random.Between(5, 60);
  }
  return made;
}

Situation DrawSituation(const Case& made, const Plan& plan, Random& random) {
  Situation situation;
  situation.elapsed_s = random.Unit() * plan.metrics.mission_time_s;
  if (random.Chance(0.7)) situation.closed.edge_ids = {random.Pick(made.streets).name};
  if (random.Chance(0.2)) situation.done = {{random.Pick(made.streets).name, "", "", true}};
  if (random.Chance(0.1))
    situation.done_tracks = {made.network->Line(random.Below(made.streets.size()))};
  situation.teams = {{1, {}, std::min(plan.teams[0].robot_count, random.Chance(0.3) ? 1 : 0)}};
  if (random.Chance(0.2) && !made.request.fleet.no_carrier)
    situation.teams[0].position = AnyVertex(made, random);
  RobotState& robot =
      situation.robots.emplace_back(RobotState{random.Between(1, plan.team_count()), 1});
  if (random.Chance(0.2)) {
    robot.lost_s = random.Unit() * situation.elapsed_s;
  } else if (random.Chance(0.3)) {
    robot.position = AnyVertex(made, random);
  } else {
    robot.aboard = random.Chance(0.3);
  }
  if (random.Chance(0.3)) robot.charge = random.Unit();
  return situation;
}

}  // namespace linecover
