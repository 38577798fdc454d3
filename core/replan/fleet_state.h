#pragma once

#include <map>
#include <utility>

#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// When each robot was lost, by its team and its number, both from 0.
using Losses = std::map<std::pair<int, int>, Seconds>;

// What is left of a complete plan at `elapsed`, if all went as planned but for `losses`: the steps
// that are not yet begun, with no times, and in each itinerary the state that they start from. What
// has been covered is in `done`. The tours of lost robots are gone, and so are the days that are
// over. `job` is the old plan's.
Plan RestOf(const Job& job, const Plan& old, Seconds elapsed, const Losses& losses);

// The state that an itinerary of a plan starts from, also if it is no re-plan.
TeamStart StateAtStart(const Itinerary& itinerary);

inline bool IsInAction(const RobotStart& robot) {
  return robot.status == RobotStatus::kAboard || robot.status == RobotStatus::kOut;
}

// Those in action are on board and full.
std::vector<RobotStart> AfterANight(std::vector<RobotStart> robots);

// Has a job start from the states in the itineraries of `rest`.
void StartFrom(const Plan& rest, Job& job);

}  // namespace linecover
