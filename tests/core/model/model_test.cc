#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <type_traits>

#include "core/model/team_sites.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

using testing::ElementsAre;
using testing::UnorderedElementsAre;

template <typename A, typename B>
constexpr bool kAdds = requires(A a, B b) {
  a + b;
};
template <typename Table, typename Index>
constexpr bool kIndexes = requires(Table table, Index index) {
  table[index];
};

static_assert(kAdds<Energy, Energy> && !kAdds<Energy, Distance> && !kAdds<Weight, Duration> &&
              !kAdds<Demand, int64_t> && !kAdds<Seconds, Duration>);
static_assert(!std::is_convertible_v<Site, Node> && !std::is_convertible_v<int, TaskId> &&
              !std::is_convertible_v<LinkId, EdgeId> &&
              !std::is_convertible_v<VertexIndex, EdgeIndex>);
static_assert(kIndexes<IdVector<Site, int>, Site> && !kIndexes<IdVector<Site, int>, LinkId> &&
              !kIndexes<IdVector<Site, int>, int>);

Job MustResolve(const SharedNetwork& network, const Request& request) {
  std::vector<Fault> faults;
  Job job = ResolveRequest(network, request, faults);
  EXPECT_TRUE(faults.empty()) << ToStatus(faults);
  return job;
}

TEST(Job, ATeamTakesWhatItDoesNotSetFromItsFleet) {
  Request request;
  request.fleet.range_m = 1000;
  request.fleet.reserve_fraction = 0.2;
  request.fleet.travel_speed_mps = 4;
  request.fleet.charge_time_s = 60;
  request.fleet.teams.resize(2);
  request.fleet.teams[1].speed_mps = 1;
  request.fleet.teams[1].charge_time_s = 0;
  const Job job = MustResolve(Star({100}), request);
  EXPECT_EQ(job.teams[0].range, Energy(800'000));
  EXPECT_DOUBLE_EQ(job.teams[0].reserve(), 0.2);
  EXPECT_EQ(job.teams[0].RangeAt(0.5), Energy(300'000));
  EXPECT_EQ(job.teams[0].charge_time, Seconds(60));
  EXPECT_EQ(job.teams[1].charge_time, Seconds(0));
  EXPECT_EQ(job.teams[1].RobotTime(Duration(10'000)), Seconds(5));
  EXPECT_EQ(job.starts[1].robots.size(), 5);
  EXPECT_FALSE(job.HasUniformTeams());
}

TEST(Job, NamesEachBadPauseAndShare) {
  Request request;
  request.options.max_skipped_fraction = 10;
  request.fleet.charge_time_s = -1;
  request.fleet.teams.emplace_back().charge_time_s = std::nan("");
  std::vector<Fault> faults;
  ResolveRequest(Star({100}), request, faults);
  EXPECT_THAT(FaultFields(ToStatus(faults)),
              ElementsAre("options.max_skipped_fraction", "fleet.charge_time_s",
                          "fleet.teams[0].charge_time_s"));
}

TEST(Job, WeighsTimeOrLengthAndAlwaysTheSameEnergy) {
  Request request;
  request.fleet.travel_speed_mps = 6;
  request.fleet.cover_energy_ratio = 2;
  request.fleet.u_turn_s = 10;
  const SharedNetwork network = Star({100});
  Job job = MustResolve(network, request);
  EXPECT_EQ(job.Weigh(0, false, true), (Cost{Weight(300'000), Energy(200'000)}));
  EXPECT_EQ(job.goal.Weigh({}, job.turns.u_turn()), Weight(60'000));
  request.options.objective = Objective::kTotalDistance;
  job = MustResolve(network, request);
  EXPECT_EQ(job.Weigh(0, false, true), (Cost{Weight(100'000), Energy(200'000)}));
  EXPECT_EQ(job.goal.Weigh({}, job.turns.u_turn()), Weight());
}

TEST(EdgeRole, StrikesOffEachPassOnce) {
  EdgeRole role;
  role.Require({1, Access::kForward}, {1, Access::kBackward});
  EXPECT_TRUE(role.Cover(true));
  EXPECT_FALSE(role.Cover(true));
  EXPECT_EQ(role.Reversed().duties[0].way, Access::kBackward);
  EXPECT_TRUE(role.Cover(false));
  EXPECT_FALSE(role.required());
}

TEST(Goal, RanksByItsObjectiveAndThenByTheOther) {
  const Score quick = {Seconds(10), Weight(900), Distance(50)};
  const Score brief = {Seconds(20), Weight(800), Distance(0)};
  const Score as_quick = {Seconds(10 + 1e-9), Weight(899), Distance(51)};
  const Goal time;
  const Goal distance(Objective::kTotalDistance, false, 1);
  EXPECT_TRUE(time.Prefers(quick, brief));
  EXPECT_TRUE(time.Prefers(as_quick, quick));
  EXPECT_TRUE(distance.Prefers(brief, quick));
  EXPECT_FALSE(distance.Prefers(as_quick, quick));
  const Bounds bounds = {Seconds(10), Weight(800), {}};
  EXPECT_FALSE(time.IsProven(quick, bounds));
  EXPECT_FALSE(time.IsProven(brief, bounds));
  EXPECT_TRUE(distance.IsProven(brief, bounds));
}

TEST(Problem, JoinsEdgesOfOneRoleAndKeepsWhatIsNamed) {
  // With 15 km to cover, links may be 300 m long.
  const SharedNetwork network = MakeNetwork({{"far", 0, 1, 15'000},
                                             {"a", 1, 2, 100},
                                             {"b", 3, 2, 100},
                                             {"c", 3, 4, 100},
                                             {"d", 4, 5, 100},
                                             {"e", 5, 6, 100, false},
                                             {"f", 6, 7, 100, false},
                                             {"g", 7, 8, 100, false}});
  Request request = OneRobot();
  request.depots.candidates = {"7"};
  request.scope.both_directions = true;
  const auto problem = MustPrepare(network, request);
  std::vector<std::string> links;
  for (const Link& link : problem->links) {
    std::string& text = links.emplace_back(std::to_string(link.task_count));
    for (const Leg& leg : link.legs)
      text += network->edge_name(leg.edge.value()) + (leg.backward ? "'" : "");
  }
  EXPECT_THAT(links, UnorderedElementsAre("2far", "2ab'c", "2d", "0ef", "0g"));
  for (const Task& task : problem->tasks)
    EXPECT_EQ(network->vertex_name(problem->VertexAt(task.home)), "7");
}

TEST(TeamSites, ATeamThatDoesNotReturnTakesTheBranchWithMoreWork) {
  const SharedNetwork network = MakeNetwork({{"left", 1, 2, 10, false, true},
                                             {"small", 2, 3, 100},
                                             {"right", 1, 4, 10, false, true},
                                             {"near", 4, 5, 60},
                                             {"on", 5, 6, 10, false, true},
                                             {"beyond", 6, 7, 60}});
  Request request = OneRobot();
  request.fleet.returns = false;
  const auto problem = MustPrepare(network, request);
  std::vector<std::string> stops;
  for (const Site site : problem->vertices.ids()) {
    if (problem->CanStop(0, site)) stops.push_back(network->vertex_name(problem->VertexAt(site)));
  }
  EXPECT_THAT(stops, UnorderedElementsAre("1", "4", "5", "6", "7"));
  EXPECT_EQ(network->vertex_name(NearestInMainZone(*problem, problem->team_sites[0].base).value()),
            "2");
}

}  // namespace
}  // namespace linecover
