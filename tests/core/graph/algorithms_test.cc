#include <gtest/gtest.h>

#include "core/graph/flow.h"
#include "core/graph/medoid.h"
#include "core/graph/oracle.h"
#include "core/graph/parity_join.h"
#include "core/graph/path_sample.h"
#include "core/graph/point_index.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

std::vector<Arc> RandomArcs(int node_count, bool symmetric, Random& random) {
  std::vector<Arc> arcs;
  for (const Street& street : RandomStreets(node_count, node_count / 2, random)) {
    const auto time = static_cast<int64_t>(street.length_m) / 40;
    const Cost cost = {Weight(time), Energy(symmetric ? time : random.Below(9))};
    arcs.push_back({Node(street.from), Node(street.to), cost});
    if (symmetric || random.Chance(0.6)) arcs.push_back({Node(street.to), Node(street.from), cost});
  }
  return arcs;
}

std::vector<std::vector<Cost>> FloydWarshall(int count, const std::vector<Arc>& arcs) {
  std::vector costs(count, std::vector(count, Cost::Infinite()));
  for (int i = 0; i < count; ++i) costs[i][i] = {};
  for (const Arc& arc : arcs)
    costs[arc.tail][arc.head] = std::min(costs[arc.tail][arc.head], arc.cost);
  for (int k = 0; k < count; ++k) {
    for (auto& row : costs) {
      for (int j = 0; j < count; ++j) row[j] = std::min(row[j], row[k] + costs[k][j]);
    }
  }
  return costs;
}

TEST(ShortestPaths, SearchOracleAndComponentsAgreeWithFloydWarshall) {
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const int count = random.Between(2, 30);
    const bool symmetric = seed % 2 == 0;
    const std::vector<Arc> arcs = RandomArcs(count, symmetric, random);
    const auto expected = FloydWarshall(count, arcs);
    const Ways ways(Digraph(count, arcs), symmetric);
    const Oracle oracle(ways, {});
    const std::vector<int32_t> components = StrongComponents(ways.graph());
    Spread spread;
    for (const Node to : Ids<Node>(count)) {
      spread.To(ways, to);
      for (const Node from : Ids<Node>(count)) {
        ASSERT_EQ(spread(from), expected[from][to]) << seed;
        ASSERT_EQ(oracle(from, to), expected[from][to]) << seed;
        ASSERT_EQ(oracle(from, to), expected[from][to]) << "from the cache, " << seed;
        ASSERT_TRUE(components[from] <= components[to] || !expected[from][to].finite());
        ASSERT_EQ(components[from] == components[to],
                  expected[from][to].finite() && expected[to][from].finite());
      }
    }
  }
}

TEST(ShortestPaths, SearchesFromBothEndsAgreeWithOneFromEither) {
  for (int seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const int count = random.Between(100, 400);
    std::vector<Arc> arcs;
    for (int i = 0; i < count * (2 + seed % 3); ++i) {
      const int tail = random.Below(count);
      const Cost cost = {Weight(random.Below(5)), Energy(random.Below(5))};
      arcs.push_back({Node(tail), Node((tail + count + random.Between(-4, 5)) % count), cost});
    }
    const Ways ways(Digraph(count, arcs), false);
    Spread plain;
    Spread both;
    for (int query = 0; query < 400; ++query) {
      if (query % 4 == 0) {
        const Node centre(random.Below(count));
        for (Spread* spread : {&plain, &both})
          query % 8 == 0 ? spread->From(ways, centre) : spread->To(ways, centre);
      }
      const Node other(random.Below(count));
      const Weight limit = random.Chance(0.5) ? Weight::Infinite() : Weight(random.Below(150));
      const Cost expected = plain(other);
      const Cost found = both.Meet(other, limit);
      if (expected.weight <= limit || found.finite()) {
        ASSERT_EQ(found, expected) << seed;
      }
    }
  }
}

TEST(Oracle, AgreesWithASearchWhereLabelsAreLongAndMostNodesStay) {
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    constexpr int kCount = 300;
    const bool symmetric = seed % 2 == 0;
    std::vector<Arc> arcs;
    for (int layer = 0; layer <= seed / 2; ++layer) {
      for (const Arc& arc : RandomArcs(kCount, symmetric, random)) arcs.push_back(arc);
    }
    const Ways ways(Digraph(kCount, arcs), symmetric);
    const Oracle oracle(ways, {}, Oracle::Pairs::kFew);
    Spread spread;
    for (const Node from : Ids<Node>(kCount)) {
      spread.From(ways, from);
      for (const Node to : Ids<Node>(kCount)) ASSERT_EQ(oracle(from, to), spread(to)) << seed;
    }
  }
}

TEST(Oracle, StaysExactWhenPairsShareSlots) {
  // A path of 5,000 nodes has more pairs than the cache has slots.
  constexpr int kCount = 5000;
  std::vector<Arc> arcs;
  for (int node = 1; node < kCount; ++node) {
    arcs.push_back({Node(node - 1), Node(node), Cost::Level(Weight(2))});
    arcs.push_back({Node(node), Node(node - 1), Cost::Level(Weight(3))});
  }
  const Ways ways(Digraph(kCount, arcs), false);
  const Oracle oracle(ways, {});
  Random random(1);
  for (int i = 0; i < 200'000; ++i) {
    const int from = random.Below(40);
    const int to = random.Below(kCount);
    ASSERT_EQ(oracle(Node(from), Node(to)).weight.count(),
              from < to ? 2 * (to - from) : 3 * (from - to));
  }
}

TEST(BusiestNodes, TakesTheBridgeAndThenWhatItLeaves) {
  // 0 and 1 reach 3, 4 and 5 by way of 2. 6 and 7 reach 9 by way of 8.
  const auto over_bridge = [](int root) {
    return PathTree{{Node(root)}, {Node(2), 0}, {Node(3), 1}, {Node(4), 2}, {Node(5), 2}};
  };
  const auto aside = [](int root) { return PathTree{{Node(root)}, {Node(8), 0}, {Node(9), 1}}; };
  EXPECT_EQ(BusiestNodes(10, {over_bridge(0), over_bridge(1), aside(6), aside(7)}, 5),
            (std::vector{Node(2), Node(8)}));
}

// A flow is the cheapest if it meets the supplies and its potentials leave nothing to gain.
TEST(Flow, IsProvenByItsPotentials) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const int count = random.Between(2, 40);
    std::vector<FlowArc> arcs;
    std::vector<int64_t> supplies(count);
    for (const Street& street : RandomStreets(count, count / 2, random)) {
      arcs.push_back({street.from, street.to, random.Below(9), {}});
      arcs.push_back({street.to, street.from, random.Below(9), {}});
      arcs.push_back({street.to, street.from, random.Between(-4, 4), random.Below(3)});
      ++supplies[random.Below(count)];
      --supplies[random.Below(count)];
    }
    const std::optional<Flow> flow = MinimumCostFlow(supplies, arcs, {});
    ASSERT_TRUE(flow) << seed;
    for (size_t i = 0; flow && i < arcs.size(); ++i) {
      const auto& [tail, head, cost, capacity] = arcs[i];
      const int64_t amount = flow->amounts[i];
      const int64_t reduced = cost + flow->potentials[tail] - flow->potentials[head];
      ASSERT_TRUE(amount == 0 || (amount > 0 && reduced <= 0)) << seed;
      ASSERT_TRUE(amount == capacity || (amount < capacity.value_or(kInfinite) && reduced >= 0));
      supplies[tail] -= amount;
      supplies[head] += amount;
    }
    ASSERT_EQ(supplies, std::vector<int64_t>(count)) << seed;
  }
}

TEST(Flow, IsNoneAgainstAOneWayArc) { EXPECT_FALSE(MinimumCostFlow({-1, 1}, {{0, 1, 5, {}}}, {})); }

TEST(Medoid, HasTheLeastWeightedSum) {
  for (int seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const int count = random.Between(2, 30);
    const std::vector<Arc> arcs = RandomArcs(count, true, random);
    std::vector<double> weights(count);
    for (double& weight : weights) weight = random.Below(5);
    std::vector<double> sums;
    for (const auto& row : FloydWarshall(count, arcs)) {
      double& sum = sums.emplace_back();
      for (int i = 0; i < count; ++i) sum += weights[i] * row[i].weight.real();
    }
    EXPECT_EQ(sums[FindMedoid(Digraph(count, arcs), weights, Node(0), count)],
              *std::min_element(sums.begin(), sums.end()));
  }
}

// The nodes that a set of edges meets an odd number of times, as bits, and the set's weight.
std::pair<int, int64_t> ParityAndWeight(const std::vector<WeightedEdge>& edges, int set) {
  std::pair<int, int64_t> result;
  for (size_t i = 0; i < edges.size(); ++i) {
    if ((set >> i & 1) == 0) continue;
    result = {result.first ^ 1 << edges[i].a ^ 1 << edges[i].b, result.second + edges[i].weight};
  }
  return result;
}

TEST(ParityJoin, AgreesWithBruteForce) {
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const int count = random.Between(2, 8);
    std::vector<WeightedEdge> edges;
    for (const Street& street : RandomStreets(count, random.Below(13 - count), random)) {
      edges.push_back({street.from, street.to, static_cast<int64_t>(street.length_m)});
    }
    const int wanted = random.Below(1 << count);
    std::vector<bool> odd(count);
    for (int node = 0; node < count; ++node) odd[node] = (wanted >> node & 1) != 0;
    int64_t least = kInfinite;
    for (int set = 0; set < 1 << edges.size(); ++set) {
      const auto [parity, weight] = ParityAndWeight(edges, set);
      if (parity == wanted) least = std::min(least, weight);
    }
    const std::optional<std::vector<int>> join = MinimumParityJoin(edges, odd);
    ASSERT_EQ(join.has_value(), least < kInfinite) << seed;
    if (!join) continue;
    int set = 0;
    for (const int edge : *join) set ^= 1 << edge;
    EXPECT_EQ(ParityAndWeight(edges, set), std::pair(wanted, least)) << seed;
  }
}

TEST(ParityJoin, ItsBoundByBlocksIsALittleBelowIt) {
  constexpr int kWidth = 12;
  constexpr int kCount = 300 * kWidth;
  for (int seed = 0; seed < 5; ++seed) {
    Random random(seed);
    std::vector<WeightedEdge> edges;
    std::vector<bool> odd(kCount);
    for (int node = 0; node < kCount; ++node) {
      if (node % kWidth > 0) edges.push_back({node - 1, node, random.Between(1, 99)});
      if (node >= kWidth) edges.push_back({node - kWidth, node, random.Between(1, 99)});
      if (node % 4 != 0) continue;
      odd[node].flip();
      odd[random.Below(kCount)].flip();
    }
    int64_t least = 0;
    for (const int edge : MinimumParityJoin(edges, odd).value_or(std::vector<int>()))
      least += edges[edge].weight;
    EXPECT_EQ(ParityJoinBound(edges, odd, kCount, {}), least);
    const int64_t bound = ParityJoinBound(edges, odd, kCount / 7, {}).value_or(0);
    EXPECT_LT(bound, least);
    EXPECT_GT(bound, least * 97 / 100);
  }
}

TEST(PointIndex, FindsTheNearestAcrossTheAntimeridian) {
  const std::vector<Point> points = {{179, 0}, {-179.9, 0}, {0, 0}};
  EXPECT_EQ(PointIndex(Frame::kGeographic, points).Nearest({179.9, 0}, 2), (std::vector{1, 0}));
}

TEST(Geometry, MeasuresGreatCirclesAndRespectsHoles) {
  // A degree of the equator is 6,371,008.8 m × π / 180.
  EXPECT_NEAR(DistanceM(Frame::kGeographic, {10, 0}, {11, 0}), 111'195.08, 0.01);
  const Polygon ring = {{{0, 0}, {9, 0}, {9, 9}, {0, 9}}, {{3, 3}, {6, 3}, {6, 6}, {3, 6}}};
  const std::vector<Point> points = {{1, 4}, {4, 4}, {10, 4}, {4, 7}};
  EXPECT_EQ(Contains(ring, points), (std::vector{true, false, false, true}));
}

}  // namespace
}  // namespace linecover
