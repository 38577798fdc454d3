#include "core/refine/deal_rounds.h"

#include <algorithm>
#include <limits>

namespace linecover {

ShareRegions::List DealRounds(const Problem& problem, const ShareRegions::List& regions,
                              std::span<const Share> shares) {
  const std::vector<TeamSpec>& teams = problem.job.teams;
  ShareRegions::List rounds;
  for (const auto& [team, region] : regions) {
    const size_t first = rounds.size();
    std::vector<size_t> counts(teams[team].robot_count);
    for (const DraftTour& tour : region.tours) {
      const size_t round = first + counts[tour.robot]++;
      if (round == rounds.size()) rounds.push_back({team, {region.depot}});
      rounds[round].second.tours.push_back(tour);
    }
  }
  const auto weight_of = [](const std::pair<int, DraftRegion>& round) {
    Weight sum;
    for (const DraftTour& tour : round.second.tours) sum += tour.cost.weight;
    return sum.real();
  };

  // The longest first, to the team that is then the least full.
  std::ranges::stable_sort(rounds, std::greater(), weight_of);
  std::vector<double> loads(teams.size());
  for (std::pair<int, DraftRegion>& round : rounds) {
    double least = std::numeric_limits<double>::infinity();
    for (const Share& share : shares) {
      const double fill = (loads[share.team] + weight_of(round)) / share.size;
      if (fill >= least || !problem.CanStop(share.team, round.second.depot) ||
          !teams[share.team].WorksLike(teams[round.first]))
        continue;
      least = fill;
      round.first = share.team;
    }
    loads[round.first] += weight_of(round);
  }
  return rounds;
}

}  // namespace linecover
