#pragma once

#include <optional>
#include <vector>

#include "core/model/job.h"

namespace linecover {

// Where to cut the lines that a drone could not cover and fly back from on one charge: at
// their shape points, and between two of those only where they are far apart. Needs the job's
// network, teams and costs. Returns nothing if that takes over a million cuts.
// The job has no wind yet; `air_factor` is the most by which that lengthens a way.
std::optional<std::vector<Network::CutPoint>> LongLineCuts(const Job& job, double air_factor);

}  // namespace linecover
