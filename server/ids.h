#pragma once

#include <string>

#include "core/graph/network.h"

namespace linecover {

// "g-" and 128 bits of the SHA-256 of everything that a network holds, in its own order. Networks
// with one id give the same plans, whichever file they came from.
std::string GraphId(const Network& network);

// "p-" and 128 random bits.
std::string NewPlanId();

}  // namespace linecover
