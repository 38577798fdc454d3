#include "core/model/commute.h"

#include <algorithm>
#include <tuple>

namespace linecover {
namespace {

const TeamSites& UsualSites(const Problem& problem, int team) {
  return (problem.job.has_shift() ? problem.later_sites : problem.team_sites)[team];
}

}  // namespace

Commute::Commute(const Problem& problem, int team)
    : problem_(problem), spec_(problem.job.teams[team]), sites_(UsualSites(problem, team)) {
  out_.From(problem.transport, sites_.start);
  back_.To(problem.transport, sites_.end != kNone ? sites_.end : sites_.start);
}

Seconds Commute::Time(Spread& spread, Site stop) const {
  if (!problem_.CanStop(sites_, stop)) return kNever;
  const Cost cost = spread(problem_.transport_nodes.Stop(stop));
  return cost.finite() ? spec_.DriveTime(cost.level_length()) : kNever;
}

std::vector<int> DistinctTeams(const Problem& problem) {
  const auto key = [&](int team) {
    const TeamSpec& spec = problem.job.teams[team];
    const TeamSites& sites = UsualSites(problem, team);
    return std::tuple(spec.range, spec.travel_speed_mps, spec.transport_speed_mps, sites.zones,
                      problem.job.has_shift() ? sites.base : Site());
  };
  std::vector<int> teams;
  for (int team = 0; team < problem.team_count(); ++team) {
    if (problem.job.teams[team].robot_count == 0 || UsualSites(problem, team).absent) continue;
    if (std::ranges::find(teams, key(team), key) == teams.end()) teams.push_back(team);
  }
  return teams;
}

}  // namespace linecover
