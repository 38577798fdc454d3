#include "core/model/one_way_runs.h"

#include <algorithm>

namespace linecover {

OneWayRuns::OneWayRuns(const Problem& problem)
    : problem_(problem),
      longest_range_(std::ranges::max(problem.depot_ranges)),
      run_of_(problem.links.size(), kNone) {
  const auto one_way = [&](LinkId id) { return problem.links[id].role.robot != Access::kBoth; };
  const auto backward = [&](LinkId id) {
    return problem.links[id].role.robot == Access::kBackward;
  };
  const auto tail = [&](LinkId id) { return problem.links[id].tail(backward(id)); };
  const auto head = [&](LinkId id) { return problem.links[id].head(backward(id)); };
  // The only link by which a run can go on from a site.
  const auto onward = [&](Site site) {
    const std::span<const Arc> arcs = problem.StreetsAt(site);
    if (arcs.size() != 2) return LinkId();
    const LinkId one(arcs[0].tag);
    const LinkId other(arcs[1].tag);
    if (!one_way(one) || !one_way(other) || (tail(one) == site) == (tail(other) == site)) {
      return LinkId();
    }
    return tail(one) == site ? one : other;
  };
  for (const LinkId first : Ids<LinkId>(std::ssize(problem.links))) {
    if (!one_way(first) || onward(tail(first)) != kNone) continue;
    Run run = {.start = tail(first)};
    for (LinkId id = first; id != kNone; id = onward(head(id))) {
      const Link& link = problem.links[id];
      run_of_[id] = static_cast<int>(runs_.size());
      run.end = head(id);
      run.energy += std::min(link.cover[backward(id)].energy, link.travel[backward(id)].energy);
    }
    runs_.push_back(run);
  }
}

bool OneWayRuns::IsTrap(LinkId link) {
  if (run_of_[link] == kNone) return false;
  Run& run = runs_[run_of_[link]];
  if (!run.trap) run.trap = !CanReturn(problem_, run.start, run.end, longest_range_ - run.energy);
  return *run.trap;
}

bool CanReturn(const Problem& problem, Site from, Site to, Energy energy) {
  if (energy < Energy()) return false;
  const Weight limit = problem.WeightLimitWithoutTurns(energy);
  const auto workspace = problem.workspaces.Borrow();
  workspace->hop.From(problem.has_turns() ? problem.robots_without_turns : problem.robots,
                      Node(to));
  return workspace->hop.Meet(Node(from), limit).weight <= limit;
}

}  // namespace linecover
