#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/networks.h"

namespace linecover {
namespace {

using testing::AnyOf;
using testing::ElementsAre;
using testing::UnorderedElementsAre;

// A street of twenty edges of 1 km, from vertex 0 to vertex 20. Two hundred dead ends of 500 m hold
// the first depot at vertex 8, or at the first of them, which is vertex 21.
class Anchors : public testing::Test {
 protected:
  Anchors() {
    for (int i = 0; i <= 20; ++i) positions_.push_back({1000.0 * i, 0});
    for (int i = 0; i < 20; ++i) streets_.push_back({"street" + std::to_string(i), i, i + 1, 1000});
    for (int i = 0; i < 200; ++i)
      streets_.push_back({"end" + std::to_string(i), 8, AddVertex(8), 500});
  }

  // Four one-way edges, that leave the street at `junction` and join it there again.
  void AddLoop(const std::string& name, int junction, double length_m) {
    for (int i = 0, from = junction; i < 4; ++i) {
      const int to = i == 3 ? junction : AddVertex(junction);
      streets_.push_back({name + std::to_string(i), from, to, length_m / 4, true, true});
      from = to;
    }
  }

  // Those of a first mission of one region, with the default range of 25 km.
  std::vector<std::string> Depots() const {
    const SharedNetwork network = MakeNetwork(streets_, positions_);
    const auto problem = MustPrepare(network, OneTeam());
    const Mission mission =
        FirstMissions(*SpaceOf(*problem), {.cutting = {Cut::kStreets, -kMaxRegions}}).valid;
    EXPECT_TRUE(IsFeasible(*problem, mission));
    std::vector<std::string> depots;
    for (const DraftRegion& region : mission[0].regions)
      depots.push_back(network->vertex_name(problem->VertexAt(region.depot)));
    return depots;
  }

  Plan WholePlan() const { return MustPlan(MakeNetwork(streets_, positions_), OneTeam()); }

 private:
  static Request OneTeam() {
    Request request = Quick();
    request.fleet.team_count = 1;
    return request;
  }

  int AddVertex(int near) {
    positions_.push_back({1000.0 * near, 400});
    return static_cast<int>(positions_.size()) - 1;
  }

  std::vector<Street> streets_;
  std::vector<Point> positions_;
};

TEST_F(Anchors, ADepotThatReachesALoopStays) {
  AddLoop("loop", 12, 15'000);  // At most 4.5 + 15 + 4.5 km.
  EXPECT_THAT(Depots(), ElementsAre(AnyOf("8", "21")));
}

TEST_F(Anchors, ADepotMovesNoFurtherThanALoopNeeds) {
  AddLoop("loop", 12, 20'000);  // 2 + 20 + 2 km from vertex 10, and 3 + 20 + 3 km from vertex 9.
  EXPECT_THAT(Depots(), ElementsAre("10"));
}

TEST_F(Anchors, TheLongestLoopChoosesAndAnotherGetsOneRegionOnTheStreet) {
  AddLoop("long", 12, 20'000);
  AddLoop("short", 3, 18'000);  // 7 + 18 + 7 km from vertex 10.
  EXPECT_THAT(Depots(), UnorderedElementsAre("10", "3"));
  EXPECT_TRUE(WholePlan().skipped.empty());
}

TEST_F(Anchors, ALoopIsSkippedWholeOnlyIfItIsOverTheRange) {
  AddLoop("fits", 9, 25'000);
  AddLoop("over", 12, 25'004);
  const std::string reason = ": no depot brings it within range";
  EXPECT_THAT(Skipped(WholePlan()),
              ElementsAre("over0" + reason, "over1" + reason, "over2" + reason, "over3" + reason));
}

}  // namespace
}  // namespace linecover
