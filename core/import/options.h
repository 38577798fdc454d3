#pragma once

#include <vector>

#include "core/base/fault.h"
#include "core/import/reader.h"

namespace linecover {

// All that is wrong with `options` whatever the file, with paths that start with "options.".
std::vector<Fault> FindFaults(const ImportOptions& options);

// Warns of each option that is set, but means nothing for the format that was read.
void WarnOfIdleOptions(const Reading& reading);

}  // namespace linecover
