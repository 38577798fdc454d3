#include <algorithm>
#include <numeric>
#include <utility>

#include "core/transport/routing.h"

namespace linecover {
namespace {

constexpr int kPopulation = 16;
constexpr int kMaxStalledChildren = 150;

struct Individual {
  Orders orders;
  std::pair<double, double>
      fitness;  // The latest team's seconds and all teams', in order of weight.
};

// Puts each of `stops` where its team then ends soonest, counting driving twice.
void InsertStops(const RoutingProblem& routing, const std::vector<int>& stops, Orders& orders) {
  std::vector<double> seconds;
  seconds.reserve(orders.size());
  for (int team = 0; team < routing.team_count(); ++team) {
    seconds.push_back(routing.Seconds(team, orders[team]));
  }
  for (const int stop : stops) {
    std::tuple<double, int, size_t> best = {std::numeric_limits<double>::infinity(), 0, 0};
    for (int team = 0; team < routing.team_count(); ++team) {
      const std::vector<int>& order = orders[team];
      for (size_t i = 0; i <= order.size(); ++i) {
        const int before = i > 0 ? order[i - 1] : RoutingProblem::kEnd;
        const int after = i < order.size() ? order[i] : RoutingProblem::kEnd;
        const Length detour = routing.Drive(team, before, stop) + routing.Drive(team, stop, after) -
                              routing.Drive(team, before, after);
        const double end = seconds[team] + routing.StaySeconds(team, stop);
        best = std::min(best, {end + 2 * routing.DriveSeconds(team, detour), team, i});
      }
    }
    const auto [cost, team, position] = best;
    orders[team].insert(orders[team].begin() + static_cast<ptrdiff_t>(position), stop);
    seconds[team] = routing.Seconds(team, orders[team]);
  }
}

// Crossover on the two-part chromosome: each team keeps a stretch of its order in one parent, and
// the other stops follow in the order of the other parent.
Orders Cross(const RoutingProblem& routing, const Orders& mother, const Orders& father,
             Random& random) {
  Orders child(mother.size());
  std::vector<bool> placed(routing.stop_count());
  for (size_t team = 0; team < mother.size(); ++team) {
    const int size = static_cast<int>(mother[team].size());
    const int length = random.Between(random.Chance(0.5) ? size / 2 : 0, size);
    const auto begin = mother[team].begin() + random.Between(0, size - length);
    child[team].assign(begin, begin + length);
    for (const int stop : child[team]) placed[stop] = true;
  }
  std::vector<int> rest;
  for (const std::vector<int>& order : father) {
    std::ranges::copy_if(order, std::back_inserter(rest), [&](int stop) { return !placed[stop]; });
  }
  if (random.Chance(0.3)) random.Shuffle(rest);
  InsertStops(routing, rest, child);
  return child;
}

// Moves a stop to anywhere.
void Mutate(Orders& orders, Random& random) {
  std::vector<int>& from = orders[random.Below(orders.size())];
  if (from.empty()) return;
  const auto taken = from.begin() + random.Below(from.size());
  const int stop = *taken;
  from.erase(taken);
  std::vector<int>& to = orders[random.Below(orders.size())];
  to.insert(to.begin() + random.Below(to.size() + 1), stop);
}

std::pair<double, double> Fitness(const RoutingProblem& routing, const Orders& orders) {
  std::pair<double, double> fitness;
  for (int team = 0; team < routing.team_count(); ++team) {
    const double seconds = routing.Seconds(team, orders[team]);
    fitness = {std::max(fitness.first, seconds), fitness.second + seconds};
  }
  return routing.minimises_total() ? std::pair(fitness.second, fitness.first) : fitness;
}

}  // namespace

Orders RouteTeams(const RoutingProblem& routing, int64_t effort, Random& random,
                  const Context& context) {
  std::vector<int> stops(routing.stop_count());
  std::iota(stops.begin(), stops.end(), 0);
  double mean_stay_s = 0;
  for (const int stop : stops) {
    double least = RoutingProblem::kForbiddenS;
    for (int team = 0; team < routing.team_count(); ++team) {
      least = std::min(least, routing.StaySeconds(team, stop));
    }
    mean_stay_s += least / routing.stop_count();
  }

  std::vector<Individual> population;  // The fittest first.
  const auto parent = [&]() -> const Orders& {
    return population[std::min(random.Below(population.size()), random.Below(population.size()))]
        .orders;
  };
  for (int born = 0, stalled = 0; born == 0 || (effort > 0 && !context.stopped()); ++born) {
    Orders orders(routing.team_count());
    if (born < kPopulation) {
      random.Shuffle(stops);
      InsertStops(routing, stops, orders);
    } else {
      const Orders& mother = parent();
      orders = Cross(routing, mother, parent(), random);
      while (random.Chance(0.5)) Mutate(orders, random);
    }
    // A soft maximum first finds short drives, and a hard one then evens the teams out.
    // Neither is quite the objective, so some children go without.
    effort -= routing.stop_count();
    if (born < kPopulation || random.Chance(0.7)) {
      for (const double softness : {0.5, 0.02})
        effort -= ImproveOrders(routing, softness * mean_stay_s, orders, context);
    }
    const std::pair<double, double> fitness = Fitness(routing, orders);
    const auto rank = std::ranges::lower_bound(population, fitness, {}, &Individual::fitness);
    const bool is_new = rank == population.end() || rank->fitness != fitness;
    stalled = is_new && rank == population.begin() ? 0 : stalled + 1;
    if (is_new) population.insert(rank, {std::move(orders), fitness});
    if (population.size() > kPopulation) population.pop_back();
    if (stalled > kMaxStalledChildren) break;
  }
  return population[0].orders;
}

}  // namespace linecover
