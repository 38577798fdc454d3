#pragma once

#include <span>
#include <vector>

#include "core/smooth/bother.h"

namespace linecover {

// Where a street is passed more than once, lets that pass cover it which saves the most switches
// between covering and travel. No tour takes more or less for it. Returns which courses changed.
// O(strides) for each robot that passes one street.
std::vector<bool> SwapCovers(const Problem& problem, const Bother& bother,
                             std::span<Course* const> courses, bool between_tours);

}  // namespace linecover
