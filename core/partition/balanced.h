#pragma once

#include <vector>

#include "core/base/context.h"
#include "core/base/random.h"
#include "core/partition/district.h"

namespace linecover {

// Cuts `links` into up to `count` connected, compact parts of nearly equal work: by recursive
// bisection, and then by cutting pairs of uneven neighbours anew, at most `polish_rounds` times
// over. There are fewer parts only if there are too few links.
std::vector<LinkIds> BalancedParts(const Problem& problem, const LinkIds& links, int count,
                                   int polish_rounds, Random& random, const Context& context);

// Cuts the districts with the most work into even parts, which keep their depots, until there are
// `count` in all.
void SplitUpTo(const Problem& problem, int count, std::vector<District>& districts,
               const Context& context);

// The whole problem in `count` balanced parts without depots. With fixed depots, each gets the
// links nearest to it instead, and the largest are split if `count` asks for more.
std::vector<District> BalancedDistricts(const Problem& problem, int count, int polish_rounds,
                                        Random& random, const Context& context);

}  // namespace linecover
