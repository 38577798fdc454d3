#include "core/refine/penalty_control.h"

#include <algorithm>

namespace linecover {

PenaltyControl::PenaltyControl(const SearchSpace& space) : tuning_(space.tuning()) {
  for (const Task& task : space.problem().tasks) {
    mean_demand_ += task.demand.real() / space.problem().task_count();
  }
  usual_ = {.range = kFirstPenalty, .payload = kFirstPenalty * space.grain() / mean_demand_};
}

// A cheap payload would let tours merge in the first moves, and the start would be lost.
Penalties PenaltyControl::first() const {
  return {usual_.range, tuning_.payload_caution * usual_.payload};
}

void PenaltyControl::Adapt(const Heat& heat, double speed, TourTable& table) const {
  const double allowed = heat.tolerance * static_cast<double>(table.tours().size());
  Adapt(heat, speed, table.over_range().real() / table.space().grain() / tuning_.overrun > allowed,
        usual_.range, table.penalties().range);
  Adapt(heat, speed, table.over_payload().real() / mean_demand_ / tuning_.payload_overrun > allowed,
        usual_.payload, table.penalties().payload);
}

void PenaltyControl::Adapt(const Heat& heat, double speed, bool over, double first,
                           double& penalty) {
  // It adapts by the run's progress, not by moves, so that short runs end feasible too.
  constexpr double kFoldsPerRun = 200;
  const double step = 1 + std::min(0.1, kFoldsPerRun * speed);
  if (over) {
    penalty = std::min(penalty * step, first * 1e4);
  } else if (heat.tolerance > 0) {
    penalty = std::max(penalty / step, first / 10);
  }
}

}  // namespace linecover
