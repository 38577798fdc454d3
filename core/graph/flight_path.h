#pragma once

#include <vector>

#include "core/graph/geometry.h"

namespace linecover {

// A drone flies a straight line from each to the next.
struct FlightPoint {
  Point at;
  double height_m =
      0;              // Above the terrain's datum, or level ground. NaN if heights are not planned.
  double time_s = 0;  // From the start of its step.
};

using FlightPath = std::vector<FlightPoint>;

}  // namespace linecover
