#pragma once

// What is left of a plan when the day has gone its own way.

#include <vector>

#include "core/base/fault.h"
#include "core/model/plan.h"

namespace linecover {

struct Remainder {
  // The old request, with the teams as and where they now are, and the new closures.
  Request request;
  std::vector<Pass> done;  // All that the old plan and those before it have covered.
};

// Adds to `faults` what is wrong with `situation`. `old` must be complete.
Remainder FindRemainder(const Plan& old, const Situation& situation, std::vector<Fault>& faults);

}  // namespace linecover
