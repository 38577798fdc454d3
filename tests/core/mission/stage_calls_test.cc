#include <gtest/gtest.h>

#include <functional>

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

}  // namespace
}  // namespace linecover
