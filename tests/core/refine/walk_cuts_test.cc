#include "core/refine/walk_cuts.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/graph/disjoint_sets.h"
#include "core/mission/call.h"
#include "core/partition/works.h"
#include "core/tours/circuit.h"
#include "core/transport/stop_order.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

bool IsOneClosedWalk(const Walk& walk) {
  std::vector<int> excess(walk.sites.size());
  DisjointSets sets(static_cast<int>(walk.sites.size()));
  size_t components = walk.sites.size();
  for (const Walk::Stride& stride : walk.strides) {
    ++excess[stride.tail];
    --excess[stride.head];
    if (sets.Join(stride.tail.value(), stride.head.value())) --components;
  }
  return components == 1 && std::ranges::all_of(excess, [&](int each) {
           return walk.reversible ? each % 2 == 0 : each == 0;
         });
}

TEST(WalkCuts, RegionsAreClosedEvenAndTakeNoFurtherTravel) {
  for (const bool oneway : {false, true}) {
    const auto problem = MustPrepare(Town(120, oneway), Quick());
    const Walk walk =
        BuildWalk(*problem, problem->tasks[TaskId(0)].home, AllTasks(*problem), 1, {}).value();
    EXPECT_EQ(walk.reversible, !oneway);
    Random random(1);
    const std::vector<Walk> parts = CutIntoRegions(*problem, walk, 5, 3, random, {});
    ASSERT_EQ(parts.size(), 5);
    Weight sum;
    std::vector<TaskId> tasks;
    for (const Walk& part : parts) {
      EXPECT_TRUE(IsOneClosedWalk(part));
      EXPECT_NEAR(5 * part.weight().real() / walk.weight().real(), 1, 0.05);
      sum += part.weight();
      for (const Visit visit : part.VisitsFrom(Node(0))) {
        EXPECT_TRUE(problem->Allowed(visit));
        tasks.push_back(TaskOf(visit));
      }
    }
    EXPECT_EQ(sum, walk.weight());
    std::ranges::sort(tasks);
    EXPECT_EQ(tasks, AllTasks(*problem));
  }
}

TEST(WalkCuts, ASingleLoopStaysWhole) {
  const auto problem =
      MustPrepare(MakeNetwork({{"a", 1, 2, 400}, {"b", 2, 3, 400}, {"c", 3, 1, 400}}), OneRobot());
  const Walk walk = BuildWalk(*problem, Site(0), AllTasks(*problem), 1, {}).value();
  Random random(1);
  EXPECT_EQ(CutIntoRegions(*problem, walk, 2, 3, random, {}).size(), 1);
}

TEST(PostmanWorks, CountADeadEndTwiceAndARingOnce) {
  const auto problem = MustPrepare(
      MakeNetwork({{"a", 1, 2, 400}, {"b", 2, 3, 400}, {"c", 3, 1, 400}, {"d", 3, 4, 500}}),
      OneRobot());
  EXPECT_THAT(PostmanWorks(*problem, std::vector(problem->tasks.size(), true)),
              testing::UnorderedElementsAre(Weight(400'000), Weight(400'000), Weight(400'000),
                                            Weight(1'000'000)));
}

TEST(ShortenOrder, GoesOutAlongARoadWithoutTurningBack) {
  std::vector<DraftRegion> regions;
  for (const int site : {4, 1, 5, 3, 2}) regions.push_back({Site(site)});
  ShortenOrder(
      {.base = Site(0), .finish = Site()},
      [](Site from, Site to) { return Distance(1000 * std::abs(from.value() - to.value())); },
      regions);
  EXPECT_TRUE(std::ranges::is_sorted(regions, {}, &DraftRegion::depot));
}

}  // namespace
}  // namespace linecover
