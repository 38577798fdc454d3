#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/networks.h"

namespace linecover {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// Four tours of 100 s, with a shift of 250 s.
Plan TwoDays(int robot_count = 1, double shift_s = 250) {
  Request request = OneRobot();
  request.fleet.robot_count = robot_count;
  request.fleet.range_m = 250;
  request.fleet.shift_s = shift_s;
  request.depots.fixed = {"1"};
  return MustPlan(Star({100, 100, 100, 100}), request);
}

TEST(Days, EachButTheLastCountsAsAWholeShift) {
  const Plan plan = TwoDays();
  EXPECT_EQ(plan.day_count(), 2);
  EXPECT_NEAR(plan.metrics.mission_time_s, 450, 1e-6);
  EXPECT_EQ(plan.teams[1].day_start_s, 250);
  EXPECT_EQ(plan.regions[1].tours[0].start_s, 0);
}

TEST(Days, StartWithFullBatteries) {
  Request request = OneRobot();
  request.fleet.range_m = 250;
  request.fleet.recharge_s = 3600;
  request.fleet.shift_s = 1000;
  request.depots.fixed = {"1"};
  const Plan plan = MustPlan(Star({100, 100, 100}), request);
  EXPECT_NEAR(plan.metrics.mission_time_s, 2100, 1e-6);
  EXPECT_GT(plan.metrics.lower_bound_s, 2000);
}

TEST(Days, CountTheDrivesThereAndBackAndSkipWhatTheyPutOutOfReach) {
  // 100 s to drive to vertex 2, and 100 s for each spur there.
  const SharedNetwork network = MakeNetwork({{"out", 1, 2, 1200, false},
                                             {"a", 2, 3, 100},
                                             {"b", 2, 4, 100},
                                             {"on", 2, 5, 1200, false},
                                             {"far", 5, 6, 100}});
  Request request = OneRobot();
  request.fleet.shift_s = 350;
  request.depots.candidates = {"2", "5"};
  const Plan plan = MustPlan(network, request);
  EXPECT_THAT(Skipped(plan),
              ElementsAre(HasSubstr("far: no team can cover it and be back within a shift")));
  EXPECT_NEAR(plan.metrics.mission_time_s, 350 + 300, 1e-6);
  EXPECT_NEAR(plan.metrics.lower_bound_s, 350 + 250, 1e-3);
}

TEST(Days, OfATownAreFilled) {
  Request request = Quick(1'500'000);
  request.fleet.shift_s = 1500;
  const Plan plan = MustPlan(Town(60), request);
  ASSERT_GE(plan.day_count(), 3);
  const auto earlier = std::span(plan.teams).first(plan.teams.size() - 2);
  double mean_s = 0;
  for (const Itinerary& team : earlier) {
    EXPECT_LE(team.finish_s, 1500 + 1e-6);
    mean_s += team.finish_s / static_cast<double>(earlier.size());
  }
  EXPECT_GT(mean_s, 1300);
}

TEST(Days, AReplanStartsOnAnyDayWithWhatIsLeftOfIt) {
  const Plan plan = TwoDays();
  Situation situation;
  situation.day = 2;
  situation.elapsed_s = 100;
  Plan rest = ReplanMission(plan, situation, Quick().options).value();
  EXPECT_EQ(rest.day_count(), 1);
  EXPECT_NEAR(rest.metrics.mission_time_s, 100, 1e-6);

  // 50 s are too few for a tour.
  situation = {};
  situation.elapsed_s = 200;
  rest = ReplanMission(plan, situation, Quick().options).value();
  EXPECT_EQ(rest.teams[1].day_start_s, 50);
  EXPECT_NEAR(rest.metrics.mission_time_s, 250, 1e-6);
}

TEST(Days, ARobotThatIsLostOnALaterDayHasDoneTheEarlierOnes) {
  Situation situation;
  situation.elapsed_s = 150;
  situation.robots = {{.team = 1, .robot = 2, .lost = true}};
  const Plan rest = ReplanMission(TwoDays(2, 150), situation, Quick().options).value();
  EXPECT_THAT(Skipped(rest), IsEmpty());
  EXPECT_EQ(rest.metrics.tour_count, 2);
  EXPECT_NEAR(rest.metrics.mission_time_s, 250, 1e-6);
}

TEST(Days, NeedTeamsThatReturn) {
  Request request = OneRobot();
  request.fleet.shift_s = 1000;
  request.fleet.returns = false;
  EXPECT_THAT(FaultFields(PlanMission(Star({100}), request).status()),
              ElementsAre("fleet.shift_s"));
}

}  // namespace
}  // namespace linecover
