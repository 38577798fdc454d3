#pragma once

#include "core/base/random.h"
#include "core/refine/tour_table.h"

namespace linecover {

// Christiaens and Vanden Berghe's slack induction by string removals: takes runs of visits near
// `task` out of their tours, and puts each back where it adds the least. Keeps the result if it
// adds less than `threshold`. Returns its effort, in units of one simple try.
int RuinAndRecreate(TourTable& table, TaskId task, double threshold, Random& random);

}  // namespace linecover
