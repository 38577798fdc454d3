#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/import/shared/row_lengths.h"

namespace linecover {

// The lines of a LINESTRING or MULTILINESTRING in well-known text, each of two points or more; none
// if it is EMPTY. M values are passed over.
absl::StatusOr<Lines> ParseWkt(absl::string_view text);

}  // namespace linecover
