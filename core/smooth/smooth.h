#pragma once

#include <span>

#include "core/smooth/course.h"

namespace linecover {

// What smoothing has to leave as it is.
struct Smoothing {
  bool keeps_regions = false;  // No edge goes to another tour.

  const Plan* followed = nullptr;  // A tour that covers as one of this plan's does stays.
};

// Makes tours easier to follow: they turn back less, switch less between covering and travel, stay
// on a street and go straight on. None takes longer or more energy for it, and with drop and
// collect each takes just as long. No priority is done later.
void Smooth(const Problem& problem, const Smoothing& smoothing, std::span<Course> courses,
            const Context& context);

}  // namespace linecover
