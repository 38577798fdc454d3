#include "tools/town.h"

#include <gtest/gtest.h>

#include <set>
#include <vector>

namespace linecover {
namespace {

// How many vertices can be reached from the first, or can reach it.
int Reach(const Network& town, bool backward) {
  std::set<VertexId> seen = {0};
  for (size_t before = 0; before < seen.size();) {
    before = seen.size();
    for (const Edge& edge : town.edges()) {
      if ((!edge.oneway || !backward) && seen.contains(edge.source)) seen.insert(edge.target);
      if ((!edge.oneway || backward) && seen.contains(edge.target)) seen.insert(edge.source);
    }
  }
  return static_cast<int>(seen.size());
}

TEST(Town, HasTheLengthAskedForAndNoTraps) {
  for (uint64_t seed = 0; seed < 10; ++seed) {
    const double km = 20.0 + 15.0 * static_cast<double>(seed);
    const Network town = GenerateTown({km, seed, true}).value();
    EXPECT_NEAR(ToMetres(Summarise(town).length), 1000 * km, 1000);
    EXPECT_GT(Summarise(town).oneway_count, 0);
    EXPECT_EQ(Reach(town, false), town.vertex_count());
    EXPECT_EQ(Reach(town, true), town.vertex_count());
  }
}

TEST(Town, DependsOnItsOptionsAlone) {
  const auto length = [](uint64_t seed) {
    return Summarise(GenerateTown({50, seed}).value()).length;
  };
  EXPECT_EQ(length(1), length(1));
  EXPECT_NE(length(1), length(2));
  EXPECT_FALSE(GenerateTown({0}).ok());
}

}  // namespace
}  // namespace linecover
