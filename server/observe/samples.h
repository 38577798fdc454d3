#pragma once

#include <vector>

#include "server/backend.h"

namespace linecover {

// The state of `backend`, as metrics.
std::vector<Sample> SamplesOf(Backend& backend);

}  // namespace linecover
