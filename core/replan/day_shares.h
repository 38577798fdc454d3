#pragma once

#include "absl/status/statusor.h"
#include "core/refine/search_space.h"

namespace linecover {

// Cuts the work of `plain`, a mission without days, anew for a problem with days, and keeps only
// its resumed tours. Each day gets a compact share of as much as `plain` shows a team to do in that
// time, less the drives there and back. Its times are taken to shrink by the share `gain`. Some
// days may come out too long.
absl::StatusOr<Mission> ShareOutDays(const SearchSpace& space, const Mission& plain, double gain,
                                     uint64_t seed, const Context& context);

}  // namespace linecover
