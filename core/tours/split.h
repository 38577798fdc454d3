#pragma once

// Cutting a circuit into tours. Each visit must be within the limits as a tour of its own. The
// results are optimal when no tour gets shorter by covering more, and valid in any case.

#include <optional>
#include <vector>

#include "core/tours/circuit.h"

namespace linecover {

// What a tour may cost and carry.
struct TourLimits {
  Energy range = Energy::Unlimited();
  Demand payload = Demand::Unlimited();
  Weight min_weight = {};
  Weight max_weight = Weight::Unlimited();
};

// Ulusoy's split: any number of tours, with the least total weight. O(visits).
std::vector<DraftTour> UlusoySplit(const Circuit& circuit, const TourLimits& limits);

// Equation 5: exactly `count` tours, with the least total weight. Returns nothing if there is no
// such cut. O(count × visits) at worst.
std::optional<std::vector<DraftTour>> SplitCircuit(const Circuit& circuit, int count,
                                                   const TourLimits& limits);

// Algorithm 2: a multiple of `robot_count` tours, or the most below that are possible, made
// even by shrinking the window of allowed weights by `beta` for as long as a cut exists.
std::vector<DraftTour> BalancedSplit(const Circuit& circuit, int robot_count, TourLimits limits,
                                     double beta, const Context& context);

// `count` tours of any range, with the least total weight among those that are each within about
// the share `spread` of their mean. The share grows until there are such tours, or else there are
// none.
std::vector<DraftTour> LooseSplit(const Circuit& circuit, int count, double spread);

}  // namespace linecover
