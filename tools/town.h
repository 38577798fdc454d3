#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/graph/network.h"

namespace linecover {

struct TownOptions {
  double length_km = 120;  // From 5 to 100,000.
  uint64_t seed = 1;
  bool oneway_streets = false;
};

// Makes up a town: irregular blocks on curved streets, arterials, a river with bridges, and
// cul-de-sacs. Its streets total `length_km` to within 1 km, at a density that does not depend on
// its size, and every one can be reached and left. The same options give the same town. It lies
// around 0° N, 0° E, in open sea, so that it is never taken for a real place.
absl::StatusOr<Network> GenerateTown(const TownOptions& options);

}  // namespace linecover
