#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/networks.h"

namespace linecover {
namespace {

Request ShortOfRange() {
  Request request = OneRobot();
  request.fleet.range_m = 250;
  request.depots.fixed = {"1"};
  return request;
}

TEST(Batteries, NoMethodOrRegionCountDodgesARecharge) {
  for (int method = 0; method <= static_cast<int>(Method::kKmedoidsBup); ++method) {
    Request request = ShortOfRange();
    request.fleet.recharge_s = 3600;
    request.options.method = static_cast<Method>(method);
    for (int variant = 0; variant < 3; ++variant) {
      if (variant == 1) request.options.region_count = 4;
      if (variant == 2) request.depots = {};
      const Plan plan = MustPlan(Star({100, 100, 100, 100}), request);
      EXPECT_NEAR(plan.metrics.mission_time_s, 11'200, 1e-6) << method << " " << variant;
      EXPECT_NEAR(plan.metrics.lower_bound_s, 11'200, 1e-6) << method << " " << variant;
    }
  }
}

TEST(Batteries, OnlyWhatIsNeededIsCharged) {
  Request request = ShortOfRange();
  request.fleet.charge_time_s = 3600;
  const Plan plan = MustPlan(Star({100, 100, 100, 100}), request);
  EXPECT_NEAR(plan.metrics.mission_time_s, 8320, 1e-6);
  EXPECT_EQ(plan.stop_reason, StopReason::kOptimal);
  const std::vector<Tour>& tours = plan.regions[0].tours;
  ASSERT_EQ(tours.size(), 4);
  EXPECT_NEAR(tours[0].end_charge, 0.2, 1e-12);
  EXPECT_NEAR(tours[1].start_charge, 0.8, 1e-12);
  EXPECT_NEAR(tours[1].charging_start_s, 100, 1e-9);
  EXPECT_NEAR(tours[1].charging_s, 0.6 * 3600, 1e-9);
}

TEST(Batteries, TheStageCallsKeepTheRulesToo) {
  Request request = ShortOfRange();
  request.fleet.recharge_s = 3600;
  const Plan toured =
      PlanTours(Star({100, 100, 100}), request, {{"1", {"a", "b"}, {}}, {"1", {"c"}, {}}}).value();
  EXPECT_EQ(toured.regions[0].duration_s, 3800);
  EXPECT_EQ(AssignTeams(toured)->metrics.mission_time_s, 300 + 2 * 3600);
}

TEST(Batteries, ATeamThatChargesFasterTakesMoreWork) {
  Request request = ShortOfRange();
  request.fleet.team_count = 2;
  request.fleet.range_m = 200;
  request.fleet.charge_time_s = 1000;
  request.fleet.teams.resize(2);
  request.fleet.teams[1].charge_time_s = 100;
  // Four tours and three charges, while the other team makes one tour.
  EXPECT_NEAR(MustPlan(Star({100, 100, 100, 100, 100}), request).metrics.mission_time_s, 700, 1e-6);
  request.options.method = Method::kBgpBup;
  EXPECT_THAT(FaultFields(PlanMission(Star({100}), request).status()),
              testing::ElementsAre("fleet.teams"));
}

// The soonest end for spokes that each need a tour of their own, over every way to deal them out.
double BruteForceStar(const std::vector<double>& spokes_m, const Fleet& fleet) {
  const double range_m = fleet.range_m.value_or(0);
  double best = 1e18;
  for (int deal = 0; deal < 1 << spokes_m.size(); ++deal) {
    double latest = 0;
    for (const int robot : {0, 1}) {
      std::vector<double> tours_m;
      for (size_t i = 0; i < spokes_m.size(); ++i) {
        if ((deal >> i & 1) == robot) tours_m.push_back(2 * spokes_m[i]);
      }
      double metres = 0;
      for (const double tour_m : tours_m) metres += tour_m;
      latest = std::max(
          latest, metres / 2 + std::max(0.0, metres - range_m) / range_m * fleet.charge_time_s +
                      std::max<double>(0, std::ssize(tours_m) - 1) * fleet.recharge_s);
    }
    best = std::min(best, latest);
  }
  return best;
}

TEST(Batteries, AgreeWithBruteForceOnStars) {
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    std::vector<double> spokes_m(random.Between(2, 7));
    for (double& spoke_m : spokes_m) spoke_m = random.Between(63, 125);
    Request request = ShortOfRange();
    request.options.work_budget = 200'000;
    request.fleet.robot_count = 2;
    (seed % 2 == 0 ? request.fleet.recharge_s : request.fleet.charge_time_s) =
        random.Between(10, 900);
    const Plan plan = MustPlan(Star(spokes_m), request);
    EXPECT_NEAR(plan.metrics.mission_time_s, BruteForceStar(spokes_m, request.fleet), 1e-6) << seed;
  }
}

TEST(Batteries, ATownComesCloseToItsFloorAndTheBoundIsNoLower) {
  const SharedNetwork town = Town(120);
  for (const bool swaps : {true, false}) {
    Request request = Quick(4'000'000);
    request.fleet.range_m = 7000;
    (swaps ? request.fleet.recharge_s : request.fleet.charge_time_s) = 1800;
    const Plan plan = MustPlan(town, request);
    const double share_m = ToMetres(plan.metrics.distance_lower_bound) / 10;
    const double floor_s =
        share_m / 2 + 1800 * (swaps ? std::ceil(share_m / 7000) - 1 : share_m / 7000 - 1);
    EXPECT_GE(plan.metrics.lower_bound_s, floor_s);
    EXPECT_LT(plan.metrics.mission_time_s, 1.1 * floor_s);
  }
}

}  // namespace
}  // namespace linecover
