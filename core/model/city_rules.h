#pragma once

// The parts of a request that are about vehicles on a city's streets. Each adds to `faults`, and to
// the job's warnings.

#include <vector>

#include "core/model/job.h"
#include "core/model/lookup.h"

namespace linecover {

// Carriers or none, refills, the break, working days and speed limits. The job must have its teams.
void ReadVehicleRules(const Request& request, NetworkOrigin origin, Job& job,
                      std::vector<Fault>& faults);

// Gives a required edge its duties, as yet without windows.
void RequirePasses(const Request& request, const EdgeRules& rules, bool oneway, EdgeRole& role);

// Sizes, avoided classes, demand and windows. The job must have its roles.
void ApplyStreetRules(const Request& request, NetworkOrigin origin, Lookup& lookup, Job& job,
                      std::vector<Fault>& faults);

// Plans as if there were no windows, and says that they `need` something.
std::string DropWindows(Job& job, const std::string& need);

}  // namespace linecover
