#pragma once

namespace linecover {

// Whose work is wanted. Numbers count from 1, and 0 stands for all.
struct Part {
  int team = 0;
  int robot = 0;  // In its team, or without one in every team. A robot has no drives.
  int day = 0;
  int region = 0;  // Only its tours, and no drives.
  int tour = 0;    // Within that region.

  bool whole() const { return team == 0 && robot == 0 && day == 0 && region == 0; }
  bool only_tours() const { return robot != 0 || region != 0; }
};

}  // namespace linecover
