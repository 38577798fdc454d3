#pragma once

#include <initializer_list>
#include <vector>

#include "core/routes/insertion.h"

namespace linecover {

// The moves on a table of routes. Each is made if it costs less than `threshold_s`, as RoutePrices
// counts, and returns its effort.
class RouteMoves {
 public:
  RouteMoves(RouteTable& table, Random& random);

  // After the aims have changed.
  void Reprice() { total_ = table_.prices().Total(); }

  // Joins an end of `task` to a near one: by moving or turning a run, or by exchanging runs or
  // tails.
  int Reconnect(TaskId task, double threshold_s);
  // Takes out a few runs near `task`, and inserts their tasks and some that were left out.
  int Rebuild(TaskId task, double threshold_s);
  // Moves, adds or drops a refill near `task`.
  int MoveStation(TaskId task, double threshold_s);

 private:
  // The slots from `begin` to before `end` of a route.
  struct Run {
    int route = 0;
    int begin = 0;
    int end = 0;
    bool turned = false;
  };
  // Runs in the place of one.
  struct Edit {
    Run old;
    std::array<Run, 3> runs;
  };
  // The gap before a slot.
  struct Gap {
    int route = kNone;
    int slot = 0;
    bool before_task = false;  // Whether it was found as a task's start, and not as its end.
  };

  Gap GapNear(Visit end) const;
  Gap GapNear(int index, int slot, bool at_start) const;
  int Join(Gap after, Gap before, double threshold_s);
  int JoinTurned(Gap own, Gap other, double threshold_s);
  int Shift(const Run& run, Gap to, double threshold_s);
  int Attempt(std::initializer_list<Edit> edits, double threshold_s);
  double LeastCost(const Edit& edit) const;
  double PullChange(const Edit& edit) const;
  bool Lay(const Edit& edit, std::vector<RouteSlot>& slots) const;
  bool Ruin(TaskId seed);
  void Order();
  // Keeps the changes or undoes them.
  int Judge(bool valid, double threshold_s);

  RouteTable& table_;
  const RouteSpace& space_;
  const Problem& problem_;
  Random& random_;
  Inserter inserter_;
  double total_ = 0;
  std::array<std::vector<RouteSlot>, 2> slots_;
  std::vector<TaskId> loose_;
};

}  // namespace linecover
