#pragma once

#include <span>

#include "core/base/random.h"
#include "core/refine/allowance.h"
#include "core/refine/board.h"
#include "core/refine/cooling.h"

namespace linecover {

// Simulated annealing on a board. Reusable, by one thread at a time.
class Annealer {
 public:
  Annealer(const Atlas& atlas, bool moves_depots);

  // Anneals `routes` of `mission` from one point of `cooling` to another, and returns the moves
  // that it made. SoftObjective::Reset explains `leverage`.
  int64_t Run(const Mission& mission, std::span<const RouteRef> routes, int leverage,
              const Cooling& cooling, double from, double to, Allowance allowance, Random& random,
              const Context& context);

  // Writes the result of the last run into the mission that it started from.
  void Store(Mission& mission) const { board_.Store(mission); }

 private:
  int64_t RunBatch(double temperature, Random& random);
  void AdaptPenalties(const Heat& heat, double speed);

  Board board_;
  Penalties first_penalties_;
  bool moves_depots_;
  double ruin_share_;
  double mean_demand_ = 1;
  size_t cursor_ = 0;
};

}  // namespace linecover
