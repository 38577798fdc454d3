#pragma once

#include <optional>

#include "core/base/random.h"
#include "core/open/events.h"
#include "core/open/open_space.h"

namespace linecover {

// A mission of one day for the search to start from. It keeps only the resumed tours of `old`. Each
// team gets a compact share of the rest, cut into tours that use about `fill` of the range, and
// drops them along one drive, collecting a robot whenever it has none left. Robots may wait too
// long. Nothing if that cannot be driven.
std::optional<OpenMission> Sweep(const OpenSpace& space, const OpenMission& old, double fill,
                                 Random& random, const Context& context);

}  // namespace linecover
