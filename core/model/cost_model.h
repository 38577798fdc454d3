#pragma once

#include <cmath>

#include "core/graph/measures.h"
#include "core/graph/network.h"

namespace linecover {

// What a coverage robot's movement really takes.
struct Expense {
  Duration time;
  Energy energy;
};

// What it costs a coverage robot to use an edge. Every stage, the timeline and the validation read
// their costs here.
struct CostModel {
  double cover_time = 1;    // Of covering a level metre, against travelling it.
  double cover_energy = 1;  // Likewise.

  Expense Spend(const Edge& edge, bool backward, bool cover) const {
    const Effort& effort = edge.effort[backward ? 1 : 0];
    const auto times = [&](double factor) {
      return std::llround(static_cast<double>(edge.length) * factor);
    };
    if (!cover) return {Duration(times(effort.travel_time)), Energy(times(effort.travel_energy))};
    return {Duration(times(effort.cover_time * cover_time)),
            Energy(times(effort.cover_energy * cover_energy))};
  }
};

}  // namespace linecover
