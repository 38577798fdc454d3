#pragma once

// What is left of a plan when the day has gone its own way.

#include <vector>

#include "core/base/context.h"
#include "core/base/fault.h"
#include "core/model/plan.h"

namespace linecover {

struct Remainder {
  // The old request, with the teams as and where they now are, and the new closures.
  Request request;
  // As RestOf gives it, with the caller's corrections to the fleet's state and to what is done.
  Plan rest;
};

// Adds to `faults` what is wrong with `given`. `old` must be complete.
Remainder FindRemainder(const Plan& old, const Situation& given, const Context& context,
                        std::vector<Fault>& faults);

}  // namespace linecover
