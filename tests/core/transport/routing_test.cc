#include "core/transport/routing.h"

#include <gtest/gtest.h>

#include <numeric>

#include "tests/support/networks.h"

namespace linecover {
namespace {

TEST(RouteTeams, AgreesWithBruteForceForTwoTeams) {
  for (int seed = 0; seed < 25; ++seed) {
    Random random(seed);
    Request request;
    request.fleet.teams.resize(2);
    request.fleet.teams[0].base = "0";
    request.fleet.teams[1].base = "1";
    request.fleet.teams[1].returns = seed % 2 == 0;
    request.fleet.teams[1].transport_speed_mps = 7;
    const auto problem = MustPrepare(MakeNetwork(RandomStreets(30, 12, random)), request);
    std::vector<Site> depots(6);
    std::vector<double> stays_s(6);
    for (Site& depot : depots) depot = random.Below(problem->site_count());
    for (double& stay_s : stays_s) stay_s = random.Below(200);
    const RoutingProblem routing = RoutingProblem::BySearch(
        *problem, depots, [&](int, int stop) { return stays_s[stop]; }, {});

    std::vector<int> order(depots.size());
    std::iota(order.begin(), order.end(), 0);
    double least = 1e18;
    do {
      for (size_t split = 0; split <= order.size(); ++split) {
        least = std::min(least, std::max(routing.Seconds(0, std::span(order).first(split)),
                                         routing.Seconds(1, std::span(order).subspan(split))));
      }
    } while (std::next_permutation(order.begin(), order.end()));
    const Orders orders = RouteTeams(routing, 1'000'000, random, {});
    EXPECT_EQ(orders[0].size() + orders[1].size(), depots.size());
    EXPECT_NEAR(std::max(routing.Seconds(0, orders[0]), routing.Seconds(1, orders[1])), least, 1e-6)
        << seed;
  }
}

}  // namespace
}  // namespace linecover
