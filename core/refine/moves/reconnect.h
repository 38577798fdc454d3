#pragma once

#include "core/base/random.h"
#include "core/refine/tour_table.h"

namespace linecover {

// Cuts tours at an end of a task and at places nearby, and tries ways to join them up
// differently. Keeps the first that adds less than `threshold`. Returns its effort, in units of one
// simple try.
int Reconnect(TourTable& table, Visit end, double threshold, Random& random);

}  // namespace linecover
