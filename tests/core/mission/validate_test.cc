#include "core/mission/validate.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>

#include "core/replan/fleet_state.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

using Spoilers = std::vector<std::pair<std::string, std::function<void(Job&, Plan&)>>>;

// Each change to a valid plan or its job must be objected to in these words.
void ExpectObjections(const Plan& good, const Spoilers& spoilers) {
  std::vector<Fault> faults;
  Job job = ResolveRequest(good.network, good.request, faults);
  for (const Pass& pass : good.done) job.roles[pass.edge].Cover(pass.backward);
  if (good.teams[0].start) StartFrom(good, job);
  job = WithDays(std::move(job), good.day_count());
  ASSERT_TRUE(ValidatePlan(job, good).ok());
  for (const auto& [expected, spoil] : spoilers) {
    Job changed = job;
    Plan plan = good;
    spoil(changed, plan);
    EXPECT_THAT(ValidatePlan(changed, plan).ToString(), testing::HasSubstr(expected));
  }
}

Tour& TourAt(Plan& plan, int region = 0, int tour = 0) {
  return plan.regions[plan.teams[0].regions[region]].tours[tour];
}

TEST(Validation, CatchesEachFaultOfPlace) {
  Request request = OneRobot();
  request.depots.fixed = {"2"};
  const auto steps = [](Plan& plan) -> std::vector<Step>& { return TourAt(plan).steps; };
  ExpectObjections(
      MustPlan(MakeNetwork({{"a", 1, 2, 100}, {"b", 2, 3, 100}, {"c", 3, 4, 100}}), request),
      {
          {"ends away from its depot", [&](Job&, Plan& plan) { steps(plan).pop_back(); }},
          {"does not start at", [&](Job&, Plan& plan) { steps(plan).erase(steps(plan).begin()); }},
          {"leaves the network", [&](Job&, Plan& plan) { steps(plan)[0].edge = kNone; }},
          {"twice", [&](Job&, Plan& plan) { plan.regions[0].tours.push_back(TourAt(plan)); }},
          {"neither covered nor skipped",
           [](Job& job, Plan&) {
             job.roles[0].Require({2, Access::kBoth});
           }},
          {"does not lead that way",
           [](Job& job, Plan&) { job.roles[1].robot = Access::kForward; }},
          {"does not lead that way",
           [](Job& job, Plan&) { job.roles[0].transport = Access::kForward; }},
          {"of range", [](Job& job, Plan&) { job.teams[0].range = Energy(1000); }},
          {"payload", [](Job& job, Plan&) { job.teams[0].payload = Demand(-1); }},
          {"permitted", [](Job& job, Plan&) { job.depots = {VertexIndex(0)}; }},
          {"robot that it lacks", [](Job&, Plan& plan) { TourAt(plan).robot = 1; }},
          {"robot that is on board", [](Job&, Plan& plan) { TourAt(plan).resumed = true; }},
          {"away from its finish", [](Job&, Plan& plan) { plan.teams[0].drives[1].steps.clear(); }},
          {"cut off, and is not",
           [](Job&, Plan& plan) { plan.teams[0].start = TeamStart{.cut_off = true}; }},
          {"lower bound", [](Job&, Plan& plan) { plan.metrics.mission_time_s = 1; }},
      });
}

TEST(Validation, CatchesEachFaultOfOpenToursAndDays) {
  // The robot is over a path in 500 s, and the transport robot round in 1,000 s.
  std::vector<Street> streets = {
      {"a", 1, 2, 1000}, {"b", 1, 2, 1000}, {"round", 1, 2, 12'000, false}};
  streets[0].transport = streets[1].transport = Access::kClosed;
  streets[0].oneway = streets[1].oneway = true;
  Request request = OneRobot();
  request.fleet.range_m = 1500;
  request.fleet.drop_and_collect = true;
  request.fleet.shift_s = 2500;
  ExpectObjections(
      MustPlan(MakeNetwork(streets), request),
      {{"may not be collected elsewhere", [](Job& job, Plan&) { job.drop_and_collect = false; }},
       {"ends away from its depot", [](Job&, Plan& plan) { TourAt(plan).collect_region = kNone; }},
       {"is never collected", [](Job&, Plan& plan) { TourAt(plan).collect_region = 3; }},
       {"waits 500 s", [](Job& job, Plan&) { job.teams[0].max_wait = Seconds(499); }},
       {"another wait", [](Job&, Plan& plan) { TourAt(plan).wait_s = 0; }},
       {"leaves after its transport robot", [](Job&, Plan& plan) { TourAt(plan).start_s = 100; }},
       {"after its shift", [](Job& job, Plan&) { job.shift = Seconds(1999); }},
       {"another start of its day", [](Job&, Plan& plan) { plan.teams[1].day_start_s = 2000; }},
       {"wrong day", [](Job& job, Plan&) { job.teams[1].day = 0; }}});
}

// Two tours of 200 m at vertex 2 and one at vertex 5, on a range of 250 m.
Plan ChargingPlan() {
  Request request = OneRobot();
  request.fleet.range_m = 250;
  request.fleet.setup_s = 20;
  request.fleet.recharge_s = 50;
  request.fleet.charge_time_s = 500;
  request.fleet.returns = false;
  const SharedNetwork network = MakeNetwork({{"in", 1, 2, 120, false},
                                             {"a", 2, 3, 100},
                                             {"b", 2, 4, 100},
                                             {"on", 2, 5, 120, false, true},
                                             {"c", 5, 6, 100}});
  return AssignTeams(PlanTours(network, request, {{"2", {"a", "b"}, {}}, {"5", {"c"}, {}}}).value())
      .value();
}

TEST(Validation, CatchesEachFaultOfTimeAndCharge) {
  const Plan good = ChargingPlan();
  // 10 s of driving and 20 of set-up, then tours of 100 s with 150 m and 200 m to charge between.
  ASSERT_NEAR(good.metrics.mission_time_s, 30 + 100 + 300 + 100 + 400 + 100, 1e-9);
  ExpectObjections(
      good,
      {
          {"before its team is there and set up",
           [](Job&, Plan& plan) { TourAt(plan).start_s -= 1; }},
          {"before its team is there and set up",
           [](Job& job, Plan&) { job.teams[0].setup += Seconds(1); }},
          {"before its robot is back", [](Job&, Plan& plan) { TourAt(plan, 0, 1).start_s = 100; }},
          {"10 s before its recharge is over",
           [](Job&, Plan& plan) { TourAt(plan, 0, 1).start_s = 170; }},
          {"before its recharge is over",
           [](Job& job, Plan&) { job.teams[0].recharge = Seconds(301); }},
          {"uses 200.000 m of range, and is charged for 195.000",
           [](Job&, Plan& plan) {
             TourAt(plan, 1).start_s -= 10;
             TourAt(plan, 1).start_charge -= 0.02;
           }},
          {"at its start", [](Job&, Plan& plan) { TourAt(plan, 1).start_charge = 1; }},
          {"at its end", [](Job&, Plan& plan) { TourAt(plan).end_charge = 0.5; }},
          {"faster than the robot",
           [](Job&, Plan& plan) { TourAt(plan).steps[0].duration_s -= 1; }},
          {"faster than the robot",
           [](Job& job, Plan&) {
             job.turns = TurnRules(*job.network, {.u_turn = Duration(1000)},
                                   [](EdgeId) { return Access::kBoth; });
           }},
          {"as long as its steps", [](Job&, Plan& plan) { TourAt(plan).duration_s += 1; }},
          {"after its transport robot has left",
           [](Job&, Plan& plan) {
             plan.teams[0].drives[1].start_s -= 1;
             plan.regions[0].duration_s -= 1;
             plan.regions[1].arrival_s -= 1;
             plan.regions[1].duration_s += 1;
           }},
          {"faster than the transport robot",
           [](Job& job, Plan&) { job.teams[0].transport_speed_mps = 11; }},
          {"starts before the team is there",
           [](Job&, Plan& plan) { plan.teams[0].drives[0].start_s = -1; }},
          {"left before it is set up",
           [](Job&, Plan& plan) { plan.teams[0].drives[1].start_s = 29; }},
          {"other times", [](Job&, Plan& plan) { plan.regions[0].arrival_s += 1; }},
          {"another finish", [](Job&, Plan& plan) { plan.teams[0].finish_s += 1; }},
          {"last team", [](Job&, Plan& plan) { plan.metrics.mission_time_s += 1; }},
      });
}

TEST(Validation, HoldsAReplanToTheFleetsState) {
  Situation situation;
  situation.elapsed_s = 40;
  const auto robot = [](Job& job) -> RobotAtStart& { return job.starts[0].robots[0]; };
  ExpectObjections(
      ReplanMission(ChargingPlan(), situation, Quick(0).options).value(),
      {
          {"does not start at", [&](Job& job, Plan&) { robot(job).vertex = VertexIndex(0); }},
          {"before its robot is there", [&](Job& job, Plan&) { robot(job).time += Seconds(1); }},
          {"is charged for 75.000",
           [&](Job& job, Plan& plan) { TourAt(plan).start_charge = robot(job).charge = 0.3; }},
          {"out elsewhere",
           [](Job& job, Plan& plan) {
             for (const Step& step : TourAt(plan).steps) job.roles[step.edge].Release();
             plan.metrics.distance_lower_bound = 0;
             plan.regions[0].tours.erase(plan.regions[0].tours.begin());
           }},
          {"robot 2: is left behind",
           [](Job& job, Plan&) {
             job.starts[0].robots.push_back({1, VertexIndex(0)});
           }},
      });
}

}  // namespace
}  // namespace linecover
