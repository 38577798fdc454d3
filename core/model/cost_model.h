#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <vector>

#include "core/graph/airspace.h"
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

  FlightPace travel_pace =
      {};  // Each has the same wind and climb speed, against the airspeed of that use.
  FlightPace cover_pace = {};
  std::shared_ptr<const Airspace> airspace = {};  // Null unless there are zones or heights.
  // In a wind or with heights, each edge's way through the air over its length: for travel forward
  // and backward, and then for covering.
  std::shared_ptr<const std::vector<std::array<float, 4>>> air_factors = {};

  // The speeds that limits are compared with, of coverage and transport robots. Zero ignores them.
  double limited_mps = 0;
  double limited_drive_mps = 0;

  // From the paces and the airspace.
  void FindAirFactors(const Network& network);

  Expense Spend(const Network& network, EdgeId id, bool backward, bool cover) const {
    const Edge& edge = network.edge(id);
    const Effort& effort = edge.effort[backward ? 1 : 0];
    const double length = static_cast<double>(edge.length) *
                          (air_factors ? (*air_factors)[id][2 * cover + backward] : 1.0);
    const auto times = [&](double factor) { return std::llround(length * factor); };
    const Duration least(limited_mps > 0 ? AtLimit(network, id, backward, limited_mps) : 0);
    if (!cover)
      return {std::max(least, Duration(times(effort.travel_time))),
              Energy(times(effort.travel_energy))};
    return {std::max(least, Duration(times(effort.cover_time * cover_time))),
            Energy(times(effort.cover_energy * cover_energy))};
  }
  // How far a transport robot would get at full speed in the time that an edge takes it.
  Distance Drive(const Network& network, EdgeId id, bool backward) const {
    return Distance(
        std::max(network.edge(id).length, AtLimit(network, id, backward, limited_drive_mps)));
  }
  // A flight from one vertex to another: along `path` if there is one, and else straight.
  Expense Fly(const Network& network, VertexId from, VertexId to, const FlightPath* path) const;

  // Likewise at `speed_mps`, in the time that the edge takes at its limit. Zero without one.
  static Length AtLimit(const Network& network, EdgeId id, bool backward, double speed_mps) {
    constexpr double kMostSlowing = 1e4;  // So that no sum overflows.
    const double limit = network.rules(id).speed_limit_mps[backward ? 1 : 0];
    if (limit == 0) return 0;
    const double factor = std::min(kMostSlowing, speed_mps / limit);
    return static_cast<Length>(
        std::ceil(static_cast<double>(network.edge(id).length) * factor - 1e-6));
  }
};

}  // namespace linecover
