#pragma once

// Other work that a priority's tours take on, because it would cost much more later.

#include <vector>

#include "core/model/problem.h"

namespace linecover {

// Of each link of a problem.
enum class Urgency : uint8_t { kNone, kNow, kLater };

// Links for later that delay those for now only a little: scraps beside them, which would else be
// left far from any other work.
std::vector<LinkId> CheapSideWork(const Problem& problem,
                                  const IdVector<LinkId, Urgency>& urgencies);

// Links for later of about this length, nearest to the first team's base, so that they lie
// together.
std::vector<LinkId> WorkNearBase(const Problem& problem, const IdVector<LinkId, Urgency>& urgencies,
                                 Distance length);

}  // namespace linecover
