#pragma once

// Regions that come from outside the call: from an earlier stage, or from the caller.

#include <vector>

#include "absl/status/statusor.h"
#include "core/base/fault.h"
#include "core/model/plan.h"
#include "core/partition/outline.h"

namespace linecover {

// Finds the depots and edges that `inputs` name, or their depots and tours if `with_tours`. Tours
// are checked in full and given to robots. Adds to `faults` what is wrong.
std::vector<Region> ReadRegions(const Job& job, const std::vector<RegionInput>& inputs,
                                bool with_tours, std::vector<Fault>& faults);

// The vertices that must be sites for no link to lie in two of `regions`, and their depots.
std::vector<VertexId> BorderVertices(const Network& network, const std::vector<Region>& regions);

// An outline for each region, on a problem that was prepared with their BorderVertices. Refuses a
// depot that no team can use, or, if `check_range`, that is too far from an edge of its region.
absl::StatusOr<std::vector<RegionOutline>> OutlinesOf(const Problem& problem,
                                                      const std::vector<Region>& given,
                                                      bool check_range, const Context& context);

// Every required edge that the plan's regions leave out, with the reason.
std::vector<SkippedEdge> LeftOut(const Problem& problem, const std::vector<Region>& regions);

}  // namespace linecover
