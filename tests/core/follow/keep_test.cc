#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/networks.h"
#include "tests/support/reports.h"

namespace linecover {
namespace {

using ::testing::ElementsAre;

double KeptShare(const Plan& plan) {
  const Metrics& metrics = plan.metrics;
  return ToMetres(metrics.kept_length) / ToMetres(metrics.kept_length + metrics.moved_length);
}

TEST(Keep, WorkChangesHandsOnlyWhereThatIsWorthItsPrice) {
  // Handing over 100 m saves 100 s, which is 400 m of the two robots' travel.
  const SharedNetwork star = Star({100, 100, 100, 100});
  Request request = OneRobot();
  request.fleet.robot_count = 2;
  request.scope.keep = {{{.edge_id = "a", .robot = 2},
                         {.edge_id = "b", .robot = 2},
                         {.edge_id = "c", .robot = 2},
                         {.edge_id = "d", .robot = 1}}};
  request.options.keep_price = 4.1;
  const Plan kept = MustPlan(star, request);
  EXPECT_DOUBLE_EQ(kept.metrics.mission_time_s, 300);
  EXPECT_EQ(kept.metrics.kept_length, 400'000);
  request.options.keep_price = 1;
  const Plan even = MustPlan(star, request);
  EXPECT_DOUBLE_EQ(even.metrics.mission_time_s, 200);
  EXPECT_EQ(std::pair(even.metrics.kept_length, even.metrics.moved_length),
            (std::pair<Length, Length>(300'000, 100'000)));
}

TEST(Keep, MostOfATownStaysWhenSomeOfItChanges) {
  const SharedNetwork town = Town(80);
  for (const int kind : {0, 1, 2}) {
    Request request = Quick(400'000);
    request.fleet.robot_count = 3;
    request.fleet.no_carrier = kind == 1;
    request.fleet.drop_and_collect = kind == 2;
    request.scope.cover = Selection();
    for (EdgeId id = 0; id < town->edge_count(); ++id) {
      if (id % 40 != 0) request.scope.cover->edge_ids.push_back(town->edge_name(id));
    }
    request.scope.keep = TableOf(MustPlan(town, request));
    request.scope.cover.reset();
    request.options.seed = 7;
    const Plan kept = MustPlan(town, request);
    request.scope.keep.reset();
    EXPECT_GT(KeptShare(kept), 0.85) << kind;
    EXPECT_LT(kept.metrics.mission_time_s, 1.1 * MustPlan(town, request).metrics.mission_time_s)
        << kind;
  }
}

TEST(Keep, IsRefusedByNameWhereItCannotWork) {
  Request request = OneRobot();
  request.options.keep_price = 1;
  EXPECT_THAT(FaultFields(PlanMission(Star({100}), request).status()),
              ElementsAre("options.keep_price"));
  request.scope.keep = {{{"elsewhere"}}};
  EXPECT_THAT(FaultFields(PlanMission(Star({100}), request).status()), ElementsAre("scope.keep"));
  request.options.territory = 1;
  EXPECT_THAT(FaultFields(PartitionGraph(Star({100}), request).status()),
              ElementsAre("scope.keep", "options.territory"));
}

TEST(Territories, AJunctionIsSharedIfTwoRobotsCoverAtIt) {
  Request request = OneRobot();
  EXPECT_EQ(MustPlan(Star({100, 100, 100}), request).metrics.overlap, 0);
  request.fleet.robot_count = 2;
  EXPECT_EQ(MustPlan(Star({100, 100, 100}), request).metrics.overlap, 1);
}

TEST(Territories, PullEachRobotsWorkTogether) {
  for (const bool alone : {false, true}) {
    Request request = Quick(1'000'000);
    request.fleet.no_carrier = alone;
    const Plan plain = MustPlan(Town(80), request);
    request.options.territory = 1;
    EXPECT_LT(MustPlan(Town(80), request).metrics.overlap, 0.8 * plain.metrics.overlap.value_or(0));
  }
}

}  // namespace
}  // namespace linecover
