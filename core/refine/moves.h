#pragma once

// The moves of the search. Each tries some changes near `task`, keeps the first that adds less than
// `threshold` to the objective, and returns its effort, in units of one simple try.

#include "core/base/random.h"
#include "core/refine/board.h"

namespace linecover {

// Cuts tours at an end of the task and at a place nearby, and joins them up differently: moves or
// swaps runs of visits of any length, reverses one, or hands over a loop.
int Reconnect(Board& board, TaskId task, double threshold, Random& random);

// Christiaens and Vanden Berghe's slack induction by string removals: takes runs of visits out of
// neighbouring tours, and puts each back where it adds the least.
int RuinAndRecreate(Board& board, TaskId task, double threshold, Random& random);

// Moves the depot of the task's stop, starting each tour anew where it passes closest.
int ShiftDepot(Board& board, TaskId task, double threshold, Random& random);

}  // namespace linecover
