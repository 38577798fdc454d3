#pragma once

#include <vector>

#include "core/base/context.h"
#include "core/base/random.h"
#include "core/model/patch.h"
#include "core/partition/outline.h"

namespace linecover {

// Cuts `links` by recursive bisection into connected, compact parts, whose work is in proportion to
// `sizes`. A part is empty if there are too few links.
std::vector<LinkIds> PartsOfSizes(const Problem& problem, const LinkIds& links,
                                  std::span<const double> sizes, const Works& works, uint64_t seed,
                                  const Context& context);

// Cuts `links` into up to `count` connected, compact parts of nearly equal work: by recursive
// bisection, and then by cutting pairs of uneven neighbours anew, at most `polish_rounds` times
// over. There are fewer parts only if there are too few links.
std::vector<LinkIds> BalancedParts(const Problem& problem, const LinkIds& links, int count,
                                   int polish_rounds, Random& random, const Context& context);

// Cuts the regions with the most work into even parts, which keep their depots, until there are
// `count` in all.
void SplitUpTo(const Problem& problem, int count, std::vector<RegionOutline>& regions,
               const Context& context);

// The whole problem in `count` balanced parts without depots. With fixed depots, each gets the
// links nearest to it instead, and the largest are split if `count` asks for more.
std::vector<RegionOutline> BalancedRegions(const Problem& problem, int count, int polish_rounds,
                                           Random& random, const Context& context);

}  // namespace linecover
