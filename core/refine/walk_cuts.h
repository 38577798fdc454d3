#pragma once

// Cutting a postman's walk into closed walks that need no further travel. Streets that are cut
// along a line leave odd junctions on both sides of it, and matching those anew costs a small
// region a tenth of its length. Here the strides between such junctions change sides instead.

#include <vector>

#include "core/base/random.h"
#include "core/model/patch.h"
#include "core/tours/walk.h"

namespace linecover {

// With the walk's nodes, and a piece for each stride.
Patch PatchOf(const Problem& problem, const Walk& walk);

// Up to `count` compact parts of nearly equal weight. Each cut is the best of up to `attempts`.
std::vector<Walk> CutIntoRegions(const Problem& problem, Walk walk, int count, int attempts,
                                 Random& random, const Context& context);

// The visits of up to `count` parts that weigh nearly the same with their ways from `depot` and
// back, part after part. Each starts where it is nearest to the depot.
std::vector<Visit> CutIntoTours(const Problem& problem, const Walk& walk, Site depot, int count,
                                int attempts, Random& random);

}  // namespace linecover
