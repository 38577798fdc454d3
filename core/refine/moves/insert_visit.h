#pragma once

#include "core/refine/moves/move.h"

namespace linecover {

// Puts a task that is in no tour into a gap.
struct InsertVisit {
  Visit visit;
  int tour = kNone;
  int gap = 0;

  [[gnu::always_inline]] TourChange Judge(const TourTable& table, Precision precision) const {
    const Problem& problem = table.space().problem();
    const TourTable::TourRow& row = table.tours()[tour];
    const TourSlot& before = row.slots[gap];
    const TourSlot& after = row.slots[gap + 1];
    const Service& service = problem.services[visit];
    if (!service.cost.finite()) return {};
    const Cost added = table.Hop(before.to, service.from, precision) + service.cost +
                       table.Hop(service.to, after.from, precision);
    if (!added.finite()) return {};
    return {.tour = tour,
            .totals = {row.totals.cost + added - (after.start - before.end),
                       row.totals.load + problem.tasks[TaskOf(visit)].demand, row.size() + 1,
                       problem.sight ? table.Stray(visit, tour, gap, precision) : 0},
            .surcharge = precision == Precision::kExact ? table.Pull(TaskOf(visit), tour) +
                                                              table.UTurnChange(visit, tour, gap) +
                                                              table.LatenessChange(visit, tour, gap)
                                                        : 0,
            .precision = precision};
  }

  void Apply(TourTable& table) const { table.Insert(tour, gap, visit); }
};

}  // namespace linecover
