#include <gtest/gtest.h>

#include <set>

#include "core/graph/disjoint_sets.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

bool IsConnected(const Network& network, const Region& region) {
  DisjointSets sets(network.vertex_count());
  for (const EdgeId edge : region.edges)
    sets.Join(network.edge(edge).source, network.edge(edge).target);
  std::set<int> roots = {sets.Find(region.depot)};
  for (const EdgeId edge : region.edges) roots.insert(sets.Find(network.edge(edge).source));
  return roots.size() == 1;
}

Plan Split(const SharedNetwork& network, Method method, std::optional<int> count) {
  Request request;
  request.options.method = method;
  request.options.region_count = count;
  return PartitionGraph(network, request).value();
}

TEST(Partition, RegionsAreConnectedOnAnyNetwork) {
  for (int seed = 0; seed < 90; ++seed) {
    Random random(seed);
    const SharedNetwork network =
        MakeNetwork(RandomStreets(random.Between(2, 80), random.Below(40), random));
    const Method method =
        std::array{Method::kRefined, Method::kBgpBup, Method::kKmedoidsBup}[seed % 3];
    for (const Region& region : Split(network, method, random.Between(1, 9)).regions) {
      EXPECT_TRUE(IsConnected(*network, region)) << seed;
    }
  }
}

TEST(Partition, BalancesATownBetterThanKMedoids) {
  const SharedNetwork town = Town(150);
  for (const int count : {3, 5, 8}) {
    const Plan bgp = Split(town, Method::kBgpBup, count);
    const Plan refined = Split(town, Method::kRefined, count);
    EXPECT_EQ(std::ssize(bgp.regions), count);
    EXPECT_EQ(std::ssize(refined.regions), count);
    EXPECT_LT(bgp.metrics.region_rsd, 0.025);
    EXPECT_LT(refined.metrics.region_rsd, 0.006);
    EXPECT_GT(Split(town, Method::kKmedoidsBup, count).metrics.region_rsd, 0.05);
  }
}

TEST(Partition, CountsRegionsByEquationOne) {
  // 150 km / (0.59 × 5 × 25 km) = 2.03.
  EXPECT_EQ(Split(Town(150), Method::kBgpBup, std::nullopt).regions.size(), 3);
}

TEST(Partition, PutsTheDepotAtTheMedoid) {
  const SharedNetwork path =
      MakeNetwork({{"a", 0, 1, 500}, {"b", 1, 2, 500}, {"c", 2, 3, 500}, {"d", 3, 4, 500}});
  EXPECT_EQ(path->vertex_name(Split(path, Method::kBgpBup, 1).regions[0].depot), "2");
}

}  // namespace
}  // namespace linecover
