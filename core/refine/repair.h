#pragma once

// Ways out of overruns that no small move reduces, such as a long way out and back.

#include "core/refine/atlas.h"

namespace linecover {

// Of the routes that are over a limit, gives the tasks that are out of range even alone to the
// nearest stop that can reach them, or to a new one. With `split`, it also cuts those routes into
// as many as they need, which makes the mission valid. Robots and drives are left to Tidy.
void Repair(const Atlas& atlas, bool split, Mission& mission);

}  // namespace linecover
