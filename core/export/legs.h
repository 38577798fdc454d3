#pragma once

// One reading order for a plan's steps, shared by the exports and the API.

#include <span>
#include <vector>

#include "absl/status/status.h"
#include "core/mission/plan.h"

namespace linecover {

// A tour or a drive. Its numbers count from 1, and are 0 where they do not apply.
struct Leg {
  int team = 0;    // 0 until teams are assigned.
  int region = 0;  // For a drive, where it leads: 0 on the way home.
  int robot = 0;   // 0 for a drive.
  int tour = 0;    // Within its region. 0 for a drive.
  double start_s = 0;
  std::span<const Step> steps;  // Into the plan, which must outlive it. Never empty.
};

// Team by team: the drive to a region, its tours, the next drive, and last the drive home.
// Until teams are assigned, the tours region by region. O(tours).
std::vector<Leg> LegsOf(const Plan& plan);

// The points of a step in the order of travel, with both ends. The network needs coordinates.
std::vector<Point> LineOf(const Network& network, const Step& step);

// OK, or FAILED_PRECONDITION with what to do about it.
absl::Status RequireSteps(const Plan& plan);
absl::Status RequireCoordinates(const Network& network);

}  // namespace linecover
