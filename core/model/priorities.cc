#include "core/model/priorities.h"

#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/model/job.h"
#include "core/model/lookup.h"

namespace linecover {
namespace {

std::vector<int> EdgePriorities(const Scope& scope, const Network& network, Lookup& lookup) {
  std::vector<int> priorities(network.edge_count());
  if (scope.priorities.empty() && !scope.ignore_priorities) {
    std::ranges::transform(network.edges(), priorities.begin(), &Edge::priority);
  }
  for (int i = 0; i < std::min<int>(std::ssize(scope.priorities), kMaxPriorities); ++i) {
    const std::vector<bool> chosen =
        lookup.Select(scope.priorities[i], absl::StrCat("scope.priorities[", i, "]"));
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
      if (chosen[id] && priorities[id] == 0) priorities[id] = i + 1;
    }
  }
  return priorities;
}

// The level of a priority, or of the next after it.
size_t LevelOf(const Priorities& priorities, int priority) {
  const auto ranked = std::span(priorities.levels).first(priorities.levels.size() - 1);
  if (priority == 0) return ranked.size();
  const size_t level =
      std::ranges::lower_bound(ranked, priority, {}, &Priorities::Level::priority) - ranked.begin();
  return std::min(level, ranked.size() - 1);
}

void ReadDue(const Scope& scope, const std::set<int>& used, Priorities& priorities,
             std::vector<std::string>& warnings, std::vector<Fault>& faults) {
  std::set<int> seen;
  for (size_t i = 0; i < scope.due.size(); ++i) {
    const auto [priority, time_s] = scope.due[i];
    const std::string field = absl::StrCat("scope.due[", i, "].");
    if (!(time_s >= 0 && time_s <= 1e12)) {
      faults.push_back(
          {field + "time_s", absl::StrFormat("is %g; it must be from 0 to 1e+12", time_s)});
    } else if (priority < 1 || !seen.insert(priority).second) {
      faults.push_back({field + "priority",
                        absl::StrCat("is ", priority, "; it must be at least 1, and appear once")});
    } else if (!used.contains(priority)) {
      warnings.push_back(
          absl::StrCat("priority ", priority, " is due, but no edge to cover has it"));
    } else {
      std::optional<Seconds>& due = priorities.levels[LevelOf(priorities, priority)].due;
      due = std::min(due.value_or(kNever), Seconds(time_s));
    }
  }
}

}  // namespace

Priorities ReadPriorities(const Request& request, Job& job, Lookup& lookup,
                          std::vector<Fault>& faults) {
  const Scope& scope = request.scope;
  if (scope.priorities.size() > kMaxPriorities) {
    faults.push_back({"scope.priorities", absl::StrCat("has more than ", kMaxPriorities)});
  }
  const std::vector<int> of_edge = EdgePriorities(scope, *job.network, lookup);
  std::set<int> used;
  for (size_t id = 0; id < of_edge.size(); ++id) {
    if (of_edge[id] > 0 && job.roles[id].required()) used.insert(of_edge[id]);
  }

  Priorities priorities;
  for (const int priority : used) {
    if (priorities.levels.size() < kMaxPriorities) priorities.levels.push_back({priority});
  }
  if (used.size() > kMaxPriorities) {
    job.warnings.push_back(absl::StrCat("the graph has ", used.size(), " priorities; those after ",
                                        priorities.levels.back().priority, " count as that"));
  }
  if (!used.empty()) {
    priorities.levels.emplace_back();
    for (const int priority : of_edge) priorities.of_edge.push_back(LevelOf(priorities, priority));
  }
  ReadDue(scope, used, priorities, job.warnings, faults);
  priorities.has_due_times = std::ranges::any_of(
      priorities.levels, [](const Priorities::Level& level) { return level.due.has_value(); });
  Seconds deadline = priorities.has_due_times ? kNever : Seconds(0);
  for (auto level = std::ssize(priorities.levels) - 2; level >= 0; --level) {
    Priorities::Level& own = priorities.levels[level];
    own.deadline = deadline = std::min(deadline, own.due.value_or(kNever));
  }
  return priorities;
}

}  // namespace linecover
