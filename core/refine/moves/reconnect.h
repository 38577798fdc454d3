#pragma once

#include "core/base/random.h"
#include "core/refine/tour_table.h"

namespace linecover {

// Cuts tours at an end of `task` and at a place nearby, and tries a way to join them up
// differently. Keeps it if it adds less than `threshold`. Returns its effort, in units of one
// simple try.
int Reconnect(TourTable& table, TaskId task, double threshold, Random& random);

}  // namespace linecover
