#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/fault.h"
#include "core/graph/measures.h"
#include "core/model/request.h"
#include "core/model/team_spec.h"

namespace linecover {

class Lookup;
struct Job;

// Any further priorities count as the last of these.
inline constexpr int kMaxPriorities = 12;

// The order in which a job's edges are to be covered. Empty if none that it needs has a priority.
struct Priorities {
  struct Level {
    int priority = 0;
    std::optional<Seconds> due = {};
    // When it should be done: at its own due time or that of a later level, and at once if no level
    // has one.
    Seconds deadline = kNever;
  };

  std::vector<Level> levels;     // In order. The last is for the edges that have no priority.
  std::vector<uint8_t> of_edge;  // Positions in `levels`.

  bool has_due_times = false;

  bool empty() const { return levels.empty(); }
  int LevelOf(EdgeId edge) const { return empty() ? 0 : of_edge[edge]; }
  // The levels before this one have deadlines.
  int timed_levels() const {
    return static_cast<int>(std::ranges::find(levels, kNever, &Level::deadline) - levels.begin());
  }
};

// `job` must have its roles. Adds to its warnings, and to `faults`.
Priorities ReadPriorities(const Request& request, Job& job, Lookup& lookup,
                          std::vector<Fault>& faults);

}  // namespace linecover
