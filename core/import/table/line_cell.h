#pragma once

// A table's cell that holds a line: as well-known text, as PostGIS's hexadecimal, or as GeoJSON.

#include "core/import/shared/row_lengths.h"

namespace linecover {

// By its start alone.
bool LooksLikeLine(absl::string_view cell);
bool IsGeoJsonCell(absl::string_view cell);

// Their rows are not set.
absl::StatusOr<Lines> ParseLineCell(absl::string_view cell);

}  // namespace linecover
