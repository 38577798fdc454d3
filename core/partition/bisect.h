#pragma once

#include <utility>
#include <vector>

#include "core/base/random.h"
#include "core/model/patch.h"

namespace linecover {

// Cuts a patch into two connected sets of links, the first with about `share` of the work. Of
// `attempts` sweeps across it, keeps the one with the best mix of balance and compactness. A side
// is empty only if the patch has a single link. O(attempts × n log n).
std::pair<std::vector<LinkId>, std::vector<LinkId>> Bisect(const Patch& patch, double share,
                                                           int attempts, Random& random);

}  // namespace linecover
