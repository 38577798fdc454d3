#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/networks.h"

namespace linecover {
namespace {

using testing::HasSubstr;

// From vertex 0, a one-way road leads into a town and none leads back.
SharedNetwork CutOffBase() {
  return MakeNetwork(
      {{"in", 0, 1, 50, true, true}, {"a", 1, 2, 100}, {"b", 2, 3, 100}, {"c", 3, 1, 100}},
      {{0, 0}, {50, 0}, {150, 0}, {100, 80}});
}

TEST(SkippedWork, ABadBaseIsNamedWithOneThatWorks) {
  Request request = OneRobot();
  request.fleet.base = "0";
  const Plan plan = MustPlan(CutOffBase(), request);
  const BaseWarning warning = plan.base_warning.value_or(BaseWarning{0, 0, "none"});
  EXPECT_EQ(plan.network->vertex_name(warning.better_base), "1");
  EXPECT_THAT(warning.description, HasSubstr("From vertex \"1\", 50 m away, 85.7% can be covered"));
  EXPECT_NE(plan.stop_reason, StopReason::kOptimal);
  EXPECT_TRUE(PartitionGraph(CutOffBase(), request)->base_warning);
  EXPECT_TRUE(ReviewRequest(CutOffBase(), request)->plan.base_warning);

  request.fleet.base = "1";
  EXPECT_FALSE(MustPlan(CutOffBase(), request).base_warning);
}

TEST(SkippedWork, TheBaseIsNotBlamedForAShortRange) {
  for (const char* base : {"0", "1"}) {
    Request request = OneRobot();
    request.fleet.base = base;
    request.fleet.range_m = 10;
    const Plan plan = MustPlan(CutOffBase(), request);
    EXPECT_FALSE(plan.base_warning);
    EXPECT_NE(plan.stop_reason, StopReason::kOptimal);
  }
}

TEST(SkippedWork, FailsTheCallOverTheCallersLimit) {
  Request request = OneRobot();
  request.options.max_skipped_fraction = 50.0 / 350;
  EXPECT_TRUE(PlanMission(CutOffBase(), request).ok());
  EXPECT_TRUE(
      absl::IsFailedPrecondition(PlanTours(CutOffBase(), request, {{{}, {"a"}, {}}}).status()));

  request.options.max_skipped_fraction = 0.1;
  const absl::Status status = PlanMission(CutOffBase(), request).status();
  EXPECT_TRUE(absl::IsFailedPrecondition(status));
  EXPECT_THAT(status.ToString(),
              HasSubstr("14.3% of the length to cover is skipped, and max_skipped_fraction"));
  EXPECT_EQ(ReviewRequest(CutOffBase(), request)->faults.at(0).field,
            "options.max_skipped_fraction");
}

}  // namespace
}  // namespace linecover
