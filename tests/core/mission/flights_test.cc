#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "core/graph/airspace.h"
#include "core/mission/validate.h"
#include "core/timeline/encounters.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// 600 m from vertex 1 toward +x.
SharedNetwork Span() { return MakeNetwork({{"a", 1, 2, 600}}, {{0, 0}, {0, 0}, {600, 0}}); }

// Over every vertex it is 50 m above the ground.
Request Drone() {
  Request request = OneRobot();
  request.fleet.travel = Travel::kStraight;
  request.fleet.speed_mps = 10;
  request.fleet.climb_speed_mps = 2;
  request.depots.fixed = {"1"};
  return request;
}

Polygon Oblong(double left, double low, double right, double high) {
  return {{{left, low}, {right, low}, {right, high}, {left, high}}};
}

double SkippedM(const Plan& plan, SkipReason reason) {
  Length length = 0;
  for (const SkippedEdge& each : plan.skipped)
    length += each.reason == reason ? plan.network->edge(each.edge).length : 0;
  return ToMetres(length);
}

TEST(Flights, TakingOffAndLandingTakeTime) {
  EXPECT_NEAR(MustPlan(Span(), Drone()).metrics.mission_time_s, 25 + 120 + 25, 1e-3);
}

TEST(Flights, ALegTakesTheLongerOfItsWayAndItsClimb) {
  const auto on_slope = [](double rise) {
    return MustPlan(OnTerrain(Span(), [=](Point at) { return 500 + rise * at.x; }), Drone())
        .metrics.mission_time_s;
  };
  EXPECT_NEAR(on_slope(0.1), 170, 0.01);
  EXPECT_NEAR(on_slope(0.5), 25 + 2 * 150 + 25, 0.01);
}

TEST(Flights, ADroneClearsARidgeBetweenItsWaypoints) {
  const Plan plan = MustPlan(
      OnTerrain(Span(), [](Point at) { return std::max(0.0, 100 - std::abs(at.x - 300)); }),
      Drone());
  for (const Step& step : plan.regions[0].tours[0].steps) {
    if (step.length == 0) continue;
    const FlightPoint top = std::ranges::max(*step.path, {}, &FlightPoint::height_m);
    EXPECT_NEAR(top.at.x, 300, 1e-6);
    EXPECT_NEAR(top.height_m, 140.5, 1e-6);
  }
}

TEST(Flights, EnduranceIsTimeInTheAir) {
  Request request = Drone();
  request.fleet.range_m.reset();
  request.fleet.endurance_s = 171;
  EXPECT_THAT(Skipped(MustPlan(Span(), request)), IsEmpty());
  request.fleet.endurance_s = 110;
  EXPECT_NEAR(SkippedM(MustPlan(Span(), request), SkipReason::kBeyondRange), 300, 92);
  request.fleet.range_m = 1000;
  EXPECT_THAT(FaultFields(PlanMission(Span(), request).status()), ElementsAre("fleet.endurance_s"));
}

TEST(Flights, GroundThatIsNotKnownIsRefusedWithItsPlace) {
  const SharedNetwork far = OnTerrain(MakeNetwork({{"a", 1, 2, 2500}}, {{0, 0}, {0, 0}, {2500, 7}}),
                                      [](Point) { return 0; });
  EXPECT_THAT(std::string(PlanMission(far, Drone()).status().message()),
              HasSubstr("covers edge \"a\", at (2500.000000, 7.000000)"));
}

TEST(Flights, AReplanKnowsWhetherADroneIsInTheAir) {
  const Plan plan = MustPlan(Span(), Drone());
  Situation situation;
  situation.elapsed_s = 30;
  const Plan flying = *ReplanMission(plan, situation, Quick().options);
  EXPECT_FALSE(TakesOff(flying.regions[0].tours[0].steps[0]));
  EXPECT_NEAR(flying.metrics.mission_time_s, 140, 1e-3);
  situation.robots = {{.team = 1, .robot = 1, .aboard = true}};
  situation.done = {{"a", "", "", true}};
  EXPECT_EQ(ReplanMission(plan, situation, Quick().options)->metrics.mission_time_s, 0);
}

TEST(Zones, TheWayAroundIsTheShortest) {
  const ZoneMap map(Frame::kPlanar, {Oblong(40, -30, 60, 500), Oblong(1000, 0, 1001, 1)});
  const Polyline way = map.WayAround({0, 0}, {100, 0});
  EXPECT_THAT(way, ElementsAre(Point{0, 0}, Point{37, -33}, Point{63, -33}, Point{100, 0}));
  EXPECT_THAT(map.WayAround({0, 0}, {50, 0}), IsEmpty());
  Polygon ring = Oblong(-50, -50, 50, 50);
  ring.push_back(Oblong(-20, -20, 20, 20)[0]);
  EXPECT_THAT(ZoneMap(Frame::kPlanar, {ring}).WayAround({0, 0}, {100, 0}), IsEmpty());
}

TEST(Zones, ALineIsCutAtTheBorderAndWhatIsInsideIsSkipped) {
  Request request = Drone();
  request.scope.no_fly = {{Oblong(200, -50, 300, 50)}};
  const Plan plan = MustPlan(Span(), request);
  EXPECT_NEAR(SkippedM(plan, SkipReason::kInZone), 110, 0.01);
  EXPECT_NEAR(ToMetres(plan.metrics.cover_distance), 490, 0.01);
  request.scope.no_fly[0].floor_m = 121;
  EXPECT_THAT(Skipped(MustPlan(Span(), request)), IsEmpty());
}

TEST(Zones, OneThatHoldsAtTimesIsAvoidedAndNamed) {
  Request request = Drone();
  request.scope.no_fly = {{.area = Oblong(200, -50, 300, 50), .name = "Fair", .timed = true}};
  const Plan plan = MustPlan(Span(), request);
  EXPECT_THAT(plan.warnings, Contains(HasSubstr("\"Fair\"")));
  EXPECT_GT(plan.metrics.skipped_length, 0);
}

TEST(Radius, WhatNoSiteIsNearIsSkipped) {
  Request request = Drone();
  request.fleet.max_radius_m = 400;
  EXPECT_NEAR(SkippedM(MustPlan(Span(), request), SkipReason::kBeyondRadius), 200, 0.01);
  request.depots = {{}, {"1", "2"}};
  EXPECT_THAT(Skipped(MustPlan(Span(), request)), IsEmpty());
}

TEST(Radius, HoldsForRobotsOnTheGround) {
  Request request = OneRobot();
  request.fleet.max_radius_m = 150;
  const Plan plan =
      MustPlan(MakeNetwork({{"a", 1, 2, 100}, {"b", 2, 3, 100}, {"c", 3, 4, 100}, {"d", 4, 5, 100}},
                           {{0, 0}, {0, 0}, {100, 0}, {200, 0}, {300, 0}, {400, 0}}),
               request);
  EXPECT_THAT(Skipped(plan), IsEmpty());
  EXPECT_GE(plan.regions.size(), 2U);
}

TEST(Roads, FlightsStartOnlyWhereAVanMayStop) {
  std::vector<Street> streets = {
      {"road", 1, 2, 500}, {"bridge", 2, 3, 100}, {"beyond", 3, 4, 50}, {"line", 5, 6, 100}};
  streets[0].kind = streets[2].kind = EdgeKind::kRoad;
  streets[1].kind = EdgeKind::kRoadWithoutStops;
  const SharedNetwork network =
      MakeNetwork(streets, {{}, {0, 0}, {500, 0}, {600, 0}, {650, 0}, {500, 10}, {600, 10}});
  Request request = Drone();
  request.depots = {};
  request.fleet.speed_mps = 1;
  const Plan plan = MustPlan(network, request);
  ASSERT_EQ(plan.regions.size(), 1U);
  EXPECT_EQ(plan.network->vertex_name(plan.regions[0].depot), "4");
  EXPECT_EQ(plan.metrics.drive_distance, FromMetres(1300));
  request.depots.fixed = {"3"};
  EXPECT_THAT(FaultFields(PlanMission(network, request).status()), ElementsAre("depots.fixed[0]"));
}

TEST(Flights, TheirRulesAreRefusedByNameWhereTheyCannotHold) {
  Request request = Drone();
  request.options.method = Method::kBgpBup;
  EXPECT_THAT(FaultFields(PlanMission(Span(), request).status()), ElementsAre("fleet.clearance"));
  request = OneRobot();
  request.fleet.clearance = Clearance();
  request.scope.no_fly = {{Oblong(0, 0, 1, 1)}};
  EXPECT_THAT(FaultFields(PlanMission(Span(), request).status()),
              ElementsAre("fleet.clearance", "scope.no_fly"));
}

TEST(Flights, TheValidationCatchesEachBrokenRule) {
  const Plan good = MustPlan(Span(), Drone());
  const auto verdict = [&](const std::function<void(Request&)>& change) {
    Plan plan = good;
    change(plan.request);
    std::vector<Fault> faults;
    return std::string(
        ValidatePlan(ResolveRequest(plan.network, plan.request, faults, NetworkOrigin::kPlan), plan)
            .message());
  };
  EXPECT_EQ(verdict([](Request&) {}), "");
  EXPECT_THAT(verdict([](Request& r) {
                r.fleet.clearance = Clearance{60, 120};
              }),
              HasSubstr("50 m above the ground"));
  EXPECT_THAT(verdict([](Request& r) { r.fleet.max_radius_m = 599; }),
              HasSubstr("beyond the radius"));
  EXPECT_THAT(verdict([](Request& r) { r.fleet.climb_speed_mps = 1.9; }), HasSubstr("faster than"));
  EXPECT_NE(verdict([](Request& r) { r.scope.no_fly = {{Oblong(200, -5, 201, 5)}}; }), "");
}

TEST(Flights, DronesThatMeetAreFoundAndTheirPacksCounted) {
  Plan plan = MustPlan(Span(), Drone());
  EXPECT_THAT(FindEncounters(plan), IsEmpty());
  std::vector<Tour>& tours = plan.regions[0].tours;
  tours.push_back(tours[0]);
  tours[1].start_s += 20;  // It is at 500 m on its way out when the first is there on its way back.
  const std::vector<Encounter> found = FindEncounters(plan);
  ASSERT_EQ(found.size(), 1U);
  EXPECT_NEAR(found[0].at.x, 500, 3);
  EXPECT_NEAR(found[0].time_s, 95, 0.3);
  EXPECT_EQ(BatteryPacksOf(plan, plan.teams[0]), 2);
  plan.request.fleet.teams.resize(1);
  plan.request.fleet.teams[0].charge_time_s = 3600;
  EXPECT_EQ(BatteryPacksOf(plan, plan.teams[0]), 1);
}

}  // namespace
}  // namespace linecover
