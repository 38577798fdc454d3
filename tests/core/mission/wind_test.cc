#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/graph/drift.h"
#include "core/mission/planner.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

// 800 m from vertex 1 toward +x.
std::shared_ptr<const Network> EastwardLine() {
  return MakeNetwork({{"a", 1, 2, 800}}, {{0, 0}, {0, 0}, {800, 0}});
}

Request DroneIn(Wind wind) {
  Request request = OneRobot();
  request.fleet.travel = Travel::kStraight;
  request.fleet.speed_mps = 5;
  request.fleet.travel_speed_mps = 13;
  request.fleet.wind = wind;
  request.depots.fixed = {"1"};
  return request;
}

TEST(Drift, GivesTheGroundSpeedOfTheWindTriangle) {
  const Drift westerly(0.6, 270);
  EXPECT_DOUBLE_EQ(westerly.AirFactor(Frame::kPlanar, {0, 0}, {7, 0}), 1 / 1.6);
  EXPECT_DOUBLE_EQ(westerly.AirFactor(Frame::kPlanar, {7, 0}, {0, 0}), 1 / 0.4);
  EXPECT_NEAR(westerly.AirFactor(Frame::kPlanar, {0, 0}, {0, 7}), 1 / 0.8, 1e-12);
  // Eastward over the antimeridian, and to the north-east where a degree of longitude is half as
  // long.
  EXPECT_DOUBLE_EQ(westerly.AirFactor(Frame::kGeographic, {179.9, 0}, {-179.9, 0}), 1 / 1.6);
  EXPECT_NEAR(Drift(0.6, 225).AirFactor(Frame::kGeographic, {0, 59.99}, {0.04, 60.01}), 1 / 1.6,
              1e-9);
  const std::vector<Point> bend = {{0, 0}, {5, 0}, {5, 5}};
  EXPECT_NEAR(westerly.AirFactor(Frame::kPlanar, bend, true), (2.5 + 1.25) / 2, 1e-12);
}

TEST(Wind, ADroneCoversWithItAndFliesBackAgainstIt) {
  // 800 m at 5 + 3 m/s and at 13 - 3 m/s. The other way round would take 450 s.
  const Plan plan = PlanMission(EastwardLine(), DroneIn({3, 270})).value();
  EXPECT_NEAR(plan.metrics.mission_time_s, 180, 1e-3);
  EXPECT_NEAR(ToMetres(plan.regions[0].tours[0].energy), 100 * 5 + 80 * 13, 0.01);
  EXPECT_EQ(ToMetres(plan.metrics.total_distance), 1600);
  EXPECT_NEAR(PlanMission(EastwardLine(), DroneIn({3, 90}))->metrics.mission_time_s, 180, 1e-3);
}

TEST(Wind, UsesUpRange) {
  Request request = DroneIn({3, 0});
  request.fleet.range_m = 1620;  // To the far end and back is 1,644 m through the air.
  EXPECT_GT(PlanMission(EastwardLine(), request)->metrics.skipped_length, 0);
  request.fleet.wind.reset();
  EXPECT_EQ(PlanMission(EastwardLine(), request)->metrics.skipped_length, 0);
}

TEST(Wind, LeavesNoEdgeOfATownOutThatAShortRangeReaches) {
  Request request = Quick(0);
  request.fleet.travel = Travel::kStraight;
  request.fleet.wind = {0.8, 10};
  request.fleet.range_m = 900;
  request.options.region_count = 2;
  const Plan plan = PlanMission(Town(20), request).value();
  EXPECT_GT(plan.regions.size(), 2);
  EXPECT_EQ(plan.metrics.skipped_length, 0);
}

TEST(Wind, IsRefusedWhereItCannotBePlannedFor) {
  const auto faults = [](const std::shared_ptr<const Network>& network, const Request& request) {
    return FaultFields(PlanMission(network, request).status());
  };
  EXPECT_THAT(faults(EastwardLine(), DroneIn({5, 0})),
              testing::ElementsAre("fleet.wind.speed_mps"));
  EXPECT_THAT(faults(EastwardLine(), DroneIn({1, 361})),
              testing::ElementsAre("fleet.wind.from_degrees"));
  Request request = DroneIn({1, 0});
  request.fleet.travel = Travel::kOnNetwork;
  EXPECT_THAT(faults(MakeNetwork({{"a", 1, 2, 800}}), request), testing::ElementsAre("fleet.wind"));
  request.fleet.team_count = 2;
  request.fleet.teams.emplace_back().speed_mps = 6;
  EXPECT_THAT(faults(EastwardLine(), request), testing::ElementsAre("fleet.wind"));
}

}  // namespace
}  // namespace linecover
