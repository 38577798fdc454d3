#pragma once

#include "core/refine/search_space.h"
#include "core/refine/team_balance.h"

namespace linecover {

// The conditions of the search at one moment.
struct Heat {
  double progress = 0;  // Along the schedule, from 0 to 1.
  double temperature = 0;
  double stop_temperature = 0;  // For moves of depots and events.
  Softness softness;
  double compactness = 0;
  // How far tours may go over their limits before the penalties rise: from 1 to 0.
  double tolerance = 0;
  double u_turn_price = 0;
  double toll = 0;       // See TourTable::SetTolls.
  double due_share = 0;  // The softness of a due time, as a share of it.
  double aim = 1;        // The share of a deadline that is aimed at.
};

// What sets one annealing run apart from another.
struct RunKind {
  bool open = false;   // Whether tours may end elsewhere than they start.
  bool last = false;   // Whether it is a long run, not a trial. It then avoids U-turns.
  double warmth = 1;   // A factor on the first temperature.
  double skipped = 0;  // The share of the schedule that it leaves out, to keep more of its start.
};

// The share of the mission that a team with work spends at its stops, on average.
double BusyShare(const Problem& problem, const Mission& mission);

// How the heat falls during an annealing run. For most of it tours are shortened under a soft view
// of the mission; its ending evens them out.
class HeatSchedule {
 public:
  // For a run of about `moves_per_task` on missions like `mission`. Longer runs start hotter.
  HeatSchedule(const SearchSpace& space, const Mission& mission, double moves_per_task,
               const RunKind& kind);

  // When the share `used` of the run is over.
  Heat At(double used) const;
  // The progress from which no tour should be over a limit.
  double strict_from() const { return strict_from_; }

 private:
  double Along(const Curve& curve, double fall, double progress) const;

  const SearchSpace& space_;
  const Tuning& tuning_;
  RunKind kind_;
  double tour_ = 0;  // The typical weight of one.
  double day_factor_ = 1;
  double flow_ = 1;       // How far work that is saved anywhere shortens the mission.
  Curve temperature_;     // In grains.
  double event_hot_ = 0;  // In mean tours.
  double compactness_ = 0;
  double strict_from_ = 0;
  bool free_ = false;  // Whether Tuning::free_share holds.
  bool avoids_u_turns_;
};

}  // namespace linecover
