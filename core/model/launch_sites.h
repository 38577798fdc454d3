#pragma once

// Where flights may start and end.

#include "core/model/job.h"

namespace linecover {

// Sets the job's `may_stop`: on a road that is no tunnel, bridge or motorway, away from the zones,
// and on known ground.
void FindStops(Job& job, const std::vector<bool>& without_stops);

// Refuses a fixed depot where no tour may start, and drops such candidates. On a network with roads
// and no such list, makes candidates of the places near the work, thinned out.
void SettleLaunchSites(Job& job, std::vector<Fault>& faults);

}  // namespace linecover
