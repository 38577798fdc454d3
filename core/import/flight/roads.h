#pragma once

#include "core/import/reader.h"

namespace linecover {

// The lines to cover and the transport robots' roads as one network, in which they share no vertex.
// An id of the roads that the lines have too gets "road:" before it.
absl::StatusOr<Network> WithRoads(const Network& lines, const Network& roads, ImportReport& report);

}  // namespace linecover
