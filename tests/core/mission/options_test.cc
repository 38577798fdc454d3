#include <gtest/gtest.h>

#include <cmath>

#include "tests/support/networks.h"

namespace linecover {
namespace {

using Lengths = std::vector<double>;
using Texts = std::vector<std::string>;

std::vector<Street> TriangleAnd(const std::vector<Street>& more) {
  std::vector<Street> streets = {{"a", 1, 2, 100}, {"b", 2, 3, 100}, {"c", 3, 1, 100}};
  streets.insert(streets.end(), more.begin(), more.end());
  return streets;
}

Request FromDepotOne() {
  Request request = OneRobot();
  request.depots.fixed = {"1"};
  return request;
}

TEST(HardCases, HoldForEveryMethod) {
  for (int method = 0; method <= static_cast<int>(Method::kKmedoidsBup); ++method) {
    Request request = OneRobot();
    request.options.method = static_cast<Method>(method);
    const Plan odd =
        MustPlan(MakeNetwork({{"a", 1, 2, 100}, {"b", 1, 2, 150}, {"c", 2, 2, 40}, {"d", 2, 3, 0}}),
                 request);
    EXPECT_EQ(odd.metrics.cover_distance, 290'000);
    if (method <= 1) {
      EXPECT_EQ(TourLengths(odd), Lengths{290});
    }
    const Plan island = MustPlan(MakeNetwork(TriangleAnd({{"far", 8, 9, 50}})), request);
    EXPECT_EQ(TourLengths(island), Lengths{300});
    EXPECT_EQ(Skipped(island), Texts{"far: no road leads to it"});
    const Plan trap = MustPlan(MakeNetwork(TriangleAnd({{"trap", 3, 4, 80, true, true}})), request);
    EXPECT_EQ(TourLengths(trap), Lengths{300});
    EXPECT_EQ(Skipped(trap), Texts{"trap: nothing leads back from it"});
    request.fleet.range_m = 1000;
    EXPECT_EQ(Skipped(MustPlan(MakeNetwork(TriangleAnd({{"long", 3, 4, 900}})), request)),
              Texts{"long: no depot brings it within range"});
    request.fleet.robot_count = 5;
    EXPECT_EQ(TourLengths(MustPlan(MakeNetwork({{"a", 1, 2, 100}}), request)), Lengths{200});
  }
}

TEST(HardCases, ACorridorGetsAsManyRegionsAsItsRangeNeeds) {
  std::vector<Street> corridor(100);
  for (int i = 0; i < 100; ++i) corridor[i] = {std::to_string(i), i, i + 1, 1000};
  for (const Method method : {Method::kRefined, Method::kBgpBup}) {
    Request request = Quick();
    request.options.method = method;
    const Plan plan = MustPlan(MakeNetwork(corridor), request);
    EXPECT_EQ(plan.metrics.cover_distance, 100'000'000);
    EXPECT_GE(plan.regions.size(), 5);  // A depot reaches 12 whole edges each way.
  }
}

TEST(HardCases, ALongSpurNeitherPadsNorGathersTheShortTours) {
  Request request = FromDepotOne();
  request.fleet.robot_count = 4;
  const Plan plan = MustPlan(
      MakeNetwork({{"spur", 1, 0, 600}, {"a", 1, 2, 100}, {"b", 1, 3, 100}, {"c", 1, 4, 100}}),
      request);
  EXPECT_EQ(TourLengths(plan), (Lengths{1200, 200, 200, 200}));
  EXPECT_DOUBLE_EQ(plan.metrics.utilisation, 1800.0 / 4 / 1200);
  EXPECT_EQ(plan.metrics.lower_bound_s, 600);
}

TEST(HardCases, RequiredGroupsAreJoinedByTheShorterWay) {
  const Plan plan = MustPlan(MakeNetwork({{"a", 1, 2, 100},
                                          {"bridge", 2, 3, 300, false},
                                          {"b", 3, 4, 100},
                                          {"bypass", 2, 3, 500, false}}),
                             FromDepotOne());
  EXPECT_EQ(TourLengths(plan), Lengths{1000});
  EXPECT_EQ(CountSteps(plan, "bridge", Action::kTravel), 2);
}

TEST(HardCases, AChainIsCoveredAsFarAsTheRangeGoes) {
  std::vector<Street> chain(400);
  for (int i = 0; i < 400; ++i) chain[i] = {std::to_string(i), i + 1, i + 2, 1};
  Request request = FromDepotOne();
  request.fleet.range_m = 506;
  EXPECT_EQ(MustPlan(MakeNetwork(chain), request).metrics.cover_distance, 253'000);
}

TEST(OneWays, AreObeyedUnlessIgnored) {
  const SharedNetwork ring = MakeNetwork({{"a", 1, 2, 100, true, true},
                                          {"b", 2, 3, 100, true, true},
                                          {"c", 3, 1, 400, true, true},
                                          {"d", 1, 3, 50, true, true}});
  Request request = OneRobot();
  EXPECT_EQ(TourLengths(MustPlan(ring, request)), Lengths{1050});  // a b c, d c.
  request.fleet.ignore_oneway = true;
  EXPECT_EQ(TourLengths(MustPlan(ring, request)), Lengths{700});  // All once, and d again.
}

TEST(Transport, KeepsToItsOwnEdges) {
  // The transport robot may not take the path, so the far edge is 2 × 1,100 m from any depot.
  const SharedNetwork network = MakeNetwork({{"road", 1, 2, 600, false},
                                             {"path", 2, 3, 1000, false, false, 0, Access::kClosed},
                                             {"far", 3, 4, 100}});
  Request request = OneRobot();
  const Plan plan = MustPlan(network, request);
  EXPECT_EQ(plan.metrics.mission_time_s, 1200.0 / 12 + 2200.0 / 2);
  EXPECT_EQ(plan.metrics.lower_bound_s, plan.metrics.mission_time_s);
  request.depots.fixed = {"3"};
  EXPECT_EQ(FaultFields(PlanMission(network, request).status()), Texts{"depots.fixed[0]"});
}

TEST(Passes, BothDirectionsAndUTurns) {
  Request request = FromDepotOne();
  request.scope.both_directions = true;
  request.fleet.u_turn_s = 30;
  request.fleet.recharge_s = 60;  // Or a second tour would spare the turn.
  const Plan plan = MustPlan(MakeNetwork(TriangleAnd({})), request);
  EXPECT_EQ(CountSteps(plan, "b", Action::kCover), 2);
  EXPECT_EQ(plan.metrics.total_distance, 600'000);
  // Once each way round, with one turn between.
  EXPECT_EQ(plan.metrics.mission_time_s, 300 + 30);

  // At the end of `a`, turning costs 30 s or 90 s, and going round the loop 60 s.
  const SharedNetwork lollipop = MakeNetwork({{"a", 1, 2, 100}, {"loop", 2, 2, 120, false}});
  request.scope.both_directions = false;
  EXPECT_EQ(MustPlan(lollipop, request).metrics.mission_time_s, 100 + 30);
  request.fleet.u_turn_s = 90;
  EXPECT_EQ(MustPlan(lollipop, request).metrics.mission_time_s, 100 + 60);
}

TEST(Scope, ChoosesByIdClassAndPolygonAndCloses) {
  std::vector<Street> streets = TriangleAnd({{"d", 3, 0, 100}});
  streets[1].road_class = "primary";
  const SharedNetwork network = MakeNetwork(streets, {{0, 200}, {0, 0}, {100, 0}, {0, 100}});
  Request request = FromDepotOne();
  request.scope.cover = {{}, {"primary"}, {{{{-5, 120}, {5, 120}, {5, 180}, {-5, 180}}}}};
  EXPECT_EQ(MustPlan(network, request).regions[0].edges, (std::vector<EdgeId>{1, 3}));
  request.scope.cover = {{"b", "c"}, {}, {}};
  request.scope.closed.edge_ids = {"c"};
  const Plan plan = MustPlan(network, request);
  EXPECT_EQ(TourLengths(plan), Lengths{400});
  EXPECT_EQ(Skipped(plan), Texts{"c: it is closed"});
}

TEST(Costs, DifferByActionAndDirection) {
  // Covering 1 → 2 is three times as slow as the other way, so the robot travels out at 4 m/s, in
  // 25 s, and covers on the way back at 2 m/s, in 50 s. That takes 100 + 2 × 1.5 × 100 m of range.
  std::vector<Street> hill = {{"a", 1, 2, 100}};
  hill[0].effort = {Effort{.cover_time = 3, .cover_energy = 3}, Effort{.cover_energy = 1.5}};
  Request request = FromDepotOne();
  request.fleet.travel_speed_mps = 4;
  request.fleet.cover_energy_ratio = 2;
  request.fleet.setup_s = 7;
  request.fleet.range_m = 500;
  request.fleet.reserve_fraction = 0.2;
  const Plan plan = MustPlan(MakeNetwork(hill), request);
  EXPECT_EQ(plan.metrics.mission_time_s, 7 + 25 + 50);
  EXPECT_EQ(plan.regions[0].tours[0].energy, 400'000);
  request.fleet.reserve_fraction = 0.21;
  EXPECT_EQ(MustPlan(MakeNetwork(hill), request).skipped.size(), 1);
}

TEST(Costs, PayloadSplitsToursAndRechargesLieBetweenThem) {
  Request request = FromDepotOne();
  request.fleet.payload = 5;
  request.fleet.recharge_s = 60;
  const Plan plan = MustPlan(MakeNetwork({{"a", 1, 2, 100, true, false, 3},
                                          {"b", 1, 3, 100, true, false, 3},
                                          {"heavy", 1, 4, 100, true, false, 6}}),
                             request);
  ASSERT_EQ(plan.metrics.mission_time_s, 100 + 60 + 100);
  EXPECT_EQ(plan.regions[0].tours[1].start_s, 160);
  EXPECT_EQ(Skipped(plan), Texts{"heavy: its demand alone exceeds the payload"});
}

TEST(Objective, TotalDistanceGivesUpBalance) {
  Request request = FromDepotOne();
  request.fleet.robot_count = 2;
  const SharedNetwork fork =
      MakeNetwork({{"stem", 1, 2, 50}, {"left", 2, 3, 100}, {"right", 2, 4, 100}});
  EXPECT_EQ(TourLengths(MustPlan(fork, request)), (Lengths{300, 300}));
  request.options.objective = Objective::kTotalDistance;
  EXPECT_EQ(TourLengths(MustPlan(fork, request)), Lengths{500});
}

TEST(Objective, AUTurnCostsTimeAndNoDistance) {
  Request request = FromDepotOne();
  request.fleet.u_turn_s = 90;
  request.options.objective = Objective::kTotalDistance;
  const Plan plan =
      MustPlan(MakeNetwork({{"spur", 1, 2, 100}, {"loop", 2, 2, 120, false}}), request);
  EXPECT_EQ(TourLengths(plan), Lengths{200});
  EXPECT_EQ(plan.metrics.mission_time_s, 100 + 90);
}

TEST(Fleets, ATeamThatNeedNotReturnMayLeaveByAOneWayRoad) {
  // It covers `here` first, for there is no way back to it.
  const SharedNetwork network =
      MakeNetwork({{"here", 1, 2, 50}, {"out", 1, 3, 12, false, true}, {"road", 3, 4, 100}});
  for (const Method method : {Method::kRefined, Method::kBgpBup, Method::kBgpMem}) {
    Request request = OneRobot();
    request.options.method = method;
    EXPECT_EQ(MustPlan(network, request).skipped.size(), 1);
    request.fleet.returns = false;
    const Plan plan = MustPlan(network, request);
    EXPECT_EQ(plan.metrics.cover_distance, 150'000);
    if (method == Method::kRefined) {
      EXPECT_DOUBLE_EQ(plan.metrics.mission_time_s, 50 + 1 + 100);
    }
  }
}

TEST(Drones, FlyStraightAndCutLongLines) {
  Request request = FromDepotOne();
  request.fleet.travel = Travel::kStraight;
  const SharedNetwork apart =
      MakeNetwork({{"a", 1, 2, 400}, {"b", 3, 0, 400}}, {{0, 300}, {0, 0}, {400, 0}, {400, 300}});
  EXPECT_EQ(TourLengths(MustPlan(apart, request)), Lengths{1400});

  std::vector<Street> line = {{"line", 1, 0, 10'000}};
  for (int x = 100; x < 10'000; x += 100) line[0].shape.push_back({1.0 * x, 0});
  request.depots = {};
  request.fleet.range_m = 3000;
  const Plan plan = MustPlan(MakeNetwork(line, {{10'000, 0}, {0, 0}}), request);
  EXPECT_EQ(plan.metrics.cover_distance, 10'000'000);
  // Pieces of a twelfth of the range hold two segments.
  EXPECT_EQ(CountSteps(plan, "line", Action::kCover), 50);
  EXPECT_EQ(plan.network->position(plan.network->FindVertex("line@1").value_or(0)),
            (Point{200, 0}));

  line[0].shape.clear();
  EXPECT_EQ(CountSteps(MustPlan(MakeNetwork(line, {{10'000, 0}, {0, 0}}), request), "line",
                       Action::kCover),
            40);
}

TEST(Fleets, TeamsDifferInBaseRangeSpeedAndReturn) {
  // Only the second team has the range for `long`: it drives 1,200 m at 12 m/s, covers at 4 m/s
  // and stays. The first covers `short` from its base.
  const SharedNetwork network =
      MakeNetwork({{"short", 1, 2, 100}, {"long", 1, 3, 1000}, {"road", 1, 4, 1200, false}});
  Request request = Quick();
  request.fleet.robot_count = 1;
  request.fleet.teams.resize(2);
  request.fleet.teams[0].base = "1";
  request.fleet.teams[0].range_m = 500;
  request.fleet.teams[1].base = "4";
  request.fleet.teams[1].speed_mps = 4;
  request.fleet.teams[1].returns = false;
  const Plan plan = MustPlan(network, request);
  EXPECT_EQ(plan.teams[0].finish_s, 100);
  EXPECT_EQ(plan.teams[1].finish_s, 100 + 500);
  request.options.method = Method::kBgpBup;
  EXPECT_EQ(FaultFields(PlanMission(network, request).status()), Texts{"fleet.teams"});
}

TEST(Depots, AreChosenAmongCandidatesAndSnappedFromPoints) {
  const SharedNetwork network =
      MakeNetwork({{"road", 1, 2, 1200, false}, {"a", 2, 0, 100}}, {{1300, 0}, {0, 0}, {1200, 0}});
  Request request = OneRobot();
  request.depots.candidates = {"1", Point{1290, 30}};
  const Plan plan = MustPlan(network, request);
  EXPECT_EQ(network->vertex_name(plan.regions[0].depot), "0");
  EXPECT_DOUBLE_EQ(plan.metrics.mission_time_s, 2600.0 / 12 + 100);
}

TEST(Review, ListsEveryFaultOrEveryUncoverableEdge) {
  const SharedNetwork network = MakeNetwork(TriangleAnd({{"far", 8, 9, 50}}));
  EXPECT_EQ(Skipped(ReviewRequest(network, {})->plan), Texts{"far: no road leads to it"});
  Request request;
  request.options.time_limit_s = -1;
  request.fleet.speed_mps = std::nan("");
  request.fleet.teams.emplace_back().robot_count = 1000;
  request.fleet.travel = Travel::kStraight;
  request.scope.closed.edge_ids = {"a", "nowhere"};
  request.fleet.base = Point{1, 2};
  EXPECT_EQ(FaultFields(ToStatus(ReviewRequest(network, request)->faults)),
            (Texts{"options.time_limit_s", "fleet.speed_mps", "fleet.teams[0].robot_count",
                   "fleet.travel", "scope.closed.edge_ids[1]", "fleet.base"}));
}

}  // namespace
}  // namespace linecover
