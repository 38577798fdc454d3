#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>

#include "core/mission/call.h"
#include "core/mission/planner.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

TEST(FirstPlan, BeatsThePapersWithoutASearch) {
  for (const bool oneway : {false, true}) {
    Request request = Quick(0);
    const double ours = PlanMission(Town(300, oneway), request)->metrics.mission_time_s;
    request.options.method = Method::kBgpBup;
    EXPECT_LT(ours, PlanMission(Town(300, oneway), request)->metrics.mission_time_s);
  }
}

TEST(FirstPlan, GivesEachTeamWorkByItsRobotsAndLeavesAUselessOneIdle) {
  Request request = Quick(0);
  request.fleet.team_count = 3;
  request.fleet.teams.resize(3);
  request.fleet.teams[0].robot_count = 6;
  request.fleet.teams[1].robot_count = 2;
  request.fleet.teams[2].range_m = 100;
  const Plan plan = PlanMission(Town(200), request).value();
  EXPECT_NEAR(plan.teams[0].finish_s / plan.teams[1].finish_s, 1, 0.1);
  EXPECT_THAT(plan.teams[2].regions, testing::IsEmpty());
}

TEST(FirstPlan, SaysSoIfItTookLongerThanTheLimit) {
  Request request;
  request.options.time_limit_s = 1e-9;
  EXPECT_THAT(PlanMission(Town(40), request)->warnings,
              testing::ElementsAre(testing::HasSubstr("over the time limit")));
  request.options.time_limit_s = 0;
  EXPECT_THAT(PlanMission(Town(40), request)->warnings, testing::IsEmpty());
}

TEST(FirstPlan, IsReportedBeforeTheExactBoundWhichThePlanThenHas) {
  const SharedNetwork town = Town(60);
  const double exact_s = MustPlan(town, Quick(0)).metrics.lower_bound_s;
  std::vector<double> bounds_s;
  Context context;
  context.on_progress = [&](const Progress& progress) {
    bounds_s.push_back(progress.lower_bound_s);
  };
  EXPECT_EQ(MustPlan(town, Quick(1'000'000), context).metrics.lower_bound_s, exact_s);
  ASSERT_FALSE(bounds_s.empty());
  EXPECT_GT(bounds_s[0], 0.6 * exact_s);
  EXPECT_LT(bounds_s[0], exact_s);
}

TEST(Bounds, CountAWayOutAndBackForEachLoad) {
  // Three dead ends, each a whole load, lie at the end of a road of 1,000 m.
  std::vector<Street> streets = {{"road", 0, 1, 1000, false}};
  for (const int end : {2, 3, 4})
    streets.push_back({std::to_string(end), 1, end, 10, true, false, 5});
  Request request = OneRobot();
  request.fleet.base = "0";
  request.depots.fixed = {"0"};
  request.fleet.payload = 5;
  const Plan plan = MustPlan(MakeNetwork(streets), request);
  EXPECT_EQ(plan.metrics.total_distance, FromMetres(3 * 2020));
  EXPECT_NEAR(ToMetres(plan.metrics.distance_lower_bound), 3 * 2000, 0.002);
}

TEST(FirstPlan, DealsOutMoreRegionsThanCanBeRouted) {
  Request request = Quick(0);
  request.options.region_count = 450;
  const Plan plan = PlanMission(Town(200), request).value();
  EXPECT_NEAR(plan.teams[0].finish_s / plan.teams[1].finish_s, 1, 0.25);
}

TEST(Bound, CountsTheRideToFarWork) {
  // The far loop takes 200 s, and a ride of at least 9.5 km each way.
  std::vector<Street> streets = {{"road", 1, 2, 10'000}, {"far", 2, 2, 400}};
  streets[0].required = false;
  for (int i = 0; i < 18; ++i) streets.push_back({std::to_string(i), 1, 1, 400});
  Request request = OneRobot();
  request.fleet.range_m = 1000;
  request.fleet.transport_speed_mps = 10;
  const Plan plan = PlanMission(MakeNetwork(streets), request).value();
  EXPECT_NEAR(plan.metrics.mission_time_s, 3800 + 2000, 1e-6);
  // T = 3,600 + 200 T / (T - 1,900).
  EXPECT_NEAR(plan.metrics.lower_bound_s, 3982.5, 0.5);
}

TEST(Bound, CountsTheUTurnAtEachDeadEnd) {
  Request request = OneRobot();
  request.fleet.u_turn_s = 30;
  request.depots.fixed = {"1"};
  const Plan plan =
      PlanMission(MakeNetwork({{"a", 1, 2, 100}, {"b", 1, 3, 100}, {"c", 1, 4, 100}}), request)
          .value();
  EXPECT_NEAR(plan.metrics.lower_bound_s, 300 + 90, 1e-6);
  EXPECT_NEAR(plan.metrics.mission_time_s, 300 + 90, 1e-6);
}

TEST(QuickBound, LiesBetweenTheCoveringAndTheExactBound) {
  int above_covering = 0;
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    std::vector<Street> streets = RandomStreets(random.Between(3, 30), random.Below(12), random);
    for (Street& street : streets) street.oneway = seed % 2 == 1 && random.Chance(0.1);
    Request request;
    request.fleet.travel_speed_mps = 1 + seed % 3;
    const auto problem = MustPrepare(MakeNetwork(streets), request);
    const Bounds quick = *FindBounds(*problem, AllTasks(*problem), {}, BoundCare::kQuick);
    const Bounds exact = *FindBounds(*problem, AllTasks(*problem), {});
    EXPECT_LE(quick.travel, exact.travel) << seed;
    EXPECT_LE(quick.distance, exact.distance) << seed;
    EXPECT_LE(quick.mission, exact.mission) << seed;
    Weight covering;
    for (const Task& task : problem->tasks) covering += task.work;
    above_covering += quick.travel > covering ? 1 : 0;
  }
  EXPECT_GT(above_covering, 90);
}

class CountingMemo final : public Memo {
 public:
  std::shared_ptr<const void> Find(const std::string& key) override {
    const auto found = values_.find(key);
    return found != values_.end() ? found->second : nullptr;
  }
  void Keep(const std::string& key, std::shared_ptr<const void> value, size_t) override {
    values_[key] = std::move(value);
    kept.push_back(key.substr(0, key.find('/')));
  }

  std::vector<std::string> kept;

 private:
  std::map<std::string, std::shared_ptr<const void>> values_;
};

TEST(Memo, SparesASecondPlanWhatItSharesWithTheFirstAndChangesNoPlan) {
  const auto town = Town(120);
  CountingMemo memo;
  Context context;
  context.memo = &memo;
  Request request = Quick();
  const auto kept_anew = [&] {
    const Metrics with = PlanMission(town, request, context)->metrics;
    const Metrics without = PlanMission(town, request)->metrics;
    EXPECT_EQ(with.mission_time_s, without.mission_time_s);
    EXPECT_EQ(with.lower_bound_s, without.lower_bound_s);
    return std::exchange(memo.kept, {});
  };
  EXPECT_THAT(kept_anew(), testing::UnorderedElementsAre("centre", "bound", "labels"));
  request.fleet.robot_count = 3;
  request.fleet.range_m = 12'000;
  EXPECT_THAT(kept_anew(), testing::IsEmpty());
  request.scope.closed.edge_ids = {std::string(town->edge_name(7))};
  EXPECT_THAT(kept_anew(), testing::IsSupersetOf({"bound", "labels"}));

  context.job_key = "closed";
  EXPECT_THAT(kept_anew(), testing::ElementsAre("problem", "starts"));
  request.options.work_budget = 101'000;
  EXPECT_THAT(kept_anew(), testing::IsEmpty());
}

}  // namespace
}  // namespace linecover
