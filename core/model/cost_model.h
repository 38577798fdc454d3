#pragma once

#include "core/graph/digraph.h"
#include "core/graph/network.h"

namespace linecover {

// What it costs a coverage robot to use an edge. Every stage, the timeline and the validation read
// their costs here. Times are in millimetres of level travel, so that they serve all teams; a Crew
// turns them into seconds.
struct CostModel {
  double cover_time = 1;    // Of covering a level metre, against travelling it.
  double cover_energy = 1;  // Likewise.
  int64_t u_turn = 0;
  bool by_length = false;  // Whether the planner weighs lengths in place of times.

  // What the movement really takes.
  Cost Spend(const Edge& edge, bool backward, bool cover) const {
    const Effort& effort = edge.effort[backward ? 1 : 0];
    const auto times = [&](double factor) {
      return std::llround(static_cast<double>(edge.length) * factor);
    };
    if (!cover) return {times(effort.travel_time), times(effort.travel_energy)};
    return {times(effort.cover_time * cover_time), times(effort.cover_energy * cover_energy)};
  }

  // What the planner minimises.
  Cost Weigh(const Edge& edge, bool backward, bool cover) const {
    const Cost cost = Spend(edge, backward, cover);
    return {by_length ? edge.length : cost.time, cost.energy};
  }
};

}  // namespace linecover
