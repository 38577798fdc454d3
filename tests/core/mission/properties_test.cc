// Random networks under random mixes of every option. The planner validates each plan itself, so
// what is checked here is that it never fails, and what that validation cannot know.

#include <gtest/gtest.h>

#include <gmock/gmock.h>
#include <cmath>
#include <cstdlib>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/model/calendar.h"
#include "core/model/job.h"
#include "tests/support/networks.h"
#include "tests/support/oracles.h"
#include "tests/support/reports.h"

namespace linecover {
namespace {

struct Case {
  std::vector<Street> streets;
  SharedNetwork network;
  Request request;
};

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

// With `plain`, every cost is a length and all teams are alike.
Case DrawCase(bool plain, Random& random, bool ranked = false) {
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

// With drop and collect, a shift or priorities, and often with several.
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

// Drones among hills and zones, often with roads of their own; or any robots within a radius.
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

// Kerbs, passes, limits and breaks, most often for vehicles of their own, with windows and
// stations.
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

// Whether a situation may leave no robot in action.
bool MayLoseAll(const Plan& plan, const Situation& situation) {
  int robots = 0;
  for (const Itinerary& team : std::span(plan.teams).first(plan.team_count())) {
    robots += team.start
                  ? static_cast<int>(std::ssize(team.start->robots) -
                                     std::ranges::count(team.start->robots, RobotStatus::kLost,
                                                        &RobotStart::status))
                  : team.robot_count;
  }
  return robots <= situation.teams[0].lost_robot_count + (situation.robots[0].lost_s ? 1 : 0);
}

void CheckQuietReplan(const Plan& last, Random& random) {
  Situation quiet;
  quiet.elapsed_s = random.Unit() * last.metrics.mission_time_s;
  const absl::StatusOr<Plan> same = ReplanMission(last, quiet, Quick(2'000).options);
  ASSERT_TRUE(same.ok()) << same.status();
  if (const std::optional<Calendar> clock = Calendar::Of(last)) {
    EXPECT_EQ(same->request.fleet.start_time, clock->StartTimeAfter(quiet.elapsed_s));
  }
  std::vector<Fault> none;
  const bool routed = ResolveRequest(last.network, last.request, none, NetworkOrigin::kPlan).routed;
  // The paper's methods ignore windows, and a re-plan of theirs obeys them.
  if (routed != ResolveRequest(last.network, same->request, none, NetworkOrigin::kPlan).routed)
    return;
  if (routed) {
    EXPECT_LE(same->metrics.skipped_length, last.metrics.skipped_length);
  } else {
    EXPECT_LE(same->skipped.size(), last.skipped.size());
  }
  if (same->skipped.size() == last.skipped.size() && !routed) {
    EXPECT_LE(quiet.elapsed_s + same->metrics.mission_time_s,
              last.metrics.mission_time_s * (1 + 1e-9) + 1e-6);
  }
  // What is newly done is what the last plan covers.
  std::set<EdgeId> covered;
  for (const Pass& pass : last.done) covered.insert(pass.edge);
  for (const Region& region : last.regions)
    covered.insert(region.edges.begin(), region.edges.end());
  for (const Pass& pass : same->done) EXPECT_TRUE(covered.contains(pass.edge));
}

void CheckReplans(const Case& made, Plan last, Random& random) {
  for (int round = 1; round <= 3; ++round) {
    SCOPED_TRACE(absl::StrCat("re-plan ", round));
    CheckQuietReplan(last, random);
    const Situation situation = DrawSituation(made, last, random);
    absl::StatusOr<Plan> next =
        ReplanMission(last, situation, Quick(random.Chance(0.2) ? 0 : 20'000).options);
    if (absl::IsInvalidArgument(next.status()) && MayLoseAll(last, situation)) {
      EXPECT_THAT(std::string(next.status().message()),
                  testing::HasSubstr("no team has a coverage robot"));
      continue;
    }
    ASSERT_TRUE(next.ok()) << next.status();
    EXPECT_THAT(NeedlessSkips(*next), testing::IsEmpty());
    last = *std::move(next);
  }
}

// Its own steps score as it does, and can be kept, also by another fleet.
void CheckOwnSteps(const Case& made, const Plan& plan, Random& random) {
  const GivenRoutes routes = TableOf(plan);
  if (plan.metrics.cover_distance == 0) return;
  const absl::StatusOr<Plan> scored = ScoreRoutes(made.network, made.request, routes);
  ASSERT_TRUE(scored.ok()) << scored.status();
  // Where turns take time, a row need not tell which way round a loop goes.
  const Fleet& fleet = made.request.fleet;
  const bool vague = fleet.u_turn_s + fleet.left_turn_s > 0 &&
                     std::ranges::any_of(routes.steps, [](const GivenStep& row) {
                       return !row.edge_id.empty() && row.from_vertex_id == row.to_vertex_id;
                     });
  for (const Violation& violation : scored->violations) {
    if (vague && violation.rule == "speed") continue;
    // What routes leave out for their range or their shift is known only after a search.
    EXPECT_TRUE(violation.rule == "uncovered" && plan.metrics.skipped_length > 0)
        << violation.description;
  }
  EXPECT_NEAR(scored->metrics.mission_time_s, plan.metrics.mission_time_s, 0.01);
  EXPECT_EQ(scored->metrics.total_distance, plan.metrics.total_distance);
  EXPECT_EQ(scored->metrics.skipped_length, plan.metrics.skipped_length);

  Request request = made.request;
  request.options.method = Method::kRefined;
  request.options.region_count.reset();
  request.scope.keep = routes;
  if (random.Chance(0.3)) request.options.territory = 1;
  if (random.Chance(0.5)) request.scope.closed.edge_ids.push_back(random.Pick(made.streets).name);
  if (random.Chance(0.3)) request.fleet.robot_count = random.Between(1, 4);
  if (random.Chance(0.3)) request.scope.cover.reset();
  const absl::StatusOr<Plan> kept = PlanMission(made.network, request);
  if (IsFairRefusal(made.network, request, kept.status())) return;
  ASSERT_TRUE(kept.ok()) << kept.status();
  EXPECT_THAT(NeedlessSkips(*kept), testing::IsEmpty());
}

// Whatever the tracks show, they give a valid re-plan, an audit and a score.
void CheckTracks(const Case& made, const Plan& plan, Random& random) {
  Situation situation;
  situation.elapsed_s = random.Unit() * plan.metrics.mission_time_s;
  situation.only_reported = true;
  situation.timed_tracks = TracksOf(
      plan, {situation.elapsed_s, 1 + plan.metrics.mission_time_s / 30, 3, 0.5 + random.Unit()},
      random);
  const absl::StatusOr<Plan> rest = ReplanMission(plan, situation, Quick(2'000).options);
  ASSERT_TRUE(rest.ok()) << rest.status();
  if (situation.timed_tracks.empty()) return;
  const absl::StatusOr<Audit> audit = AuditPlan(plan, situation.timed_tracks);
  ASSERT_TRUE(audit.ok()) << audit.status();
  Length planned = 0;
  for (const ServiceRecord& record : audit->records)
    planned += record.planned.team > 0 ? plan.network->edge(record.edge).length : 0;
  EXPECT_EQ(planned, plan.metrics.cover_distance);
  const absl::StatusOr<Plan> scored =
      ScoreRoutes(made.network, made.request, {{}, situation.timed_tracks});
  EXPECT_TRUE(scored.ok()) << scored.status();
}

enum class Mix { kPlain, kWorking, kFlights, kCity };

void CheckPlansAndReplans(Mix mix, int first, int count) {
  double against_paper = 0;
  for (int seed = first; seed < first + count; ++seed) {
    SCOPED_TRACE(absl::StrCat("seed ", seed));
    Random random(seed);
    Case made = mix == Mix::kFlights   ? DrawFlightCase(random)
                : mix == Mix::kCity    ? DrawCityCase(random)
                : mix == Mix::kWorking ? DrawWorkingCase(random)
                                       : DrawCase(false, random);
    const absl::StatusOr<Plan> plan = PlanMission(made.network, made.request);
    if (IsFairRefusal(made.network, made.request, plan.status())) continue;
    EXPECT_TRUE(plan.ok()) << plan.status();
    if (!plan.ok()) continue;
    EXPECT_THAT(NeedlessSkips(*plan), testing::IsEmpty());
    Random other(seed);
    if (seed % 2 == 0) CheckOwnSteps(made, *plan, other);
    if (seed % 4 == 1) CheckTracks(made, *plan, other);

    if (mix == Mix::kPlain && made.request.options.method == Method::kRefined &&
        !made.request.options.objective) {
      made.request.options.method = Method::kBgpBup;
      if (const absl::StatusOr<Plan> paper = PlanMission(made.network, made.request); paper.ok()) {
        against_paper +=
            std::log((plan->metrics.mission_time_s + 1) / (paper->metrics.mission_time_s + 1));
        EXPECT_EQ(Skipped(*plan), Skipped(*paper));
      }
    }

    Request strict = plan->request;
    strict.scope.done_tracks = made.request.scope.done_tracks;
    strict.options.max_skipped_fraction = 0;
    // What routes leave out is known only after the search.
    if (mix != Mix::kCity) {
      EXPECT_EQ(ReviewRequest(made.network, strict)->faults.empty(),
                plan->metrics.skipped_length == 0);
    }
    CheckReplans(made, *plan, random);
  }
  EXPECT_LE(against_paper, 0);
}

TEST(Properties, EveryMixOfOptionsGivesAValidPlanAndAValidReplan) {
  CheckPlansAndReplans(Mix::kPlain, FirstPropertyCase(), PropertyCases());
}

TEST(Properties, SoDoesEveryMixWithDropsDaysAndPriorities) {
  CheckPlansAndReplans(Mix::kWorking, FirstPropertyCase(), PropertyCases());
}

TEST(Properties, AndEveryMixWithTerrainZonesRoadsAndARadius) {
  CheckPlansAndReplans(Mix::kFlights, FirstPropertyCase(), PropertyCases() / 2);
}

TEST(Properties, AndEveryMixWithTheRulesOfACity) {
  CheckPlansAndReplans(Mix::kCity, FirstPropertyCase(), PropertyCases());
}

TEST(RareMixes, TheDefaultBaseGoesToAFixedDepotThatNoOtherTeamReaches) {
  CheckPlansAndReplans(Mix::kPlain, 1879, 1);
}

TEST(RareMixes, TheBoundHoldsForARobotThatChargesFromPartOfAMillimetre) {
  CheckPlansAndReplans(Mix::kPlain, 10972, 1);
}

TEST(RareMixes, AnEdgeFitsTheShiftFromADepotThatIsBestForNeitherWayAlone) {
  CheckPlansAndReplans(Mix::kWorking, 1436, 1);
}

using Table = std::vector<std::vector<double>>;

Table AllPairs(const Network& network, bool transport) {
  const int count = network.vertex_count();
  Table metres(count, std::vector<double>(count, INFINITY));
  for (int i = 0; i < count; ++i) metres[i][i] = 0;
  for (const Edge& edge : network.edges()) {
    const Access access = transport     ? edge.transport
                          : edge.oneway ? Access::kForward
                                        : Access::kBoth;
    double& forward = metres[edge.source][edge.target];
    double& backward = metres[edge.target][edge.source];
    if (Allows(access, false)) forward = std::min(forward, ToMetres(edge.length));
    if (Allows(access, true)) backward = std::min(backward, ToMetres(edge.length));
  }
  for (int k = 0; k < count; ++k) {
    for (auto& row : metres) {
      for (int j = 0; j < count; ++j) row[j] = std::min(row[j], row[k] + metres[k][j]);
    }
  }
  return metres;
}

TEST(Properties, SkipsExactlyTheEdgesThatNoDepotBringsWithinRange) {
  for (int seed = 0; seed < PropertyCases() / 2; ++seed) {
    Random random(seed);
    Case made = DrawCase(true, random);
    made.request.options.work_budget = 0;
    const absl::StatusOr<Plan> plan = PlanMission(made.network, made.request);
    if (IsFairRefusal(made.network, made.request, plan.status())) continue;
    ASSERT_TRUE(plan.ok()) << seed << ": " << plan.status();
    const Network& network = *made.network;
    const Table travel = AllPairs(network, false);
    const Table drive = AllPairs(network, true);
    const VertexId base = plan->teams[0].base;
    const Depots& depots = made.request.depots;
    const std::vector<Place>& listed = depots.fixed.empty() ? depots.candidates : depots.fixed;
    const double range_m = std::min(made.request.fleet.range_m.value_or(0), 1e9);
    std::vector<bool> skipped(network.edge_count());
    for (const SkippedEdge& each : plan->skipped) skipped[each.edge] = true;
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
      const Edge& edge = network.edge(id);
      bool coverable = false;
      for (VertexId depot = 0; depot < network.vertex_count(); ++depot) {
        const bool permitted = listed.empty() || std::count(listed.begin(), listed.end(),
                                                            Place(network.vertex_name(depot))) > 0;
        if (!permitted || std::isinf(drive[base][depot] + drive[depot][base])) continue;
        const bool forward =
            travel[depot][edge.source] + ToMetres(edge.length) + travel[edge.target][depot] <=
            range_m;
        const bool backward =
            travel[depot][edge.target] + ToMetres(edge.length) + travel[edge.source][depot] <=
            range_m;
        coverable |= edge.oneway                          ? forward
                     : made.request.scope.both_directions ? forward && backward
                                                          : forward || backward;
      }
      EXPECT_EQ(skipped[id], edge.required && !coverable) << seed << ": " << network.edge_name(id);
    }
  }
}

}  // namespace
}  // namespace linecover
