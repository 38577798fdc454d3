#pragma once

// Geometries as PostGIS writes them into text: well-known binary, in hexadecimal digits.

#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/import/shared/row_lengths.h"

namespace linecover {

bool IsHexWkb(absl::string_view text);

// As ParseWkt. An SRID is passed over.
absl::StatusOr<Lines> ParseHexWkb(absl::string_view text);

}  // namespace linecover
