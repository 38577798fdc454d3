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
    std::vector<Workload> loads(6);
    for (Site& depot : depots) depot = Site(random.Below(problem->site_count()));
    for (Workload& load : loads) load = {Weight(2000 * random.Below(200)), {}, 1};
    const RoutingProblem routing = RoutingProblem::BySearch(
        *problem, depots,
        [&](int, int region) {
          return std::optional(std::span<const Workload>(&loads[region], 1));
        },
        {});

    std::vector<int> order(depots.size());
    std::iota(order.begin(), order.end(), 0);
    double least = 1e18;
    do {
      for (size_t split = 0; split <= order.size(); ++split) {
        least = std::min(least, std::max(routing.TeamSeconds(0, std::span(order).first(split)),
                                         routing.TeamSeconds(1, std::span(order).subspan(split))));
      }
    } while (std::next_permutation(order.begin(), order.end()));
    const Assignment assignment = RouteTeams(routing, 1'000'000, random, {});
    EXPECT_EQ(assignment[0].size() + assignment[1].size(), depots.size());
    EXPECT_NEAR(
        std::max(routing.TeamSeconds(0, assignment[0]), routing.TeamSeconds(1, assignment[1])),
        least, 1e-6)
        << seed;
  }
}

}  // namespace
}  // namespace linecover
