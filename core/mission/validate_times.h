#pragma once

// The part of the validation that replays every robot's time and charge. It states the rules a
// second time, as conditions, and on purpose shares no code with core/timeline.

#include "core/mission/findings.h"
#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// What a step takes by the network alone, without any U-turn. For a drive, the energy is its
// length.
Expense TrueExpense(const Job& job, const Step& step);

// The faults in the times and charges of a plan whose walks are sound.
void CheckTimes(const Job& job, const Plan& plan, Findings& found);

}  // namespace linecover
