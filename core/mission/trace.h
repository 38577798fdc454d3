#pragma once

// From a problem's tasks and sites back to the input's edges. Tours are smoothed on the way.
// Schedule adds lengths and times.

#include <span>
#include <vector>

#include "core/model/plan.h"
#include "core/partition/outline.h"
#include "core/smooth/smooth.h"
#include "core/timeline/mission.h"
#include "core/transport/routing.h"

namespace linecover {

std::vector<Region> TraceOutlines(const Problem& problem, std::span<const RegionOutline> outlines);

std::vector<Region> TraceRegions(const Problem& problem, std::span<const DraftRegion> drafts,
                                 const Context& context);

// Gives the plan's regions to the teams, and finds their drives.
void TraceItineraries(const Problem& problem, const Assignment& assignment, const Context& context,
                      Plan& plan);

// Both of the above. Stops at which nothing happens are left out, and so are idle days at the end.
void TraceMission(const Problem& problem, const Mission& mission, const Smoothing& smoothing,
                  const Context& context, Plan& plan);

}  // namespace linecover
