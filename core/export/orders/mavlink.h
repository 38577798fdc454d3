#pragma once

// A flight as the items of a MAVLink mission. The numbers are MAVLink's.

#include <array>
#include <vector>

#include "core/export/orders/flight.h"

namespace linecover {

struct MavItem {
  enum Command { kWaypoint = 16, kLand = 21, kTakeOff = 22, kSpeed = 178, kCamera = 206 };

  Command command;
  std::array<double, 7> params;  // NaN leaves a value as it is.
  int frame = 2;                 // None.

  bool has_place() const { return command < kSpeed; }
};

// FAILED_PRECONDITION if they are more than the options allow.
absl::StatusOr<std::vector<MavItem>> MavItemsOf(const Flight& flight, Autopilot autopilot);

}  // namespace linecover
