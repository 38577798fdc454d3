#pragma once

// Ways out of overruns that no small move reduces, such as a long way out and back.

#include "core/refine/search_space.h"

namespace linecover {

// Of the tours that are over a limit, gives the tasks that are out of range even alone to the
// nearest region that can reach them, or to a new one. With `split`, it also cuts those tours into
// as many as they need, which makes the mission valid unless a
// resumed tour has no way back within its charge. Robots and drives are left to Normalise.
void Repair(const SearchSpace& space, bool split, Mission& mission);

}  // namespace linecover
