#pragma once

#include "core/import/reader.h"

namespace linecover {

// Warns of each option that is set, but means nothing for the format that was read.
void WarnOfIdleOptions(const Reading& reading);

}  // namespace linecover
