#pragma once

#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/import/osm/extract.h"

namespace linecover {

// A way in the network.
struct PlacedWay {
  const OsmWay* way = nullptr;
  std::vector<EdgeId> edges;  // For each of its segments; kNone where there is none.
};
using PlacedWays = absl::flat_hash_map<int64_t, PlacedWay>;

// Adds the extract's turn restrictions to the network of its ways, and reports those left out.
absl::Status AddOsmRestrictions(const OsmExtract& extract, const PlacedWays& ways,
                                const Reading& reading, NetworkBuilder& builder);

}  // namespace linecover
