#pragma once

// The paper's balanced graph partitioning, and the plain k-medoids that it improves on.

#include <vector>

#include "core/partition/outline.h"

namespace linecover {

// Equation 1: how many regions make each a share alpha of what a team covers on one charge.
int PaperRegionCount(const Problem& problem);

// Algorithm 1: up to `count` connected parts of about equal work. If `fixed_centres` is not empty,
// it gives the clusters' centres, which never move, and part i belongs to centre i.
std::vector<LinkIds> BalancedGraphPartition(const Problem& problem, int count,
                                            const std::vector<Site>& fixed_centres,
                                            const Context& context);

// The same clustering without scale factors or boundary moves.
std::vector<LinkIds> KMedoids(const Problem& problem, int count,
                              const std::vector<Site>& fixed_centres, const Context& context);

}  // namespace linecover
