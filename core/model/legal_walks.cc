#include "core/model/legal_walks.h"

#include <algorithm>

namespace linecover {
namespace {

// The component that holds both ends of a service, or kNone.
int32_t CircuitOf(const Problem& problem, const Service& service) {
  const std::vector<int32_t>& components = problem.robot_nodes.components;
  const bool closes = service.cost.finite() && components[service.from] == components[service.to];
  return closes ? components[service.from] : kNone;
}

// A whole team is not sent to a junction only so that one robot may start or end there, in place of
// a turn that it cannot make. A depot that the request names, or a base, is there anyway.
bool MayEvadeTurns(const Problem& problem, Site depot) {
  return problem.robot_nodes.IsExpanded(depot) &&
         (problem.job.depot_rule != DepotRule::kAnywhere ||
          std::ranges::count(problem.team_sites, depot, &TeamSites::base) > 0);
}

std::array<int32_t, 2> CircuitsOf(const Problem& problem, TaskId task) {
  return {CircuitOf(problem, problem.services[VisitOf(task, false)]),
          CircuitOf(problem, problem.services[VisitOf(task, true)])};
}

}  // namespace

bool IsOnCircuit(const Problem& problem, TaskId task) {
  if (!problem.has_turns() || !problem.job.turns.forbids_any()) return true;
  return std::ranges::max(CircuitsOf(problem, task)) != kNone;
}

std::vector<bool> FindLegalTasks(const Problem& problem) {
  std::vector<bool> legal(problem.tasks.size(), true);
  if (!problem.has_turns() || !problem.job.turns.forbids_any()) return legal;
  const NodeMap& nodes = problem.robot_nodes;
  std::vector<bool> served(nodes.sites.size());
  for (const Node node : nodes.sites.ids()) {
    if (problem.IsDepot(nodes.sites[node])) served[nodes.components[node]] = true;
  }
  for (const TaskId task : problem.tasks.ids()) {
    legal[task] = std::ranges::any_of(CircuitsOf(problem, task), [&](int32_t circuit) {
      return circuit != kNone && served[circuit];
    });
  }
  return legal;
}

void DepotFinder::Offer(TaskId task, absl::FunctionRef<bool(Site)> accept) {
  for (const Visit visit : {VisitOf(task, false), VisitOf(task, true)}) {
    if (problem_.Allowed(visit) && Offer(problem_.services[visit], accept)) return;
  }
}

bool DepotFinder::Offer(const Service& service, absl::FunctionRef<bool(Site)> accept) {
  const bool closes = CircuitOf(problem_, service) != kNone;
  const auto end = [&](int side, Site site) {
    return side == 0 ? problem_.Arrive(site) : problem_.Leave(site);
  };
  searches_[0].Start(problem_.robots.graph(), service.to);
  searches_[1].Start(problem_.robots.graph(true), service.from);
  const Energy left = range_ - service.cost.energy;
  std::array<bool, 2> open = {true, true};
  std::array<int, 2> waiting = {0, 0};  // The depots that only this side has come to.
  for (int side = 0; open[0] || open[1]; side = 1 - side) {
    if (!open[side]) {
      if (waiting[side] == 0) return false;
      continue;
    }
    const Node node = searches_[side].Pop();
    open[side] = node != kNone;
    // Turns take time and no energy, so only the energy tells when to stop.
    if (!open[side] || searches_[side].cost(node).energy > left) continue;
    searches_[side].Expand(node);
    const Site site = problem_.robot_nodes.SiteOf(node);
    if (node != end(side, site) || !problem_.IsDepot(site)) continue;
    if (!closes && !MayEvadeTurns(problem_, site)) continue;
    const Node other = end(1 - side, site);
    if (!searches_[1 - side].settled(other) || searches_[1 - side].cost(other).energy > left) {
      ++waiting[side];
      continue;
    }
    --waiting[1 - side];
    if ((searches_[side].cost(node) + searches_[1 - side].cost(other)).energy <= left &&
        accept(site))
      return true;
  }
  return false;
}

}  // namespace linecover
