#pragma once

#include <span>

#include "core/base/random.h"
#include "core/refine/allowance.h"
#include "core/refine/heat_schedule.h"
#include "core/refine/penalty_control.h"

namespace linecover {

// Simulated annealing on a table of tours. Reusable, by one thread at a time.
class Annealer {
 public:
  Annealer(const SearchSpace& space, bool moves_depots);

  // Anneals `tours` of `mission` from one point of `schedule` to another, and returns the moves
  // that it made. TeamBalance::Pull explains `leverage`.
  int64_t Run(const Mission& mission, std::span<const TourRef> tours, int leverage,
              const HeatSchedule& schedule, double from, double to, Allowance allowance,
              Random& random, const Context& context);

  // Writes the result of the last run into the mission that it started from.
  void Store(Mission& mission) const { table_.Store(mission); }
  // Whether the times that the last run worked with are the timeline's, wherever they should be.
  // `mission` is the one that it started from. Debug builds assert this after every run.
  bool AgreesWithTimeline(Mission mission) const;

 private:
  // One of the tours on which a metre costs the most.
  int UrgentTour(Random& random) const;
  TaskId TaskAround(int tour, Random& random) const;
  TaskId TaskInWindow(Random& random) const;
  int64_t RunBatch(double temperature, Random& random);

  TourTable table_;
  PenaltyControl penalty_control_;
  bool moves_depots_;
  double ruin_share_;
  size_t cursor_ = 0;
};

}  // namespace linecover
