#pragma once

#include "core/import/reader.h"

namespace linecover {

// Whether ReadEdgeList would take its edges from this table, which is in UTF-8.
bool HasEdgeHeader(const FileView& file, const Reading& reading);

}  // namespace linecover
