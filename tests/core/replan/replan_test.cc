#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/networks.h"

namespace linecover {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

Situation At(double elapsed_s, const std::vector<RobotState>& robots = {}) {
  Situation situation;
  situation.elapsed_s = elapsed_s;
  situation.robots = robots;
  return situation;
}

Plan MustReplan(const Plan& old, const Situation& situation, int64_t budget = 50'000) {
  return ReplanMission(old, situation, Quick(budget).options).value();
}

TeamStart StartOf(const Plan& plan, int team = 0) {
  return plan.teams[team].start.value_or(TeamStart());
}

std::string Name(const Plan& plan, VertexId vertex) { return plan.network->vertex_name(vertex); }

// Two one-way rings of four edges of 100 m through vertex 1, and a robot for each: a1 to a4, b1 to
// b4.
Plan TwoRings(const std::function<void(Request&)>& change = [](Request&) {}) {
  std::vector<Street> streets;
  for (int ring = 0; ring < 2; ++ring) {
    for (int i = 1; i <= 4; ++i) {
      streets.push_back({(ring == 0 ? "a" : "b") + std::to_string(i), i == 1 ? 1 : 10 * ring + i,
                         i == 4 ? 1 : 10 * ring + i + 1, 100, true, true, 1});
    }
  }
  Request request = OneRobot();
  request.fleet.robot_count = 2;
  request.fleet.range_m = 500;
  request.depots.fixed = {"1"};
  change(request);
  return MustPlan(MakeNetwork(streets), request);
}

int RobotOn(const Plan& plan, char ring) {
  for (const Tour& tour : plan.regions[0].tours) {
    if (plan.network->edge_name(tour.steps[0].edge)[0] == ring) return tour.robot + 1;
  }
  return 0;
}

TEST(Replan, ARobotFinishesItsStepAndGoesOnWithWhatItHas) {
  const Plan old = TwoRings();
  const Plan plan = MustReplan(old, At(70));
  const RobotStart robot = StartOf(plan).robots[RobotOn(old, 'a') - 1];
  EXPECT_EQ(robot.status, RobotStatus::kOut);
  EXPECT_EQ(Name(plan, robot.vertex), "3");
  EXPECT_EQ(robot.start_s, 30);
  EXPECT_DOUBLE_EQ(robot.charge, 0.6);
  EXPECT_EQ(robot.load, 2000);
  EXPECT_FALSE(robot.orders_changed || StartOf(plan).orders_changed);
  EXPECT_EQ(plan.done.size(), 4);
  EXPECT_EQ(plan.metrics.mission_time_s, 130);
  EXPECT_TRUE(plan.regions[0].tours[0].resumed);
  EXPECT_DOUBLE_EQ(plan.regions[0].tours[0].end_charge, 0.2);
}

TEST(Replan, WhatALostRobotWasToDoIsNotDone) {
  const Plan old = TwoRings([](Request& request) { request.fleet.recharge_s = 60; });
  const int lost = RobotOn(old, 'a');
  const RobotState loss = {.team = 1, .robot = lost, .lost_s = 70};
  const Plan plan = MustReplan(old, At(170, {loss, loss}));
  EXPECT_EQ(CountSteps(plan, "a1", Action::kCover), 0);
  EXPECT_EQ(CountSteps(plan, "a2", Action::kCover), 1);
  // The other is back in 30 s, and is recharged before it goes round.
  EXPECT_EQ(plan.metrics.mission_time_s, 30 + 60 + 200);
  EXPECT_EQ(plan.teams[0].robot_count, 1);
  EXPECT_EQ(plan.regions[0].tours[0].robot, 2 - lost);
  EXPECT_EQ(StartOf(plan).robots[lost - 1].status, RobotStatus::kLost);
  EXPECT_EQ(Name(plan, StartOf(plan).robots[lost - 1].vertex), "2");
  EXPECT_TRUE(StartOf(plan).robots[2 - lost].orders_changed);

  // Saying so again, in a later re-plan or by a count as well, changes nothing.
  const Plan again = MustReplan(plan, At(0, {loss}));
  EXPECT_EQ(Transcript(again), Transcript(plan));
  EXPECT_EQ(again.metrics.mission_time_s, plan.metrics.mission_time_s);
  Situation counted = At(170, {loss});
  counted.teams = {{1, {}, 1}};
  EXPECT_EQ(Transcript(MustReplan(old, counted)), Transcript(plan));
}

TEST(Replan, ARobotLostOnTheStepThatItWasFinishingLeavesThatUndone) {
  const Plan old = TwoRings();
  const Plan plan = MustReplan(MustReplan(old, At(70)),
                               At(10, {{.team = 1, .robot = RobotOn(old, 'a'), .lost = true}}));
  EXPECT_EQ(CountSteps(plan, "a2", Action::kCover), 1);
}

TEST(Replan, TheCallerCorrectsPlacesAndCharges) {
  const Plan old = TwoRings([](Request& request) { request.fleet.charge_time_s = 1000; });
  const int a = RobotOn(old, 'a');
  // It is a step further than planned, so a3 is left, and the other robot has 100 m to spare.
  Plan plan = MustReplan(old, At(100, {{.team = 1, .robot = a, .position = "4"}}));
  EXPECT_EQ(Name(plan, StartOf(plan).robots[a - 1].vertex), "4");
  EXPECT_NEAR(plan.metrics.mission_time_s, 50 + 400 + 200, 1e-6);

  plan = MustReplan(old, At(100, {{.team = 1, .robot = a, .aboard = true, .charge = 0.7}}));
  EXPECT_NEAR(plan.metrics.mission_time_s, 100 + 200, 1e-6);

  // With 150 m it cannot get round, and stays there until it is said to be on board.
  plan = MustReplan(old, At(100, {{.team = 1, .robot = a, .charge = 0.3}}));
  EXPECT_EQ(StartOf(plan).robots[a - 1].status, RobotStatus::kStranded);
  EXPECT_EQ(plan.teams[0].robot_count, 1);
  EXPECT_THAT(plan.skipped, IsEmpty());
  EXPECT_EQ(MustReplan(plan, At(1)).teams[0].robot_count, 1);
  EXPECT_EQ(MustReplan(plan, At(1, {{.team = 1, .robot = a, .aboard = true}})).teams[0].robot_count,
            2);
}

TEST(Replan, ATourThatIsUnderWayKeepsItsLoadAndItsHeading) {
  Request request = OneRobot();
  request.depots.fixed = {"1"};
  request.fleet.u_turn_s = 30;
  const Plan old = MustPlan(MakeNetwork({{"a", 1, 2, 100}, {"b", 2, 3, 100}}), request);
  Situation situation = At(50);
  situation.closed.edge_ids = {"b"};
  EXPECT_EQ(MustReplan(old, situation).metrics.mission_time_s, 30 + 50);

  // Full at the end of its ring, the one robot that is left has to go out again.
  const Plan rings = TwoRings([](Request& own) {
    own.fleet.payload = 4;
    own.fleet.range_m = 5000;
    own.fleet.recharge_s = 60;
  });
  EXPECT_EQ(
      MustReplan(rings, At(150, {{.team = 1, .robot = 1, .lost = true}})).metrics.mission_time_s,
      50 + 60 + 200);
}

TEST(Replan, ATeamThatIsCutOffIsReportedAndTheOtherTakesItsWork) {
  const SharedNetwork network = MakeNetwork({{"west", 1, 2, 1200, false},
                                             {"w1", 2, 3, 100},
                                             {"east", 1, 4, 1200, false},
                                             {"e1", 4, 5, 100},
                                             {"spur", 1, 6, 60, false},
                                             {"s1", 6, 7, 100}});
  Request request = OneRobot();
  request.fleet.team_count = 2;
  request.fleet.range_m = 250;
  const Plan old = MustPlan(network, request);
  Situation situation;
  situation.teams = {{1, "2", 0}};
  situation.closed.edge_ids = {"west"};
  const Plan plan = MustReplan(old, situation);
  EXPECT_TRUE(StartOf(plan, 0).cut_off);
  EXPECT_FALSE(StartOf(plan, 1).cut_off);
  EXPECT_THAT(plan.skipped, IsEmpty());
  // It still covers what only it can reach.
  EXPECT_EQ(plan.teams[0].finish_s, 100);
  EXPECT_EQ(plan.teams[1].regions.size(), 2);
  EXPECT_TRUE(StartOf(MustReplan(plan, At(10)), 0).cut_off);
}

TEST(Replan, WithNoNewsIsNeverLater) {
  const SharedNetwork town = Town(40, true);
  for (int variant = 0; variant < 3; ++variant) {
    Request request = Quick(300'000);
    request.fleet.range_m = 3000;
    request.fleet.setup_s = 60;
    if (variant == 1) request.fleet.recharge_s = 600;
    if (variant == 2) request.fleet.charge_time_s = 1800;
    const Plan old = MustPlan(town, request);
    for (int moment = 0; moment <= 20; ++moment) {
      const double elapsed_s = old.metrics.mission_time_s * moment / 20;
      EXPECT_LE(elapsed_s + MustReplan(old, At(elapsed_s), 10'000).metrics.mission_time_s,
                old.metrics.mission_time_s + 1e-6)
          << variant << " at " << moment;
    }
  }
}

TEST(Replan, LeavesAGoodPlanAloneAndSaysSo) {
  const Plan old = MustPlan(Town(60), Quick(6'000'000));
  const Plan plan = MustReplan(old, {});
  EXPECT_EQ(Transcript(plan), Transcript(old));
  for (const Itinerary& team : plan.teams) {
    const TeamStart start = team.start.value_or(TeamStart{.orders_changed = true});
    EXPECT_FALSE(start.orders_changed ||
                 std::ranges::any_of(start.robots, &RobotStart::orders_changed));
  }
}

TEST(Replan, ACountLosesTheHighestNumbersAndATeamWithNoneDrivesHome) {
  const SharedNetwork town = Town(120);
  Plan plan = MustPlan(town, Quick(1'000'000));
  const VertexId home = plan.teams[0].base;
  for (const int lost : {1, 4}) {
    Situation situation = At(plan.metrics.mission_time_s / 2);
    situation.teams = {{1, {}, lost}};
    plan = MustReplan(plan, situation, 500'000);
    EXPECT_EQ(plan.teams[0].robot_count, lost == 1 ? 4 : 0);
    EXPECT_EQ(StartOf(plan).robots[4].status, RobotStatus::kLost);
    EXPECT_THAT(plan.skipped, IsEmpty());
  }
  EXPECT_THAT(plan.teams[0].regions, IsEmpty());
  const std::vector<Step>& way_home = plan.teams[0].drives[0].steps;
  EXPECT_EQ(way_home.empty() ? plan.teams[0].base : way_home.back().to, home);
}

TEST(Replan, KeepsToTheCallersOwnRegions) {
  const Plan old =
      AssignTeams(PlanTours(Star({100, 100}), OneRobot(), {{{}, {"b"}, {}}}).value()).value();
  EXPECT_EQ(MustReplan(old, {}).metrics.cover_distance, 100'000);
}

TEST(Replan, CanBeGivenToTheStageCalls) {
  const Plan plan = MustReplan(TwoRings(), At(70));
  EXPECT_EQ(Transcript(AssignTeams(plan).value()), Transcript(plan));
  EXPECT_EQ(PlanTours(plan)->metrics.cover_distance, plan.metrics.cover_distance);
}

TEST(Replan, TakesNamedPassesAndNamesFaults) {
  Request request = OneRobot();
  request.scope.both_directions = true;
  const Plan old =
      MustPlan(MakeNetwork({{"a", 1, 2, 100}, {"b", 2, 3, 100}, {"c", 3, 4, 100}}), request);
  Situation situation;
  situation.done = {{"a", "", "", true}, {"b", "3", "", true}};
  const Plan plan = MustReplan(old, situation);
  EXPECT_EQ(CountSteps(plan, "a", Action::kCover), 0);
  EXPECT_EQ(CountSteps(plan, "b", Action::kCover), 1);
  EXPECT_EQ(CountSteps(plan, "c", Action::kCover), 2);

  situation.done = {{"a", "4", "", true}};
  situation.teams = {{1, "9", 2}, {7, {}, 0}};
  situation.robots = {{.team = 2, .robot = 1},
                      {.team = 1, .robot = 2},
                      {.team = 1, .robot = 1, .lost_s = 5},
                      {.team = 1, .robot = 1, .aboard = true, .charge = 40}};
  EXPECT_THAT(
      FaultFields(ReplanMission(old, situation, {}).status()),
      ElementsAre("situation.done[0]", "situation.robots[0].team", "situation.robots[1].robot",
                  "situation.robots[2].lost_s", "situation.teams[0].lost_robot_count",
                  "situation.teams[1].team", "situation.teams[0].position",
                  "situation.robots[3].aboard", "situation.robots[3].charge"));
}

}  // namespace
}  // namespace linecover
