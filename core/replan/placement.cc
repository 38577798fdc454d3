#include "core/replan/placement.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/model/patch.h"
#include "core/partition/balanced.h"
#include "core/refine/tuning.h"
#include "core/replan/placer.h"
#include "core/timeline/outlook.h"
#include "core/transport/assemble.h"

namespace linecover {
namespace {

// Tours against the postman's walk, with some to spare so that they fit their range.
constexpr double kTourPerPostman = 1.08;

// What each team takes of `work`, so that all that take any are done together.
std::vector<double> SharesOf(const Problem& problem, const Placer& placer, double work) {
  std::vector<double> rates(problem.team_count());
  std::vector<std::pair<double, int>> free_at;
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    if (spec.robot_count == 0) continue;
    // A full tour, with what it takes to get ready for the next.
    const Energy tour = std::max(Energy(1), std::min(spec.range, Energy(std::llround(work))));
    const Workload full = {Weight(tour.count()), tour, 1};
    rates[team] = spec.robot_count * tour.real() / Rhythm(problem, team).Stay({&full, 1}).count();
    free_at.emplace_back(placer.Finish(team).count(), team);
  }
  std::ranges::sort(free_at);
  double end_s = Seconds::max().count();
  double rate = 0;
  for (const auto& [free_s, team] : free_at) {
    if (free_s >= end_s) break;
    end_s = (work += rates[team] * free_s) / (rate += rates[team]);
  }
  std::vector<double> shares(problem.team_count());
  for (const auto& [free_s, team] : free_at)
    shares[team] = rates[team] * std::max(0.0, end_s - free_s);
  // Too little work to show beside the times goes to the first.
  if (std::ranges::max(shares) == 0) shares[free_at[0].second] = 1;
  return shares;
}

}  // namespace

absl::StatusOr<Mission> PlaceTheRest(const Problem& problem, Mission mission,
                                     const Context& context) {
  Placer placer(problem, std::move(mission), context);
  LinkIds links;
  double energy = 0;
  for (const TaskId task : problem.tasks.ids()) {
    if (placer.taken()[task]) continue;
    energy += kTypicalTourPerCover * problem.LeastEnergy(task).real();
    if (links.empty() || links.back() != problem.tasks[task].link)
      links.push_back(problem.tasks[task].link);
  }
  int count = kMaxRegions;
  for (const TeamSpec& team : problem.job.teams) count = std::min(count, RoundsFor(team, energy));
  RETURN_IF_ERROR(placer.Place(PartsOfSizes(problem, links, std::vector<double>(count, 1),
                                            placer.works(), problem.job.options.seed, context),
                               kNone));
  return std::move(placer).Take();
}

absl::StatusOr<Mission> ShareOutAnew(const Problem& problem, Mission mission, const Bounds& bounds,
                                     const Shape& shape, const Context& context) {
  KeepResumedTours(mission);
  Placer placer(problem, std::move(mission), context);
  double whole = 1;
  double open = 0;
  double open_energy = 0;
  for (const TaskId task : problem.tasks.ids()) {
    whole += problem.tasks[task].work.real();
    if (placer.taken()[task]) continue;
    open += problem.tasks[task].work.real() + 1;
    open_energy += problem.LeastEnergy(task).real();
  }
  if (open == 0) return std::move(placer).Take();

  const double stretch = kTourPerPostman * std::max(1.0, bounds.travel.real() / whole);
  const std::vector<double> shares = SharesOf(problem, placer, stretch * open);
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  std::vector<int> teams;
  std::vector<double> sizes;
  std::vector<int> counts;
  for (int team = 0; team < problem.team_count(); ++team) {
    if (shares[team] == 0) continue;
    teams.push_back(team);
    sizes.push_back(shares[team]);
    counts.push_back(
        RoundsFor(problem.job.teams[team], stretch * open_energy * shares[team] / total));
  }
  for (int more = shape.region_count - std::accumulate(counts.begin(), counts.end(), 0); more > 0;
       --more) {
    ++counts[more % counts.size()];
  }

  Random random(shape.seed);
  const std::vector<LinkIds> areas =
      PartsOfSizes(problem, WorkingLinks(problem), sizes, placer.works(), random.Next(), context);
  for (size_t i = 0; i < teams.size(); ++i) {
    RETURN_IF_ERROR(placer.Place(PartsOfSizes(problem, areas[i], std::vector<double>(counts[i], 1),
                                              placer.works(), random.Next(), context),
                                 teams[i]));
  }
  return std::move(placer).Take();
}

}  // namespace linecover
