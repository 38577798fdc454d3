#pragma once

// What the caller says of the fleet, where that differs from the old plan. Both functions add to
// `faults` what is wrong with it.

#include <vector>

#include "core/base/fault.h"
#include "core/replan/fleet_state.h"

namespace linecover {

// The robots that are lost, by name or by count.
Losses ReadLosses(const Plan& old, const Situation& situation, std::vector<Fault>& faults);

// Changes the places and charges that the itineraries of `rest` start from.
void Correct(const Job& job, const Situation& situation, Plan& rest, std::vector<Fault>& faults);

}  // namespace linecover
