#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/mission/best_so_far.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

SharedNetwork Ranked(std::vector<Street> streets, const std::vector<int>& priorities) {
  for (size_t i = 0; i < streets.size(); ++i) streets[i].priority = priorities[i];
  return MakeNetwork(streets);
}

Request FromVertex1() {
  Request request = OneRobot();
  request.depots.fixed = {"1"};
  return request;
}

// A ring of 1,000 m, with a spur of 100 m beside its far side.
SharedNetwork Ring() {
  return Ranked({{"a", 1, 2, 400}, {"b", 2, 3, 200}, {"c", 3, 1, 400}, {"spur", 1, 4, 100}},
                {0, 1, 0, 2});
}

TEST(Priorities, AreDoneInOrder) {
  const Plan plan =
      MustPlan(Ranked({{"main", 1, 2, 100}, {"side", 1, 3, 300}, {"lane", 1, 4, 50}}, {1, 2, 2}),
               FromVertex1());
  EXPECT_NEAR(plan.metrics.priorities[0].done_s(), 50, 1e-6);
  EXPECT_EQ(plan.metrics.priorities[1].length, 350'000);
  EXPECT_NEAR(plan.metrics.mission_time_s, 450, 1e-6);
}

TEST(Priorities, WasteNoWayBetween) {
  const Plan plan = MustPlan(Ring(), FromVertex1());
  // The way to b is covered, and so is the way on to the spur.
  EXPECT_NEAR(plan.metrics.priorities[0].done_s(), 300, 1e-6);
  EXPECT_NEAR(plan.metrics.priorities[1].done_s(), 550, 1e-6);
  EXPECT_NEAR(plan.metrics.mission_time_s, 600, 1e-6);
}

TEST(Priorities, OfTheRequestReplaceThoseOfTheGraph) {
  Request request = FromVertex1();
  request.scope.priorities = {{{"spur"}, {}, {}}};
  EXPECT_NEAR(MustPlan(Ring(), request).metrics.priorities[0].done_s(), 50, 1e-6);
  request.scope.priorities = {};
  request.scope.ignore_priorities = true;
  EXPECT_THAT(MustPlan(Ring(), request).metrics.priorities, IsEmpty());
}

TEST(Priorities, WithRoomBeforeTheirDueTimesCostNothing) {
  // Going to the far end first means coming back for the side streets, which are slow to cover.
  const SharedNetwork network = Ranked(
      {{"a", 1, 2, 1000}, {"side", 2, 3, 100}, {"b", 2, 4, 100}, {"c", 4, 1, 1000}}, {0, 0, 1, 0});
  Request request = FromVertex1();
  request.fleet.travel_speed_mps = 4;
  const double strict_s = MustPlan(network, request).metrics.mission_time_s;
  request.scope.due = {{1, 2000}};
  const Plan plan = MustPlan(network, request);
  EXPECT_NEAR(plan.metrics.mission_time_s, 1125, 1e-6);
  EXPECT_LT(plan.metrics.mission_time_s, strict_s);
  EXPECT_FALSE(plan.metrics.priorities[0].missed());
}

TEST(Priorities, ThatCannotBeOnTimeAreNamed) {
  Request request = FromVertex1();
  request.scope.due = {{1, 200}, {7, 100}};
  const Plan plan = MustPlan(Ring(), request);
  EXPECT_TRUE(plan.metrics.priorities[0].missed());
  EXPECT_THAT(plan.warnings,
              ElementsAre(HasSubstr("priority 7 is due, but no edge"),
                          HasSubstr("priority 1 misses its due time: it is done at 300 s")));
}

TEST(Priorities, HoldInAReplanWhoseDueTimesMoveWithItsClock) {
  Request request = FromVertex1();
  request.scope.due = {{1, 300}};
  Situation situation;
  situation.elapsed_s = 200;
  const Plan rest = ReplanMission(MustPlan(Ring(), request), situation, Quick().options).value();
  EXPECT_EQ(rest.metrics.priorities[0].due_s, 100);
  EXPECT_NEAR(rest.metrics.priorities[0].done_s(), 100, 1e-6);
}

TEST(Priorities, OfAGraphDoNotMakeAnotherMethodRefuseIt) {
  Request request = FromVertex1();
  request.options.method = Method::kBgpBup;
  EXPECT_THAT(MustPlan(Ring(), request).warnings, ElementsAre(HasSubstr("were not planned for")));
  request.scope.due = {{1, 100}};
  EXPECT_THAT(FaultFields(PlanMission(Ring(), request).status()), ElementsAre("scope.due"));
}

TEST(Priorities, AJobWithDaysGoesOnFromItsSavedPlan) {
  const SharedNetwork town = Town(30);
  Request request = Quick(2'000'000);
  request.fleet.shift_s = 1200;
  request.scope.priorities.emplace_back();
  for (EdgeId edge = 0; edge < town->edge_count(); edge += 9)
    request.scope.priorities[0].edge_ids.push_back(town->edge_name(edge));
  const Plan saved = MustPlan(town, request);

  // With no time to search, its first plan is all that it reports.
  request.options.work_budget.reset();
  request.options.time_limit_s = 0;
  BestSoFar best(&saved, 0);
  Context context;
  context.best_so_far = &best;
  double first_s = 0;
  context.on_progress = [&](const Progress& progress) { first_s = progress.mission_time_s; };
  MustPlan(town, request, context);
  EXPECT_NEAR(first_s, saved.metrics.mission_time_s, 1e-3);
  EXPECT_GT(MustPlan(town, request).metrics.mission_time_s, first_s + 1);
}

}  // namespace
}  // namespace linecover
