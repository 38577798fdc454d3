#pragma once

#include <span>

#include "core/base/random.h"
#include "core/refine/allowance.h"
#include "core/refine/board.h"

namespace linecover {

// The conditions of the search at one moment.
struct Heat {
  double temperature = 0;
  Focus focus;
  double compactness = 0;
  // By how many typical tasks a tour may be over a limit, on average, before the penalty rises.
  double overrun = 0;
};

// How the heat falls from the start of an annealing run, at 0, to its end, at 1.
class Cooling {
 public:
  // For a run of about `moves_per_task` on missions like `mission`. Longer runs start hotter, and
  // `warmth` scales that.
  Cooling(const Atlas& atlas, const Mission& mission, double moves_per_task, double warmth);

  Heat At(double progress) const;

 private:
  double grain_;
  double hot_;
  double cold_;
  double soft_;
  double compactness_;
};

// Simulated annealing on a board. Reusable, by one thread at a time.
class Annealer {
 public:
  Annealer(const Atlas& atlas, bool moves_depots);

  // Anneals `routes` of `mission` from one point of `cooling` to another, and returns the moves
  // that it made. Board::Lay explains `leverage`.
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
