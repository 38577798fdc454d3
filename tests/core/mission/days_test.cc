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

TEST(Days, ATeamThatIsCutOffStaysWhereItStood) {
  // Four roads from vertex 1, each to a street that takes a team's day.
  std::vector<Street> streets;
  for (int i = 1; i <= 4; ++i) {
    streets.push_back({"road" + std::to_string(10 * i), 1, 10 * i, 1200, false});
    streets.push_back({"street" + std::to_string(10 * i), 10 * i, 10 * i + 1, 1000});
  }
  Request request = OneRobot();
  request.fleet.team_count = 2;
  request.fleet.shift_s = 1300;
  const Plan plan = MustPlan(MakeNetwork(streets), request);
  const VertexId stood = plan.regions[plan.teams[0].regions[0]].depot;
  Situation closure;
  closure.elapsed_s = 300;
  closure.closed.edge_ids = {"road" + plan.network->vertex_name(stood)};
  const Plan first = ReplanMission(plan, closure, Quick().options).value();
  ASSERT_EQ(first.day_count(), 3);

  Situation next_day;
  next_day.day = 2;
  next_day.elapsed_s = 100;
  const Plan second = ReplanMission(first, next_day, Quick().options).value();
  for (const Itinerary* day :
       {&first.teams[2], &first.teams[4], &second.teams[0], &second.teams[2]}) {
    EXPECT_EQ(day->base, stood);
    EXPECT_TRUE(day->start && day->start->cut_off);
    EXPECT_THAT(day->drives[0].steps, IsEmpty());
  }
}

TEST(Days, AReplanWithPrioritiesKeepsItsListsTrue) {
  std::vector<Street> streets = {{"way", 1, 2, 100, false},
                                 {"main", 2, 3, 100},
                                 {"side", 1, 4, 150},
                                 {"lane", 1, 5, 150},
                                 {"island", 8, 9, 100}};
  streets[1].priority = 1;
  Request request = OneRobot();
  request.fleet.shift_s = 250;
  request.depots.fixed = {"1"};
  Situation situation;
  situation.elapsed_s = 200;
  const Plan rest =
      ReplanMission(MustPlan(MakeNetwork(streets), request), situation, Quick().options).value();
  EXPECT_THAT(Skipped(rest), ElementsAre("island: no road leads to it"));
  ASSERT_EQ(rest.done.size(), 1);
  EXPECT_EQ(rest.network->edge_name(rest.done[0].edge), "main");
}

TEST(Days, BindTheObjectiveOfDistance) {
  // One tour over the fork takes 500 m and 250 s, and one for each branch 300 m and 150 s.
  const SharedNetwork fork =
      MakeNetwork({{"stem", 1, 2, 50}, {"left", 2, 3, 100}, {"right", 2, 4, 100}});
  Request request = OneRobot();
  request.depots.fixed = {"1"};
  request.options.objective = Objective::kTotalDistance;
  request.fleet.shift_s = 260;
  EXPECT_THAT(TourLengths(MustPlan(fork, request)), ElementsAre(500));
  request.fleet.shift_s = 200;
  const Plan plan = MustPlan(fork, request);
  EXPECT_THAT(TourLengths(plan), ElementsAre(300, 300));
  EXPECT_THAT(plan.warnings, IsEmpty());

  request.fleet.u_turn_s = 5;
  EXPECT_THAT(MustPlan(fork, request).warnings, ElementsAre(HasSubstr("fastest paths")));
}

TEST(Days, AShiftThatDoesNotBindChangesLittle) {
  Request request = Quick(1'000'000);
  const SharedNetwork town = Town(40);
  const double free_s = MustPlan(town, request).metrics.mission_time_s;
  request.fleet.shift_s = 1.3 * free_s;
  EXPECT_NEAR(MustPlan(town, request).metrics.mission_time_s, free_s, 0.03 * free_s);
}

}  // namespace
}  // namespace linecover
