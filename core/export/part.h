#pragma once

namespace linecover {

// Whose work is wanted. Numbers count from 1, and 0 stands for all.
struct Part {
  int team = 0;
  int robot = 0;  // In its team, or without one in every team. A robot has no drives.
  int day = 0;

  bool whole() const { return team == 0 && robot == 0 && day == 0; }
};

}  // namespace linecover
