#include <gtest/gtest.h>

#include <functional>

#include "core/mission/validate.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

using Texts = std::vector<std::string>;

std::vector<RegionInput> AsInput(const Plan& plan) {
  const Network& network = *plan.network;
  std::vector<RegionInput> inputs;
  for (const Region& region : plan.regions) {
    RegionInput& input = inputs.emplace_back();
    input.depot = network.vertex_name(region.depot);
    for (const EdgeId edge : region.edges) input.edge_ids.push_back(network.edge_name(edge));
    for (const Tour& tour : region.tours) {
      std::vector<StepInput>& steps = input.tours.emplace_back().steps;
      for (const Step& step : tour.steps) {
        steps.push_back({network.edge_name(step.edge), network.vertex_name(step.from), "",
                         step.action == Action::kCover});
      }
    }
  }
  return inputs;
}

TEST(Stages, ByHandGiveTheSamePlanAsTheWholeMission) {
  const SharedNetwork town = Town(160, true);
  Request request;
  request.options.method = Method::kBgpBup;
  const std::string whole = Transcript(MustPlan(town, request));
  const Plan regions = PartitionGraph(town, request).value();
  EXPECT_TRUE(Transcript(AssignTeams(PlanTours(regions).value()).value()) == whole);
  const Plan tours = PlanTours(town, request, AsInput(regions)).value();
  EXPECT_TRUE(Transcript(AssignTeams(town, request, AsInput(tours)).value()) == whole);
  EXPECT_EQ(AssignTeams(regions).status().code(), absl::StatusCode::kFailedPrecondition);
}

TEST(Stages, RefinedToursKeepTheirRegionsAndBeatBup) {
  Plan regions = PartitionGraph(Town(60), Quick(1'000'000)).value();
  const Plan refined = PlanTours(regions).value();
  regions.request.options.method = Method::kBgpBup;
  const Plan bup = PlanTours(regions).value();
  for (size_t i = 0; i < regions.regions.size(); ++i) {
    EXPECT_EQ(refined.regions[i].edges, regions.regions[i].edges);
    EXPECT_EQ(refined.regions[i].depot, regions.regions[i].depot);
    EXPECT_LT(refined.regions[i].duration_s, bup.regions[i].duration_s);
  }
}

SharedNetwork Path() { return MakeNetwork({{"a", 1, 2, 100}, {"b", 2, 3, 100}, {"c", 3, 4, 100}}); }

TEST(Stages, CallersRegionsAreCheckedAndWhatTheyLeaveOutIsListed) {
  Request request = OneRobot();
  EXPECT_EQ(Skipped(PlanTours(Path(), request, {{{}, {"a", "b"}, {}}}).value()),
            Texts{"c: it is in none of the given regions"});
  EXPECT_EQ(
      FaultFields(PlanTours(Path(), request, {{"9", {"a"}, {}}, {{}, {"x", "a"}, {}}}).status()),
      (Texts{"regions[0].depot", "regions[1].edge_ids[0]", "regions[1].edge_ids[1]"}));
  request.fleet.range_m = 500;
  EXPECT_EQ(FaultFields(PlanTours(Path(), request, {{"1", {"c"}, {}}}).status()),
            Texts{"regions[0]"});
  const TourInput open = {{{"a", "", "", true}}};
  const TourInput jump = {{{"c", "", "", true}}};
  EXPECT_EQ(FaultFields(AssignTeams(Path(), request, {{"1", {}, {open, jump}}}).status()),
            (Texts{"regions[0].tours[0]", "regions[0].tours[1].steps[0]"}));
}

TEST(Stages, RefuseToursThatTheFleetCannotHave) {
  const std::vector<RegionInput> regions = {
      {"1", {}, {{{{"a", "", "", true}, {"a", "", "", false}}}}}};
  Request request;
  request.fleet.teams.resize(2);
  request.fleet.teams[0].robot_count = 0;
  EXPECT_EQ(FaultFields(AssignTeams(Path(), request, regions).status()), Texts{"fleet.teams"});
  request = {};
  request.fleet.travel = Travel::kStraight;
  EXPECT_EQ(
      FaultFields(AssignTeams(Path(), request, {{"1", {}, {{{{"", "", "2", false}}}}}}).status()),
      (Texts{"fleet.travel", "regions[0].tours[0].steps[0]"}));
}

TEST(Stages, ForTheLeastDistanceOneTeamMakesBothStops) {
  Request request = Quick();
  request.fleet.base = "1";
  const std::vector<RegionInput> regions = {{"2", {"a"}, {}}, {"3", {"b", "c"}, {}}};
  EXPECT_EQ(AssignTeams(PlanTours(Path(), request, regions).value())->metrics.drive_distance,
            600'000);
  request.options.objective = Objective::kTotalDistance;
  EXPECT_EQ(AssignTeams(PlanTours(Path(), request, regions).value())->metrics.drive_distance,
            400'000);
}

TEST(Replan, KeepsToTheCallersOwnRegions) {
  const Plan old = AssignTeams(PlanTours(Path(), OneRobot(), {{{}, {"b"}, {}}}).value()).value();
  EXPECT_EQ(ReplanMission(old, {}, Quick().options)->metrics.cover_distance, 100'000);
}

TEST(Validation, CatchesEachKindOfFault) {
  Request request = OneRobot();
  request.depots.fixed = {"2"};
  std::vector<Fault> faults;
  const Job job = ResolveRequest(Path(), request, faults);
  const Plan good = MustPlan(job.network, request);
  EXPECT_TRUE(ValidatePlan(job, good).ok());
  const auto steps = [](Plan& plan) -> std::vector<Step>& {
    return plan.regions[0].tours[0].steps;
  };
  const std::vector<std::pair<std::string, std::function<void(Job&, Plan&)>>> spoilers = {
      {"ends away from its depot", [&](Job&, Plan& plan) { steps(plan).pop_back(); }},
      {"does not start at", [&](Job&, Plan& plan) { steps(plan).erase(steps(plan).begin()); }},
      {"leaves the network", [&](Job&, Plan& plan) { steps(plan)[0].edge = kNone; }},
      {"twice",
       [&](Job&, Plan& plan) { plan.regions[0].tours.push_back(plan.regions[0].tours[0]); }},
      {"neither covered nor skipped", [](Job& job, Plan&) { job.roles[0].need = Need::kBoth; }},
      {"does not lead that way", [](Job& job, Plan&) { job.roles[1].robot = Access::kForward; }},
      {"does not lead that way",
       [](Job& job, Plan&) { job.roles[0].transport = Access::kForward; }},
      {"of range", [](Job& job, Plan&) { job.teams[0].range = 1000; }},
      {"payload", [](Job& job, Plan&) { job.payload = -1; }},
      {"permitted", [](Job& job, Plan&) { job.depots = {0}; }},
      {"robot that it lacks", [](Job&, Plan& plan) { plan.regions[0].tours[0].robot = 1; }},
      {"away from its finish", [](Job&, Plan& plan) { plan.teams[0].drives[1].steps.clear(); }},
      {"lower bound", [](Job&, Plan& plan) { plan.metrics.mission_time_s = 1; }},
  };
  for (const auto& [expected, spoil] : spoilers) {
    Job changed = job;
    Plan plan = good;
    spoil(changed, plan);
    EXPECT_NE(ValidatePlan(changed, plan).ToString().find(expected), std::string::npos) << expected;
  }
}

std::vector<int> CoversOf(const Plan& plan) {
  std::vector<int> covers(plan.network->edge_count());
  for (const Pass& pass : plan.done) ++covers[pass.edge];
  for (const SkippedEdge& skipped : plan.skipped) ++covers[skipped.edge];
  for (const Region& region : plan.regions) {
    for (const EdgeId edge : region.edges) ++covers[edge];
  }
  return covers;
}

TEST(Replan, LeavesAPlanAloneWhenNothingHasHappened) {
  const Plan old = MustPlan(Town(60), Quick(6'000'000));
  const Plan plan = ReplanMission(old, {}, Quick().options).value();
  EXPECT_NEAR(plan.metrics.mission_time_s, old.metrics.mission_time_s, 1e-6);
  for (size_t i = 0; i < old.regions.size(); ++i) {
    EXPECT_EQ(plan.regions[i].edges, old.regions[i].edges);
    EXPECT_EQ(plan.regions[i].depot, old.regions[i].depot);
  }
  EXPECT_EQ(TourLengths(plan), TourLengths(old));
}

TEST(Replan, CoversWhatRemainsOnceWithTheRobotsThatAreLeft) {
  const SharedNetwork town = Town(120);
  Plan plan = MustPlan(town, Quick(1'000'000));
  const VertexId home = plan.teams[0].base;
  for (const int lost : {1, 4}) {
    Situation situation;
    situation.elapsed_s = plan.metrics.mission_time_s / 2;
    situation.teams = {{1, {}, lost}};
    situation.closed.edge_ids = {town->edge_name(10 * lost)};
    const VertexId depot = plan.regions[plan.teams[1].regions[0]].depot;
    plan = ReplanMission(plan, situation, Quick(500'000).options).value();
    EXPECT_EQ(CoversOf(plan), std::vector(town->edge_count(), 1));
    EXPECT_EQ(plan.teams[0].robot_count, lost == 1 ? 4 : 0);
    EXPECT_EQ(plan.teams[1].base, depot);
    EXPECT_EQ(plan.teams[1].drives.back().steps.empty()
                  ? plan.regions[plan.teams[1].regions.back()].depot
                  : plan.teams[1].drives.back().steps.back().to,
              home);
    EXPECT_LT(ToMetres(plan.metrics.cover_distance), lost == 1 ? 70'000 : 40'000);
  }
}

TEST(Replan, TakesNamedPassesAndNamesFaults) {
  Request request = OneRobot();
  request.scope.both_directions = true;
  const Plan old = MustPlan(Path(), request);
  Situation situation;
  situation.done = {{"a", "", "", true}, {"b", "3", "", true}};
  const Plan plan = ReplanMission(old, situation, request.options).value();
  EXPECT_EQ(CountSteps(plan, "a", Action::kCover), 0);
  EXPECT_EQ(CountSteps(plan, "b", Action::kCover), 1);
  EXPECT_EQ(CountSteps(plan, "c", Action::kCover), 2);
  situation.done = {{"a", "4", "", true}};
  situation.teams = {{1, "9", 2}, {7, {}, 0}};
  EXPECT_EQ(FaultFields(ReplanMission(old, situation, {}).status()),
            (Texts{"situation.done[0]", "situation.teams[0].lost_robot_count",
                   "situation.teams[0].position", "situation.teams[1].team"}));
}

}  // namespace
}  // namespace linecover
