#pragma once

#include "core/import/reader.h"

namespace linecover {

// Which doubles a format is known to have.
enum class KnownDoubles {
  kNone,
  kTwoWayPairs,  // A two-way street has a row for each direction, as from OSMnx.
  kOneWayPairs,  // A two-way street is two one-way rows, as in a Nav2 route graph.
};

// Finds the edges that have the ends, the length and the shape of an earlier one. By the options
// and `known`, it merges them into that one or warns of them. `builder` may hold only vertices and
// edges.
absl::Status SettleDoubledEdges(KnownDoubles known, const Reading& reading,
                                NetworkBuilder& builder);

}  // namespace linecover
