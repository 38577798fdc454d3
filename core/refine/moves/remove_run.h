#pragma once

#include "core/refine/moves/move.h"

namespace linecover {

// Takes visits out of the table. Their tasks have to be inserted again.
struct RemoveRun {
  VisitRun run;

  TourChange Judge(const TourTable& table, Precision precision) const {
    TourChange change = table.Judge(run.ReplacedBy({}), precision);
    for (int slot = run.first; precision == Precision::kExact && slot <= run.last; ++slot) {
      change.surcharge -= table.Pull(TaskOf(table.tours()[run.tour].slots[slot].visit), run.tour);
    }
    return change;
  }

  void Apply(TourTable& table) const { table.Remove(run.tour, run.first, run.last); }
};

}  // namespace linecover
