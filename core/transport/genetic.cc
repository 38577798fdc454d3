#include <algorithm>
#include <numeric>
#include <utility>

#include "core/transport/routing.h"

namespace linecover {
namespace {

constexpr int kPopulation = 16;
constexpr int kMaxStalledChildren = 150;

struct Individual {
  Assignment assignment;
  std::pair<double, double>
      fitness;  // The latest team's seconds and all teams', in order of weight.
};

// Puts each of `regions` where its team then ends soonest, counting driving twice.
void InsertRegions(const RoutingProblem& routing, const std::vector<int>& regions,
                   Assignment& assignment) {
  std::vector<double> seconds;
  seconds.reserve(assignment.size());
  for (int team = 0; team < routing.team_count(); ++team) {
    seconds.push_back(routing.TeamSeconds(team, assignment[team]));
  }
  for (const int region : regions) {
    std::tuple<double, int, size_t> best = {std::numeric_limits<double>::infinity(), 0, 0};
    for (int team = 0; team < routing.team_count(); ++team) {
      const std::vector<int>& order = assignment[team];
      for (size_t i = 0; i <= order.size(); ++i) {
        const int before = i > 0 ? order[i - 1] : RoutingProblem::kEnd;
        const int after = i < order.size() ? order[i] : RoutingProblem::kEnd;
        const double detour = routing.DriveSeconds(team, before, region) +
                              routing.DriveSeconds(team, region, after) -
                              routing.DriveSeconds(team, before, after);
        const double end = seconds[team] + routing.StaySeconds(team, region);
        best = std::min(best, {end + 2 * detour, team, i});
      }
    }
    const auto [cost, team, position] = best;
    assignment[team].insert(assignment[team].begin() + static_cast<ptrdiff_t>(position), region);
    seconds[team] = routing.TeamSeconds(team, assignment[team]);
  }
}

// Crossover on the two-part chromosome: each team keeps a run of its order in one parent, and
// the other regions follow in the order of the other parent.
Assignment Cross(const RoutingProblem& routing, const Assignment& mother, const Assignment& father,
                 Random& random) {
  Assignment child(mother.size());
  std::vector<bool> placed(routing.region_count());
  for (size_t team = 0; team < mother.size(); ++team) {
    const int size = static_cast<int>(mother[team].size());
    const int length = random.Between(random.Chance(0.5) ? size / 2 : 0, size);
    const auto begin = mother[team].begin() + random.Between(0, size - length);
    child[team].assign(begin, begin + length);
    for (const int region : child[team]) placed[region] = true;
  }
  std::vector<int> rest;
  for (const std::vector<int>& order : father) {
    std::ranges::copy_if(order, std::back_inserter(rest),
                         [&](int region) { return !placed[region]; });
  }
  if (random.Chance(0.3)) random.Shuffle(rest);
  InsertRegions(routing, rest, child);
  return child;
}

// Moves a region to anywhere.
void Mutate(Assignment& assignment, Random& random) {
  std::vector<int>& from = assignment[random.Below(assignment.size())];
  if (from.empty()) return;
  const auto taken = from.begin() + random.Below(from.size());
  const int region = *taken;
  from.erase(taken);
  std::vector<int>& to = assignment[random.Below(assignment.size())];
  to.insert(to.begin() + random.Below(to.size() + 1), region);
}

std::pair<double, double> Fitness(const RoutingProblem& routing, const Assignment& assignment) {
  std::pair<double, double> fitness;
  for (int team = 0; team < routing.team_count(); ++team) {
    const double seconds = routing.TeamSeconds(team, assignment[team]);
    fitness = {std::max(fitness.first, seconds), fitness.second + seconds};
  }
  return routing.minimises_total() ? std::pair(fitness.second, fitness.first) : fitness;
}

}  // namespace

Assignment RouteTeams(const RoutingProblem& routing, int64_t effort, Random& random,
                      const Context& context) {
  std::vector<int> regions(routing.region_count());
  std::iota(regions.begin(), regions.end(), 0);
  double mean_stay_s = 0;
  for (const int region : regions) {
    double least = RoutingProblem::kForbiddenS;
    for (int team = 0; team < routing.team_count(); ++team) {
      least = std::min(least, routing.StaySeconds(team, region));
    }
    mean_stay_s += least / routing.region_count();
  }

  std::vector<Individual> population;  // The fittest first.
  const auto parent = [&]() -> const Assignment& {
    return population[std::min(random.Below(population.size()), random.Below(population.size()))]
        .assignment;
  };
  for (int born = 0, stalled = 0; born == 0 || (effort > 0 && !context.stopped()); ++born) {
    Assignment assignment(routing.team_count());
    if (born < kPopulation) {
      random.Shuffle(regions);
      InsertRegions(routing, regions, assignment);
    } else {
      const Assignment& mother = parent();
      assignment = Cross(routing, mother, parent(), random);
      while (random.Chance(0.5)) Mutate(assignment, random);
    }
    // A soft maximum first finds short drives, and a hard one then evens the teams out.
    // Neither is quite the objective, so some children go without.
    effort -= routing.region_count();
    if (born < kPopulation || random.Chance(0.7)) {
      for (const double softness : {0.5, 0.02})
        effort -= ImproveAssignment(routing, softness * mean_stay_s, assignment, context);
    }
    const std::pair<double, double> fitness = Fitness(routing, assignment);
    const auto rank = std::ranges::lower_bound(population, fitness, {}, &Individual::fitness);
    const bool is_new = rank == population.end() || rank->fitness != fitness;
    stalled = is_new && rank == population.begin() ? 0 : stalled + 1;
    if (is_new) population.insert(rank, {std::move(assignment), fitness});
    if (population.size() > kPopulation) population.pop_back();
    if (stalled > kMaxStalledChildren) break;
  }
  return population[0].assignment;
}

}  // namespace linecover
