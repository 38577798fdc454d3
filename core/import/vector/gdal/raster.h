#pragma once

#include <string>

#include "core/import/vector/gdal/wire.h"

namespace linecover::gdal {

// Answers a request of kTerrain. Returns the cause if it cannot, and else nothing.
std::string AnswerTerrain(Scanner& request, Writer& reply);

}  // namespace linecover::gdal
