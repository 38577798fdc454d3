#pragma once

#include "core/refine/heat_schedule.h"
#include "core/refine/tour_table.h"

namespace linecover {

// Raises a penalty while the tours are further over its limit than the heat allows, and else lowers
// it.
class PenaltyControl {
 public:
  explicit PenaltyControl(const SearchSpace& space);

  Penalties first() const;

  // After a batch of moves, which took the share `speed` of the whole run.
  void Adapt(const Heat& heat, double speed, TourTable& table) const;
  // What going over a limit costs at first, for as much as a millimetre is worth.
  static constexpr double kFirstPenalty = 2;
  // For any penalty that started at `first`.
  static void Adapt(const Heat& heat, double speed, bool over, double first, double& penalty);

 private:
  const Tuning& tuning_;
  double mean_demand_ = 1;
  Penalties usual_;
};

}  // namespace linecover
