#include "core/transport/routing.h"

#include <algorithm>
#include <map>

namespace linecover {
namespace {

// Stands for no path. Thousands of them can be added up, and any real drive is far shorter.
constexpr Length kNoDrive = kInfinite >> 14;

constexpr size_t kNearDepots = 12;
constexpr double kWinding = 1.3;  // Of roads, against a straight line.

}  // namespace

RoutingProblem::RoutingProblem(const Problem& problem, std::span<const Site> depots,
                               Measure measure, Stay stay_s, const Context& context)
    : minimises_total_(problem.job.objective == Objective::kTotalDistance &&
                       problem.job.options.method == Method::kRefined),
      stop_count_(static_cast<int>(depots.size())) {
  std::vector<Site> sites(depots.begin(), depots.end());
  std::map<Site, int> rows = {{kNone, kNone}};
  const auto row_of = [&](Site site) {
    const auto [entry, is_new] = rows.try_emplace(site, sites.size());
    if (is_new) sites.push_back(site);
    return entry->second;
  };
  for (int team = 0; team < problem.team_count(); ++team) {
    const Station& station = problem.stations[team];
    teams_.push_back(
        {row_of(station.base), row_of(station.finish), problem.job.teams[team].DriveSeconds(1)});
    for (int stop = 0; stop < stop_count_; ++stop) {
      stays_.push_back(problem.CanStop(team, depots[stop]) ? stay_s(team, stop) : kForbiddenS);
    }
  }
  width_ = sites.size();
  lengths_.resize(width_ * width_);
  context.ParallelFor(static_cast<int>(width_), [&](int row) {
    if (!context.stopped())
      measure(sites[row], sites, std::span(lengths_).subspan(row * width_, width_));
  });
  for (Length& length : lengths_) length = std::min(length, kNoDrive);
}

RoutingProblem RoutingProblem::BySearch(const Problem& problem, std::span<const Site> depots,
                                        Stay stay_s, const Context& context) {
  const auto measure = [&](Site from, std::span<const Site> to, std::span<Length> lengths) {
    const auto workspace = problem.workspaces.Borrow();
    workspace->out.From(problem.transport, from);
    for (size_t i = 0; i < to.size(); ++i) lengths[i] = workspace->out(to[i]).time;
  };
  return {problem, depots, measure, stay_s, context};
}

RoutingProblem RoutingProblem::ByNearSearch(const Problem& problem, std::span<const Site> depots,
                                            Stay stay_s, const Context& context) {
  const auto measure = [&](Site from, std::span<const Site> to, std::span<Length> lengths) {
    for (size_t i = 0; i < to.size(); ++i) {
      lengths[i] = FromMetres(
          kWinding * DistanceM(Frame::kPlanar, problem.layout[from], problem.layout[to[i]]));
    }
    std::vector<Length> nearest(lengths.begin(), lengths.end());
    std::ranges::sort(nearest);
    const Length radius = nearest.size() > kNearDepots ? nearest[kNearDepots] : kInfinite;
    const auto workspace = problem.workspaces.Borrow();
    workspace->out.From(problem.transport, from);
    for (size_t i = 0; i < to.size(); ++i) {
      const Cost found = workspace->out(to[i], radius);
      lengths[i] = found.finite() ? found.time : std::max(radius, lengths[i]);
    }
  };
  return {problem, depots, measure, stay_s, context};
}

Length RoutingProblem::Drive(int team, std::span<const int> order) const {
  Length length = 0;
  int at = kEnd;
  for (const int stop : order) length += Drive(team, std::exchange(at, stop), stop);
  return length + Drive(team, at, kEnd);
}

double RoutingProblem::Seconds(int team, std::span<const int> order) const {
  double seconds = DriveSeconds(team, Drive(team, order));
  for (const int stop : order) seconds += StaySeconds(team, stop);
  return seconds;
}

}  // namespace linecover
