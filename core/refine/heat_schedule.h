#pragma once

#include "core/refine/search_space.h"
#include "core/refine/soft_objective.h"
#include "core/refine/tuning.h"

namespace linecover {

// The conditions of the search at one moment.
struct Heat {
  double temperature = 0;
  Focus focus;
  double compactness = 0;
  // How far tours may go over their limits before the penalties rise: from 1 to 0.
  double tolerance = 0;
  double u_turn_price = 0;
};

double Along(const tuning::Course& course, double progress);

// How the heat falls from the start of an annealing run, at 0, to its end, at 1. For most of the
// run tours are shortened under a soft view of the mission; its last tenth evens them out.
class HeatSchedule {
 public:
  // For a run of about `moves_per_task` on missions like `mission`. Longer runs start hotter, and
  // `warmth` scales that. A `last` run also avoids U-turns.
  HeatSchedule(const SearchSpace& space, const Mission& mission, double moves_per_task,
               double warmth, bool last);

  Heat At(double progress) const;
  // The progress from which no tour should be over a limit.
  double StrictFrom() const;

 private:
  double flow_ = 1;  // How far work that is saved anywhere shortens the mission.
  double grain_;
  double crowd_ = 0;  // From 0 for a few regions to 1 for many.
  double hot_ = 0;    // In grains.
  double compactness_ = 0;
  bool avoids_u_turns_;
};

}  // namespace linecover
