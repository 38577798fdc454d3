#pragma once

// GDAL runs in a child process, linecover-gdal. That keeps its hundred libraries out of the
// server's start-up, lets the kernel deny it every file and socket, and makes a crash or a hang
// cost one call. The program is looked for beside the running one, and then where it is installed.

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/graph/geometry.h"

namespace linecover::gdal {

// Appends to `reply` the answer to `request`; see wire.h. The child is killed if `context` stops.
absl::Status Call(const std::string& request, const Context& context, std::string& reply);

// Converts `points` from `crs` (an EPSG code, WKT or a PROJ string) to WGS 84, and returns its
// name.
absl::StatusOr<std::string> Project(const std::string& crs, std::vector<Point>& points,
                                    const Context& context);

}  // namespace linecover::gdal
