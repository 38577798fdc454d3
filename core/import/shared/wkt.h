#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/graph/geometry.h"

namespace linecover {

// The lines of a LINESTRING or MULTILINESTRING in well-known text, each of two points or more; none
// if it is EMPTY. Z and M values are passed over.
absl::StatusOr<std::vector<Polyline>> ParseWkt(absl::string_view text);

}  // namespace linecover
