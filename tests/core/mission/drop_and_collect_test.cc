#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/networks.h"

namespace linecover {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Request Dropping() {
  Request request = OneRobot();
  request.fleet.drop_and_collect = true;
  return request;
}

Plan ReplanAt(const Plan& plan, const Situation& situation) {
  return ReplanMission(plan, situation, Quick(20'000).options).value();
}

TEST(DropAndCollect, CoversWhatNoClosedTourCan) {
  const SharedNetwork road = MakeNetwork({{"road", 1, 2, 6000}});
  Request request = Dropping();
  request.fleet.range_m = 7000;
  const Plan plan = MustPlan(road, request);
  EXPECT_NEAR(plan.metrics.mission_time_s, 3500, 1e-6);
  EXPECT_NEAR(plan.metrics.lower_bound_s, 3500, 1e-6);
  EXPECT_EQ(plan.metrics.open_tour_count, 1);

  request.fleet.drop_and_collect = false;
  EXPECT_THAT(Skipped(MustPlan(road, request)), ElementsAre(HasSubstr("within range")));
}

TEST(DropAndCollect, RunsOneOpenTourWhereTwoWouldBeNoQuicker) {
  const SharedNetwork lollipop =
      MakeNetwork({{"a", 1, 2, 100}, {"b", 2, 3, 100}, {"c", 3, 4, 100}, {"d", 4, 2, 100}});
  Request request = Dropping();
  Plan plan = MustPlan(lollipop, request);
  EXPECT_THAT(TourLengths(plan), ElementsAre(400));
  EXPECT_NEAR(plan.metrics.mission_time_s, 200 + 100.0 / 12, 1e-6);

  request.fleet.returns = false;
  plan = MustPlan(lollipop, request);
  EXPECT_THAT(TourLengths(plan), ElementsAre(400));
  EXPECT_NEAR(plan.metrics.mission_time_s, 200, 1e-6);
}

TEST(DropAndCollect, GivesTheOpenPostmanRouteIfRidingIsNoQuicker) {
  Request request = Dropping();
  request.fleet.returns = false;
  request.fleet.transport_speed_mps = 2;
  // Every spoke twice, but for the longest.
  EXPECT_NEAR(MustPlan(Star({100, 200, 300}), request).metrics.mission_time_s, 450, 1e-6);
}

TEST(DropAndCollect, SkipsWhatWouldLeaveARobotWaitingTooLong) {
  // The robot is over in 500 s, and the transport robot round in 1,000 s.
  std::vector<Street> streets = {{"path", 1, 2, 1000}, {"round", 1, 2, 12'000, false}};
  streets[0].transport = Access::kClosed;
  Request request = Dropping();
  request.fleet.range_m = 1500;
  request.fleet.max_wait_s = 500;
  EXPECT_NEAR(MustPlan(MakeNetwork(streets), request).metrics.longest_wait_s, 500, 1e-6);
  request.fleet.max_wait_s = 499;
  EXPECT_THAT(Skipped(MustPlan(MakeNetwork(streets), request)), ElementsAre(HasSubstr("path")));
}

TEST(DropAndCollect, BeatsClosedToursInATownAndKeepsDronesFromWaiting) {
  const SharedNetwork town = Town(30);
  Request request = Quick(1'500'000);
  request.fleet.range_m = 3000;
  for (const Travel travel : {Travel::kOnNetwork, Travel::kStraight}) {
    request.fleet.travel = travel;
    request.fleet.drop_and_collect = false;
    const Plan closed = MustPlan(town, request);
    request.fleet.drop_and_collect = true;
    const Plan open = MustPlan(town, request);
    EXPECT_LT(open.metrics.mission_time_s, closed.metrics.mission_time_s);
    EXPECT_LE(open.metrics.longest_wait_s, travel == Travel::kStraight ? 1e-6 : INFINITY);
  }
}

TEST(DropAndCollect, AReplanFetchesARobotFromWhereItIs) {
  const SharedNetwork road = MakeNetwork({{"a", 1, 2, 3000}, {"b", 2, 3, 3000}});
  Request request = Dropping();
  request.fleet.range_m = 6500;
  request.fleet.returns = false;
  const Plan plan = MustPlan(road, request);
  ASSERT_NEAR(plan.metrics.mission_time_s, 3000, 1e-6);

  // With an empty battery at vertex 2 it cannot get back. Its transport robot comes from 3 in 250
  // s, and then it covers the rest.
  Situation situation = {.elapsed_s = 1500, .done = {}, .teams = {{1, "3"}}, .closed = {}};
  situation.robots = {{.team = 1, .robot = 1, .position = "2", .charge = 0}};
  const Plan rest = ReplanAt(plan, situation);
  EXPECT_THAT(Skipped(rest), IsEmpty());
  EXPECT_NEAR(rest.metrics.mission_time_s, 250 + 1500, 1e-6);
  EXPECT_NEAR(rest.metrics.longest_wait_s, 250, 1e-6);
}

TEST(DropAndCollect, IsRefusedByNameWhereItCannotWork) {
  const SharedNetwork star = Star({100, 100});
  Request request = Dropping();
  EXPECT_THAT(FaultFields(PartitionGraph(star, request).status()),
              ElementsAre("fleet.drop_and_collect"));
  request.options.method = Method::kBgpBup;
  EXPECT_THAT(FaultFields(PlanMission(star, request).status()),
              ElementsAre("fleet.drop_and_collect"));
  request = OneRobot();
  request.fleet.max_wait_s = 60;
  EXPECT_THAT(FaultFields(PlanMission(star, request).status()), ElementsAre("fleet.max_wait_s"));
}

TEST(DropAndCollect, CanMinimiseDistance) {
  // Riding back takes as many metres as walking, so two robots gain nothing, and the transport
  // robot's 200 m to the far end and back are more than the robot's 100 m.
  const SharedNetwork road = MakeNetwork({{"a", 1, 2, 50}, {"b", 2, 3, 50}});
  Request request = Dropping();
  request.fleet.robot_count = 2;
  request.options.objective = Objective::kTotalDistance;
  Metrics metrics = MustPlan(road, request).metrics;
  EXPECT_EQ(metrics.total_distance + metrics.drive_distance, 200'000);
  // Now no closed tour from the base reaches the far end. The team drives to the middle and back,
  // one robot covers its way there, and the other goes on to the end and returns.

  request.fleet.range_m = 100;
  metrics = MustPlan(road, request).metrics;
  EXPECT_EQ(metrics.total_distance + metrics.drive_distance, 250'000);
}

TEST(DropAndCollect, AReplanSkipsWhatATeamCannotGetBackToOnceItHasItsRobots) {
  // A one-way road leads from the street at vertex 1 to that at vertex 3.
  const SharedNetwork network =
      MakeNetwork({{"here", 1, 2, 100}, {"out", 1, 3, 120, false, true}, {"there", 3, 4, 100}});
  Request request = Dropping();
  request.fleet.returns = false;
  Situation situation;
  situation.robots = {{.team = 1, .robot = 1, .position = "4"}};
  const Plan rest = ReplanAt(MustPlan(network, request), situation);
  EXPECT_THAT(Skipped(rest), ElementsAre("here: no road leads to it"));
  EXPECT_EQ(CountSteps(rest, "there", Action::kCover), 1);
}

}  // namespace
}  // namespace linecover
