#pragma once

#include <array>
#include <vector>

#include "core/model/plan.h"

namespace linecover {

// Two flights that come within 30 m of each other, and 15 m in height, at one time.
struct Encounter {
  std::array<int, 2> regions = {};
  std::array<int, 2> tours = {};  // Their positions in those regions.
  int day = 0;
  double time_s = 0;  // When they are nearest.
  Point at = {};
  double distance_m = 0;
  bool at_site = false;  // Only while both take off or land, where a pilot can let one wait.
};

// In the order of their times. None unless the plan has heights.
std::vector<Encounter> FindEncounters(const Plan& plan);

// That one of the plan's `teams` uses on its day: one for each flight, or for each drone if its
// batteries only charge on board.
int BatteryPacksOf(const Plan& plan, const Itinerary& team);

}  // namespace linecover
