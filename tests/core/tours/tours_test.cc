#include <gtest/gtest.h>

#include <queue>

#include "core/mission/call.h"
#include "core/tours/split.h"
#include "tests/support/networks.h"

namespace linecover {
namespace {

// The shortest closed walk from vertex 1 over all streets, by a search over (covered set, vertex).
double BruteForcePostman(const std::vector<Street>& streets) {
  const int all = (1 << streets.size()) - 1;
  std::vector<bool> seen((all + 1) * 16);
  std::priority_queue<std::tuple<double, int, int>> queue;
  for (queue.emplace(0, 0, 1); !queue.empty();) {
    const auto [negated, covered, at] = queue.top();
    queue.pop();
    if (covered == all && at == 1) return -negated;
    if (seen[covered * 16 + at]) continue;
    seen[covered * 16 + at] = true;
    for (size_t i = 0; i < streets.size(); ++i) {
      const Street& street = streets[i];
      if (street.from == at) queue.emplace(negated - street.length_m, covered | 1 << i, street.to);
      if (street.to == at && !street.oneway)
        queue.emplace(negated - street.length_m, covered | 1 << i, street.from);
    }
  }
  return -1;
}

// Random streets, strongly connected by a ring, of which `oneway_share` are one-way.
std::vector<Street> RingAndChords(double oneway_share, Random& random) {
  const int count = random.Between(2, 6);
  std::vector<Street> streets = RandomStreets(count, random.Between(1, 11 - count), random);
  for (int i = 0; i < std::ssize(streets); ++i) {
    if (i < count) std::tie(streets[i].from, streets[i].to) = std::pair(i, (i + 1) % count);
    streets[i].oneway = random.Chance(oneway_share);
  }
  return streets;
}

TEST(Postman, IsExactWithoutSearchOnTwoWayAndOnOneWayNetworks) {
  for (int seed = 0; seed < 120; ++seed) {
    Random random(seed);
    const std::vector<Street> streets = RingAndChords(seed % 2, random);
    Request request = OneRobot();
    request.options.work_budget = 0;
    const Plan plan = MustPlan(MakeNetwork(streets), request);
    EXPECT_EQ(ToMetres(plan.metrics.total_distance), BruteForcePostman(streets)) << seed;
    EXPECT_EQ(plan.metrics.distance_lower_bound, plan.metrics.total_distance) << seed;
    EXPECT_EQ(plan.stop_reason, StopReason::kOptimal) << seed;
  }
}

TEST(Postman, OnMixedNetworksTheBoundHoldsAndTheSearchFindsTheOptimum) {
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const std::vector<Street> streets = RingAndChords(0.5, random);
    Request request = OneRobot();
    request.depots.fixed = {"1"};
    const Plan plan = MustPlan(MakeNetwork(streets), request);
    EXPECT_LE(ToMetres(plan.metrics.distance_lower_bound), BruteForcePostman(streets)) << seed;
    EXPECT_EQ(ToMetres(plan.metrics.total_distance), BruteForcePostman(streets)) << seed;
  }
}

int64_t Total(const std::vector<DraftTour>& tours) {
  int64_t total = 0;
  for (const DraftTour& tour : tours) total += tour.cost.weight.count();
  return total;
}

// For each number of tours, the least total over every way to cut the circuit.
std::vector<int64_t> BruteForceSplits(const Circuit& circuit, const TourLimits& limits) {
  std::vector<int64_t> least(circuit.size() + 1, kInfinite);
  for (int cuts = 0; cuts < 1 << (circuit.size() - 1); ++cuts) {
    int64_t total = 0;
    int count = 0;
    for (int begin = 0, end = 1; end <= circuit.size(); ++end) {
      if (end < circuit.size() && (cuts >> (end - 1) & 1) == 0) continue;
      const Cost cost = circuit.CostOf(begin, end);
      const bool fits = cost.energy <= limits.range && cost.weight >= limits.min_weight &&
                        cost.weight <= limits.max_weight &&
                        circuit.LoadOf(begin, end) <= limits.payload;
      total = fits ? total + cost.weight.count() : kInfinite;
      ++count;
      begin = end;
    }
    least[count] = std::min(least[count], total);
  }
  return least;
}

TEST(Split, AgreesWithBruteForce) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    std::vector<Street> streets = RingAndChords(seed % 2 * 0.4, random);
    for (Street& street : streets) street.demand = random.Below(4);
    const auto problem = MustPrepare(MakeNetwork(streets), OneRobot());
    const Circuit circuit =
        *BuildCircuit(*problem, Site(0), AllTasks(*problem), Energy::Unlimited(), 1, {});
    TourLimits limits = {.range = {}, .payload = {}};
    for (int i = 0; i < circuit.size(); ++i) {
      limits.range =
          std::max(limits.range, circuit.CostOf(i, i + 1).energy + Energy(random.Below(400'000)));
      limits.payload =
          std::max(limits.payload, circuit.LoadOf(i, i + 1) + Demand(random.Below(9000)));
    }
    std::vector<int64_t> least = BruteForceSplits(circuit, limits);
    EXPECT_EQ(Total(UlusoySplit(circuit, limits)), *std::min_element(least.begin(), least.end()))
        << seed;

    limits.min_weight = Weight(random.Below(limits.range.count() / 2 + 1));
    limits.max_weight = Weight(limits.range.count() - random.Below(100'000));
    least = BruteForceSplits(circuit, limits);
    for (int count = 1; count <= circuit.size(); ++count) {
      const std::optional<std::vector<DraftTour>> tours = SplitCircuit(circuit, count, limits);
      EXPECT_EQ(tours ? Total(*tours) : kInfinite, least[count]) << seed << " into " << count;
    }
  }
}

TEST(Split, ALooseOneIsNeverLongerThanAnEvenOne) {
  const auto problem = MustPrepare(Town(30), OneRobot());
  const Circuit circuit =
      *BuildCircuit(*problem, Site(0), AllTasks(*problem), Energy::Unlimited(), 1, {});
  const std::vector<DraftTour> loose = LooseSplit(circuit, 4, 0.2);
  ASSERT_EQ(loose.size(), 4U);
  EXPECT_LE(Total(loose), Total(BalancedSplit(circuit, 4, {}, 0.99, {})));
  const double mean = circuit.CostOf(0, circuit.size()).weight.real() / 4;
  for (const DraftTour& tour : loose) EXPECT_NEAR(tour.cost.weight.real() / mean, 1, 0.25);
  EXPECT_TRUE(LooseSplit(circuit, circuit.size() + 1, 0.2).empty());
}

Plan PlanStar(Method method, int robots, double range_m) {
  std::vector<Street> spokes;
  for (int i = 2; i < 8; ++i) spokes.push_back({std::to_string(i), 1, i, 100});
  Request request = OneRobot();
  request.fleet.robot_count = robots;
  request.fleet.range_m = range_m;
  request.depots.fixed = {"1"};
  request.options.method = method;
  return MustPlan(MakeNetwork(spokes), request);
}

TEST(TourMethods, OnlyBupSharesAStarEvenly) {
  // Six spokes of 200 m there and back. Two tours of up to 1,000 m suffice; BUP makes three.
  EXPECT_EQ(TourLengths(PlanStar(Method::kBgpBup, 3, 1000)), (std::vector<double>{400, 400, 400}));
  EXPECT_EQ(TourLengths(PlanStar(Method::kBgpPathScanning, 3, 1000)),
            (std::vector<double>{1000, 200}));
  for (const Method method : {Method::kBgpUp, Method::kBgpMem}) {
    const Plan plan = PlanStar(method, 3, 1000);
    EXPECT_EQ(plan.metrics.total_distance, 1'200'000);
    EXPECT_EQ(plan.metrics.tour_count, 2);
  }
}

TEST(TourMethods, BupFallsBackWhenThereAreMoreRobotsThanEdges) {
  EXPECT_EQ(TourLengths(PlanStar(Method::kBgpBup, 8, 1000)), std::vector<double>(6, 200));
}

TEST(AssignRobots, GivesTheLongestFirstToTheLeastBusy) {
  std::vector<DraftTour> tours;
  for (const int64_t time : {3, 7, 4, 5}) tours.push_back({{Visit(0)}, Cost::Level(Weight(time))});
  AssignRobots({.robot_count = 2,
                .range = {},
                .battery = {},
                .travel_speed_mps = 1,
                .transport_speed_mps = 1},
               tours);
  // 7 and 5 start; 4 follows 5; 3 follows 7.
  std::array<int64_t, 2> totals = {};
  for (const DraftTour& tour : tours) totals[tour.robot] += tour.cost.weight.count();
  EXPECT_EQ(totals, (std::array<int64_t, 2>{10, 9}));
}

}  // namespace
}  // namespace linecover
