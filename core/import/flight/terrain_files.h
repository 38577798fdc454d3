#pragma once

#include <vector>

#include "core/import/reader.h"

namespace linecover {

// The ground around the lines of `network`, from SRTM tiles and GeoTIFF files, which may be packed.
// Where they overlap, the finest holds. Small voids are filled from their rims, with a warning.
absl::StatusOr<Terrain> ReadTerrain(const std::vector<InputFile>& files, const Network& network,
                                    const Context& context, ImportReport& report);

}  // namespace linecover
