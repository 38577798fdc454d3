#pragma once

// From a table with a line for each row to a network. Edge lists, vector layers and GraphML all
// come this way.

#include <array>
#include <string>
#include <vector>

#include "core/import/shared/columns.h"
#include "core/import/shared/edge_properties.h"
#include "core/import/shared/wkt.h"

namespace linecover {

// Turns `line` round if that suits `source` and `target` better, and makes them its ends.
void FitEnds(Polyline& line, Point source, Point target);

// What a file says of its coordinates.
struct CrsHint {
  std::string crs;             // As the `crs` option, which comes first. Empty if it says nothing.
  bool likely_planar = false;  // Its columns are called x and y.
  double length_m = 0;         // The stated lengths of the lines, if it has them.
};

// Brings `lines` into a frame, and returns it. Without a CRS, they are degrees or metres by their
// range and their stated lengths; a guess comes with a warning.
absl::StatusOr<Frame> PlaceLines(Lines& lines, const CrsHint& hint, const Reading& reading);

// A network with an edge for each row, between the vertices that the columns `ends` name. `lines`
// has one line for each row, or none at all.
absl::StatusOr<Network> LinkRows(Columns& columns, std::array<int, 2> ends,
                                 EdgeProperties& properties, const Lines& lines, Frame frame,
                                 const Reading& reading);

// A network whose vertices are where the lines meet (see topology.h), numbered from 0. A row that
// becomes several edges has "_1", "_2" and so on after its id, and they share out its demand.
absl::StatusOr<Network> JoinRows(Columns& columns, EdgeProperties& properties, Lines lines,
                                 Frame frame, const Reading& reading);

}  // namespace linecover
