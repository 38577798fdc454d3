#pragma once

#include "core/base/random.h"
#include "core/open/open_table.h"

namespace linecover {

// Draws a move of event_moves.h around the tour of `task`, and makes it if it adds less than
// `threshold`. `change` is only memory to work in. Returns its effort, in moves.
int DrawEventMove(OpenTable& table, TaskId task, double threshold, EventChange& change,
                  Random& random);

}  // namespace linecover
