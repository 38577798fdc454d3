#pragma once

#include "core/model/patch.h"

namespace linecover {

// Each link's tasks with their share of the travel that a postman would need, so that a village
// counts for more than a city with as many streets. It is exact on dead ends, and elsewhere an
// estimate that takes one search and no matching.
// It counts only the tasks that are `wanted`. Each odd site adds the share `matched` of its way to
// the nearest other. The default is what a matching takes; with a half, no closed walks over the
// streets weigh less than the sum.
Works PostmanWorks(const Problem& problem, const std::vector<bool>& wanted, double matched = 0.65);

}  // namespace linecover
