#pragma once

#include <optional>
#include <span>

#include "core/timeline/mission.h"

namespace linecover {

// The tour of a robot that is out, over as many of the first of `visits` as it can make and still
// get to `depot`. Nothing if it cannot get there with any number of them.
std::optional<DraftTour> ResumeTour(const Problem& problem, const TourStart& start, Site depot,
                                    int robot, std::span<const Visit> visits);

}  // namespace linecover
