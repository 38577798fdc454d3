#pragma once

#include "core/import/vector/layers.h"

namespace linecover {

// Makes a map's layer of what GDAL reads from a drawing: in metres, without dimensions, hatching or
// the paper's frame, and with each line's CAD layer as its road class. The option `layer` keeps one
// of those.
absl::Status TidyDrawing(Layer& drawing, const Reading& reading);

}  // namespace linecover
