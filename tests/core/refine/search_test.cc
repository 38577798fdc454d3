#include <gtest/gtest.h>

#include "core/refine/deal_rounds.h"
#include "core/refine/fit_days.h"
#include "core/refine/normalise.h"
#include "core/refine/repair.h"
#include "core/refine/tour_table.h"
#include "core/tours/circuit.h"
#include "server/thread_pool.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

TEST(Repair, MakesAnyMissionValid) {
  // One tour from the end of a corridor of 10 km, with a range of 3 km.
  std::vector<Street> corridor(20);
  for (int i = 0; i < 20; ++i) corridor[i] = {std::to_string(i), i + 1, i + 2, 500};
  Request request = OneRobot();
  request.fleet.range_m = 3000;
  const auto problem = MustPrepare(MakeNetwork(corridor), request);
  std::vector<Visit> visits;
  for (const TaskId task : problem->tasks.ids()) visits.push_back(VisitOf(task, false));
  const Site depot(0);
  Mission mission = {{{{depot, {TourOver(*problem, depot, visits)}}}}};
  EXPECT_FALSE(IsFeasible(*problem, mission));
  Repair(*SpaceOf(*problem), true, mission);
  EXPECT_TRUE(IsFeasible(*problem, mission));
  EXPECT_EQ(CountVisits(mission), 20);
}

TEST(Search, BeatsThePapersMethodAndComesCloseToTheBound) {
  const SharedNetwork town = Town(120);
  Request request = Quick(4'000'000);
  const Plan refined = MustPlan(town, request);
  request.options.method = Method::kBgpBup;
  EXPECT_LT(refined.metrics.mission_time_s, 0.95 * MustPlan(town, request).metrics.mission_time_s);
  EXPECT_LT(refined.metrics.mission_time_s, 1.1 * refined.metrics.lower_bound_s);
  EXPECT_GT(refined.metrics.utilisation, 0.98);
}

TEST(Search, GivesTheSamePlanOnAnyNumberOfThreads) {
  // Large enough to be annealed in parts, and small enough to be reshaped.
  for (const auto& [length_km, budget] : {std::pair(250, 1'000'000), std::pair(15, 4'000'000)}) {
    const SharedNetwork town = Town(length_km, true);
    const std::string alone = Transcript(MustPlan(town, Quick(budget)));
    for (const int threads : {2, 5}) {
      ThreadPool pool(threads);
      Context context;
      context.executor = &pool;
      EXPECT_TRUE(Transcript(MustPlan(town, Quick(budget), context)) == alone) << threads;
    }
    Request other_seed = Quick(budget);
    other_seed.options.seed = 1;
    EXPECT_FALSE(Transcript(MustPlan(town, other_seed)) == alone);
  }
}

TEST(Search, ReturnsItsBestWhenToldToWrapUpAndNothingWhenCancelled) {
  const SharedNetwork town = Town(60);
  for (const bool cancel : {false, true}) {
    std::stop_source stop;
    std::vector<Progress> reports;
    Context context;
    (cancel ? context.cancel : context.wrap_up) = stop.get_token();
    context.on_progress = [&](const Progress& progress) {
      reports.push_back(progress);
      if (reports.size() == 2) stop.request_stop();
    };
    const absl::StatusOr<Plan> plan = PlanMission(town, Quick(int64_t{1} << 40), context);
    ASSERT_GE(reports.size(), 2);
    EXPECT_LE(reports[1].mission_time_s, reports[0].mission_time_s);
    ASSERT_EQ(plan.status().code(), cancel ? absl::StatusCode::kCancelled : absl::StatusCode::kOk);
    if (cancel) continue;
    EXPECT_EQ(plan->stop_reason, StopReason::kInterrupted);
    EXPECT_LE(plan->metrics.mission_time_s, reports[1].mission_time_s + 1e-6);
  }
}

TEST(Search, EndsByItselfOnATinyNetworkAndRefusesAPassedDeadline) {
  Random random(3);
  const SharedNetwork network = MakeNetwork(RandomStreets(8, 4, random));
  EXPECT_EQ(MustPlan(network, Quick(int64_t{1} << 40)).stop_reason, StopReason::kConverged);
  Request request;
  request.options.time_limit_s = 0;
  EXPECT_EQ(MustPlan(network, request).stop_reason, StopReason::kNoSearch);
  Context late;
  late.deadline = Clock::now() - std::chrono::seconds(1);
  EXPECT_EQ(PlanMission(network, request, late).status().code(),
            absl::StatusCode::kDeadlineExceeded);
}

TEST(Shares, GoByWhatEachTeamCanDoAndLieAtItsBase) {
  // A straight road of 8 km, with a team at each end. The second has three robots.
  std::vector<Street> road(80);
  std::vector<Point> positions(82);
  for (int i = 0; i < 80; ++i) {
    road[i] = {std::to_string(i), i + 1, i + 2, 100};
    positions[i + 2] = {100.0 * (i + 1), 0};
  }
  Request request = OneRobot();
  request.fleet.team_count = 2;
  request.fleet.transport_speed_mps = 1000;
  request.fleet.teams.resize(2);
  request.fleet.teams[1].base = "81";
  request.fleet.teams[1].robot_count = 3;
  const auto problem = MustPrepare(MakeNetwork(road, positions), request);
  const std::vector<Share> shares =
      ShareOut(*SpaceOf(*problem), Mission(2),
               PostmanWorks(*problem, std::vector(problem->tasks.size(), true)), {}, {});
  ASSERT_EQ(shares.size(), 2);
  const Share& first = shares[shares[0].team];
  EXPECT_NEAR(WorkOf(*problem, first.links).real(), 2e6, 1e5);
  for (const LinkId link : first.links) EXPECT_LT(problem->links[link].legs[0].edge.value(), 21);
}

// One robot's tours from the centre of a star, one for each spur.
DraftRegion SpurTours(const Problem& problem) {
  DraftRegion region = {problem.team_sites[0].base};
  for (const TaskId task : problem.tasks.ids())
    region.tours.push_back(TourOver(problem, region.depot, {VisitOf(task, false)}));
  std::ranges::sort(region.tours, {}, [](const DraftTour& tour) { return tour.cost.weight; });
  return region;
}

TEST(Shares, OfPooledRegionsAreDealtOutLongestFirst) {
  Request request = OneRobot();
  request.fleet.team_count = 2;
  const auto problem = MustPrepare(Star({100, 200, 300, 400}), request);
  const auto metres = [&](double second_size) {
    std::array<int64_t, 2> sums = {};
    const std::array shares = {Share{0, {}, 1}, Share{1, {}, second_size}};
    for (const auto& [team, round] : DealRounds(*problem, {{0, SpurTours(*problem)}}, shares))
      sums.at(team) += round.tours.at(0).cost.weight.count() / 1000;
    return sums;
  };
  EXPECT_EQ(metres(1), (std::array<int64_t, 2>{1000, 1000}));
  EXPECT_EQ(metres(4), (std::array<int64_t, 2>{400, 1600}));
}

TEST(FitDays, FillsADayThatStopsTwiceAtOneDepot) {
  // Seven tours of 100 s, and days that hold three.
  Request request = OneRobot();
  request.fleet.shift_s = 320;
  request.depots.fixed = {"1"};
  Problem problem = *MustPrepare(Star(std::vector<double>(7, 100)), request);
  SetDays(3, problem);
  Mission mission = {{{SpurTours(problem)}}, {}, {}};
  DraftRegion& first = mission[0].regions[0];
  for (; first.tours.size() > 5; first.tours.pop_back())
    mission[1].regions.push_back({first.depot, {first.tours.back()}});
  mission = FitDays(*SpaceOf(problem), mission);
  EXPECT_EQ(CountVisits(mission), 7);
  EXPECT_EQ(Evaluate(problem, mission).mission, Seconds(2 * 320 + 100));
}

TEST(Tolls, SpreadARechargeOverTheTourThatNeedsIt) {
  // Tours of 100 s and 300 s, where a full one takes 900 s.
  Request request = OneRobot();
  request.fleet.range_m = 1800;
  request.fleet.recharge_s = 100;
  const auto problem = MustPrepare(Star({100, 300}), request);
  const auto space = SpaceOf(*problem);
  TourTable table(*space);
  table.Lay({{{SpurTours(*problem)}}}, {{{0, 0, 0}, {0, 0, 1}}}, {}, {}, 1);
  table.SetTolls(1);
  EXPECT_NEAR(table.tours()[0].toll, 100.0 / 200 - 100.0 / 1000, 1e-9);
  EXPECT_EQ(table.tours()[1].toll, 0);
}

TEST(Tuning, IsSetByNameAndRefusesWhatItDoesNotKnow) {
  const Tuning tuning = ParseTuning("race_share=0.5,floor.turn=2").value();
  EXPECT_EQ(tuning.race_share, 0.5);
  EXPECT_EQ(tuning.floor.turn, 2);
  EXPECT_EQ(tuning.floor.start, Tuning().floor.start);
  for (const char* text : {"race=1", "floor=1", "race_share", "race_share=-1", "race_share=nan"})
    EXPECT_NE(ParseTuning(text).status().message().find(text), std::string::npos) << text;
}

}  // namespace
}  // namespace linecover
