#pragma once

// The radius, and the zones and heights of drones.

#include "core/model/job.h"

namespace linecover {

// Checks them, gives the job its airspace, and cuts its network's lines where they meet a zone, or
// are long for the radius or the terrain. The job needs its teams and their travel.
void ReadFlightRules(const Request& request, NetworkOrigin origin, Job& job,
                     std::vector<Fault>& faults);

// Closes the edges in zones to drones, and refuses work whose ground is not known. The job needs
// its roles.
void ApplyAirspace(Job& job, std::vector<Fault>& faults);

// Tours start and end, and lines are covered, only so far from any zone.
inline constexpr double kZoneMarginM = 2 * ZoneMap::kKeepOffM;

}  // namespace linecover
