#include "core/timeline/timeline.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/model/job.h"

#include "core/timeline/battery.h"

namespace linecover {
namespace {

using namespace std::chrono_literals;

// Robots with a range of 1 km, on a transport robot that drives at 10 m/s.
TeamSpec TeamOf(int robots) {
  return {.robot_count = robots,
          .range = Energy(1'000'000),
          .battery = Energy(1'000'000),
          .travel_speed_mps = 1,
          .transport_speed_mps = 10};
}

Distance Driven(Seconds time) { return Distance(FromMetres(10 * time.count())); }

TourDecision Closed(int robot, int stop, int metres) {
  return {robot, stop, stop, Seconds(metres), Energy(1000 * metres)};
}

DayTimes FromFresh(const TeamSpec& team, const Day& day) {
  return Replay(team, TeamAtStart::Fresh(team.robot_count), day);
}

std::vector<double> Starts(const DayTimes& times) {
  std::vector<double> starts;
  starts.reserve(times.tours.size());
  for (const TourTimes& tour : times.tours) starts.push_back(tour.start.count());
  return starts;
}

auto AreNear(const std::vector<double>& values) {
  return testing::Pointwise(testing::DoubleNear(1e-9), values);
}

TEST(Timeline, AStopLastsForItsSetUpAndItsLastRobot) {
  TeamSpec team = TeamOf(2);
  team.setup = 30s;
  const DayTimes times =
      FromFresh(team, {{{Driven(10s)}, {Driven(5s)}, {Driven(5s)}},
                       {Closed(0, 0, 100), Closed(0, 0, 50), Closed(1, 0, 120), Closed(1, 2, 70)},
                       Driven(20s)});
  EXPECT_THAT(Starts(times), AreNear({40, 140, 40, 230}));
  EXPECT_EQ(times.stops[0].departure, 190s);
  EXPECT_EQ(times.stops[1].departure, 195s);  // Nothing happens there, so it needs no set-up.
  EXPECT_EQ(times.finish, 320s);
}

TEST(Timeline, ARechargeHoldsAcrossStopsAndDrivingCountsTowardIt) {
  TeamSpec team = TeamOf(2);
  team.recharge = 300s;
  const DayTimes times = FromFresh(team, {{{}, {Driven(60s)}, {Driven(400s)}},
                                          {Closed(0, 0, 500), Closed(1, 0, 100), Closed(0, 1, 10),
                                           Closed(1, 1, 10), Closed(0, 2, 10)}});
  // The second robot has been on board since 100 s, and so only waits for the drive.
  EXPECT_THAT(Starts(times), AreNear({0, 0, 800, 560, 1210}));
  EXPECT_EQ(times.tours[2].wait, Wait::kRecharge);
  EXPECT_EQ(times.tours[3].wait, Wait::kStop);
  EXPECT_EQ(times.tours[2].start_charge, 1);
  EXPECT_EQ(times.tours[2].charging_start, 500s);
  EXPECT_EQ(times.tours[2].charging_end, 800s);
}

TEST(Timeline, ABatteryFillsEvenlyAndOnlyAsFarAsTheNextTourNeeds) {
  TeamSpec team = TeamOf(1);
  team.charge_time = 2000s;
  const Day day = {{{}, {Driven(200s)}, {Driven(5000s)}},
                   {Closed(0, 0, 900), Closed(0, 1, 500), Closed(0, 2, 100)}};
  // 100 m are left, and the other 400 m take 800 s, the drive included.
  const DayTimes times = FromFresh(team, day);
  EXPECT_THAT(Starts(times), AreNear({0, 1700, 7200}));
  EXPECT_EQ(times.tours[1].wait, Wait::kCharge);
  EXPECT_NEAR(times.tours[1].start_charge, 0.5, 1e-12);
  EXPECT_NEAR(times.tours[1].end_charge, 0, 1e-12);
  EXPECT_EQ(times.tours[2].start_charge, 1);
  EXPECT_NEAR(times.tours[2].charging_end.count(), 4200, 1e-9);

  // Given both, both hold.
  team.recharge = 1000s;
  EXPECT_THAT(Starts(FromFresh(team, day)), AreNear({0, 1900, 7400}));
  EXPECT_NEAR(FromFresh(team, day).tours[1].start_charge, 0.6, 1e-12);
}

TEST(Timeline, TheReserveIsNeverUsed) {
  TeamSpec team = TeamOf(1);
  team.range = Energy(800'000);
  team.charge_time = 1000s;
  const DayTimes times = FromFresh(team, {{{}}, {Closed(0, 0, 800), Closed(0, 0, 300)}});
  EXPECT_THAT(Starts(times), AreNear({0, 1100}));
  EXPECT_NEAR(times.tours[1].end_charge, 0.2, 1e-12);
}

TEST(Timeline, AnOpenTourWaitsToBeCollectedAndDoesNotChargeMeanwhile) {
  TeamSpec team = TeamOf(2);
  team.setup = 10s;
  team.charge_time = 1000s;
  const DayTimes times = FromFresh(
      team,
      {{{}, {Driven(1000s)}, {Driven(100s)}},
       {{0, 0, 1, 800s, Energy(800'000)}, {1, 0, 2, 2000s, Energy(100'000)}, Closed(0, 1, 500)}});
  EXPECT_EQ(times.stops[0].departure, 10s);
  EXPECT_EQ(times.tours[0].end, 810s);
  EXPECT_EQ(times.tours[0].boarding, 1010s);
  EXPECT_THAT(Starts(times), AreNear({10, 10, 1310}));
  EXPECT_NEAR(times.stops[2].arrival.count(), 1910, 1e-9);
  EXPECT_EQ(times.finish, 2010s);
}

TEST(Timeline, EachDayStartsFullAndAllButTheLastCountAWholeShift) {
  TeamSpec team = TeamOf(1);
  team.recharge = 9999s;
  Job job;
  job.shift = 1500s;
  job.teams = {team};
  job.starts = {TeamAtStart::Fresh(1)};
  job = WithDays(job, 3);
  const Day day = {{{Driven(10s)}}, {Closed(0, 0, 1000)}, Driven(10s)};
  const DayTimes times = Replay(job.teams[2], job.starts[2], day);
  EXPECT_EQ(times.tours[0].start, 10s);
  EXPECT_EQ(job.teams[2].MissionTime(times.finish), 2 * 1500s + 1020s);
}

TEST(Timeline, HoldsATourBackUntilItsRobotWouldNotWaitTooLong) {
  TeamSpec team = TeamOf(2);
  team.max_wait = 20s;
  // The first robot could be at the next stop after 100 s, and the transport robot after 330 s.
  Day day = {{{}, {Driven(30s)}}, {{0, 0, 1, 100s}, Closed(1, 0, 300)}};
  EXPECT_THAT(Starts(Replay(team, TeamAtStart::Fresh(2), day)), AreNear({210, 0}));
  EXPECT_EQ(Replay(team, TeamAtStart::Fresh(2), day).overdue, 0s);

  day.stops[1].drive = Driven(125s);
  EXPECT_NEAR(Replay(team, TeamAtStart::Fresh(2), day).overdue.count(), 5, 1e-6);
}

TEST(Timeline, StartsFromAnyState) {
  TeamSpec team = TeamOf(2);
  team.setup = 60s;
  team.recharge = 100s;
  const TeamAtStart state = {
      .set_up = 0s,
      .robots = {{.number = 0, .vertex = VertexIndex(7), .time = 4s, .charge = 0.5},
                 {.number = 3, .recharged = 30s, .charge = 0.1}}};
  Day day = {
      {{}},
      {{0, TourDecision::kUnderWay, 0, 200s, Energy(200'000)}, Closed(0, 0, 10), Closed(1, 0, 10)},
      {},
      true};
  EXPECT_THAT(Starts(Replay(team, state, day)), AreNear({4, 304, 30}));
  EXPECT_NEAR(Replay(team, state, day).tours[0].end_charge, 0.3, 1e-12);

  // Anywhere else it has to set up, and it leaves only once all are on board.
  day = {{{Driven(10s)}}, {Closed(1, 0, 10)}};
  EXPECT_THAT(Starts(Replay(team, state, day)), AreNear({74}));
}

TEST(Timeline, RobotsTakeTurnsWhereThatSavesARecharge) {
  TeamSpec team = TeamOf(2);
  team.recharge = 500s;
  const Day day = {{{}, {Driven(10s)}}, {Closed(0, 0, 100), Closed(0, 1, 100)}};
  EXPECT_EQ(FromFresh(team, day).finish, 700s);
  EXPECT_EQ(FromFresh(team, AssignRobots(team, TeamAtStart::Fresh(2), day, true)).finish, 210s);

  // Longest first would make 7 of these, and what is given takes 6.
  team.recharge = 0s;
  const Day even = {
      {{}}, {Closed(0, 0, 3), Closed(0, 0, 3), Closed(1, 0, 2), Closed(1, 0, 2), Closed(1, 0, 2)}};
  EXPECT_EQ(FromFresh(team, AssignRobots(team, TeamAtStart::Fresh(2), even, false)).finish, 7s);
  EXPECT_EQ(FromFresh(team, AssignRobots(team, TeamAtStart::Fresh(2), even, true)).finish, 6s);
}

TEST(Battery, MostEnergyLeavesTimeForEachPause) {
  TeamSpec team = TeamOf(1);
  const auto metres = [&](Seconds time) {
    return MostEnergy(team, Energy(400'000), 1ms, time) / 1000;
  };
  team.recharge = 100s;
  EXPECT_NEAR(metres(300s), 300, 1e-6);
  EXPECT_NEAR(metres(480s), 400, 1e-6);
  EXPECT_NEAR(metres(1650s), 1450, 1e-6);
  team.charge_time = 3000s;
  EXPECT_NEAR(metres(1600s), 400 + 1200.0 / 4, 1e-6);
}

}  // namespace
}  // namespace linecover
