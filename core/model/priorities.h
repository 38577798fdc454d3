#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/fault.h"
#include "core/graph/measures.h"
#include "core/model/request.h"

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
  };

  std::vector<Level> levels;     // In order. The last is for the edges that have no priority.
  std::vector<uint8_t> of_edge;  // Positions in `levels`.

  bool empty() const { return levels.empty(); }
};

// `job` must have its roles. Adds to its warnings, and to `faults`.
Priorities ReadPriorities(const Request& request, Job& job, Lookup& lookup,
                          std::vector<Fault>& faults);

}  // namespace linecover
