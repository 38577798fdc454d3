#pragma once

// One plan after another, as one mission: the second starts from where the first leaves the fleet.

#include <vector>

#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// Ends a scheduled plan of `job` at its last stops, without the drives home, and gives `job` the
// state that this leaves. With `leave_out`, each robot's last closed tour ends at its last cover.
// Each team's finish must be set, if it has one.
void HandOver(bool leave_out, Plan& plan, Job& job);

// Has `plan`, which was handed over, go on with `next`. It has no times then.
void Continue(Plan& plan, Plan next);

// Covers each edge that a tour only passes, if it is in `needs` and that takes the same time and
// energy, and no payload. Strikes what the plan covers off `needs`.
void CoverInPassing(const Job& job, Plan& plan, std::vector<EdgeRole>& needs);

}  // namespace linecover
