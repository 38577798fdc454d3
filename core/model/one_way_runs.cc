#include "core/model/one_way_runs.h"

#include <algorithm>

#include "core/model/movement.h"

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
    const std::span<const Arc> arcs = problem.streets.ArcsFrom(site);
    if (arcs.size() != 2 || !one_way(arcs[0].tag) || !one_way(arcs[1].tag)) return kNone;
    const bool first = tail(arcs[0].tag) == site;
    return first == (tail(arcs[1].tag) == site) ? kNone : arcs[first ? 0 : 1].tag;
  };
  for (LinkId first = 0; first < std::ssize(problem.links); ++first) {
    if (!one_way(first) || onward(tail(first)) != kNone) continue;
    Run run = {.start = tail(first), .from = ServiceOf(problem, first, backward(first)).from};
    for (LinkId id = first; id != kNone; id = onward(head(id))) {
      const Link& link = problem.links[id];
      run_of_[id] = static_cast<int>(runs_.size());
      run.to = ServiceOf(problem, id, backward(id)).to;
      run.energy += std::min(link.cover[backward(id)].energy, link.travel[backward(id)].energy);
    }
    runs_.push_back(run);
  }
}

bool OneWayRuns::IsTrap(LinkId link) {
  if (run_of_[link] == kNone) return false;
  Run& run = runs_[run_of_[link]];
  if (!run.trap) run.trap = !CanReturn(problem_, run.from, run.to, longest_range_ - run.energy);
  return *run.trap;
}

bool CanReturn(const Problem& problem, Node from, Node to, Length energy) {
  if (energy < 0) return false;
  const int64_t limit = problem.TimeLimit(energy);
  const auto workspace = problem.workspaces.Borrow();
  workspace->hop.From(problem.robots, to);
  return workspace->hop(from, limit).time <= limit;
}

}  // namespace linecover
