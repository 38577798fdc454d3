#include "core/transport/routing.h"

#include <algorithm>
#include <map>
#include "core/transport/stop_order.h"

namespace linecover {
namespace {

// Stands for no path. Thousands of them can be added up, and any real drive is far shorter.
constexpr Distance kNoDrive(kInfinite >> 14);

}  // namespace

RoutingProblem::RoutingProblem(const Problem& problem, std::span<const Site> depots,
                               Measurer measure, Workloads workloads, const Context& context)
    : minimises_total_(!problem.job.goal.minimises_time() &&
                       problem.job.options.method == Method::kRefined),
      region_count_(static_cast<int>(depots.size())) {
  std::vector<Site> sites(depots.begin(), depots.end());
  std::map<Site, int> rows = {{Site(), kNone}};
  const auto row_of = [&](Site site) {
    const auto [entry, is_new] = rows.try_emplace(site, sites.size());
    if (is_new) sites.push_back(site);
    return entry->second;
  };
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSites& ends = problem.team_sites[team];
    const Rhythm rhythm(problem, team);
    teams_.push_back({row_of(ends.base), row_of(ends.finish),
                      problem.job.teams[team].DriveTime(Distance(1)).count(),
                      minimises_total_ ? Distance() : rhythm.hidden()});
    for (int region = 0; region < region_count_; ++region) {
      const auto work =
          problem.CanStop(team, depots[region]) ? workloads(team, region) : std::nullopt;
      stays_.push_back(work ? rhythm.Stay(*work).count() : kForbiddenS);
    }
  }
  width_ = sites.size();
  lengths_.resize(width_ * width_);
  context.ParallelFor(static_cast<int>(width_), [&](int row) {
    if (!context.stopped())
      measure(sites[row], sites, std::span(lengths_).subspan(row * width_, width_));
  });
  for (Distance& length : lengths_) length = std::min(length, kNoDrive);
}

RoutingProblem RoutingProblem::BySearch(const Problem& problem, std::span<const Site> depots,
                                        Workloads workloads, const Context& context) {
  const auto measure = [&](Site from, std::span<const Site> to, std::span<Distance> lengths) {
    const auto workspace = problem.workspaces.Borrow();
    workspace->out.From(problem.transport, problem.transport_nodes.Stop(from));
    for (size_t i = 0; i < to.size(); ++i)
      lengths[i] = workspace->out(problem.transport_nodes.Stop(to[i])).level_length();
  };
  return {problem, depots, measure, workloads, context};
}

void RoutingProblem::Calibrate(int team, std::span<const int> order, Seconds finish) {
  teams_[team].offset_s += finish.count() - TeamSeconds(team, order);
}

double RoutingProblem::TeamSeconds(int team, std::span<const int> order) const {
  double seconds = teams_[team].offset_s;
  int at = kEnd;
  for (const int region : order) {
    seconds += DriveSeconds(team, std::exchange(at, region), region) + StaySeconds(team, region);
  }
  return seconds + DriveSeconds(team, at, kEnd);
}

}  // namespace linecover
