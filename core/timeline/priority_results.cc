#include "core/timeline/priority_results.h"

#include <algorithm>
#include <utility>

namespace linecover {
namespace {

constexpr size_t kShares = 20;

// When each cover ends, and its length.
using Covers = std::vector<std::pair<double, Length>>;

PriorityResult ResultOf(const Priorities::Level& level, Covers covers) {
  std::ranges::sort(covers);
  PriorityResult result = {.priority = level.priority, .covered_by_s = {}};
  if (level.due) result.due_s = level.due->count();
  for (const auto& [end_s, length] : covers) result.length += length;
  size_t covered = 0;
  for (const auto& [end_s, length] : covers) {
    covered += length;
    while (result.covered_by_s.size() + 1 < kShares &&
           covered * kShares >= (result.covered_by_s.size() + 1) * result.length) {
      result.covered_by_s.push_back(end_s);
    }
  }
  result.covered_by_s.push_back(covers.back().first);
  return result;
}

}  // namespace

std::vector<PriorityResult> PriorityResultsOf(const Job& job, const Plan& plan) {
  const Priorities& priorities = job.priorities;
  if (priorities.empty() || plan.teams.empty()) return {};
  std::vector<Covers> covers(priorities.levels.size());
  for (const Region& region : plan.regions) {
    for (const Tour& tour : region.tours) {
      double clock = plan.teams[plan.ItineraryOf(region)].day_start_s + tour.start_s;
      for (const Step& step : tour.steps) {
        clock += step.duration_s;
        if (step.action == Action::kCover)
          covers[priorities.of_edge[step.edge]].emplace_back(clock, step.length);
      }
    }
  }
  std::vector<PriorityResult> results;
  for (size_t level = 0; level < covers.size(); ++level) {
    if (covers[level].empty() || (results.empty() && level + 1 == covers.size())) continue;
    results.push_back(ResultOf(priorities.levels[level], std::move(covers[level])));
  }
  return results;
}

}  // namespace linecover
