#pragma once

#include <vector>

#include "core/export/cues/cue.h"
#include "core/export/cues/junctions.h"

namespace linecover {

// The lines of one of the plan's sheets. O(steps).
std::vector<Cue> CuesOf(const Plan& plan, const Junctions& junctions, const CueSheet& sheet);

}  // namespace linecover
