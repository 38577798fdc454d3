#include "core/refine/penalty_control.h"

#include <algorithm>

namespace linecover {

PenaltyControl::PenaltyControl(const SearchSpace& space) : tuning_(space.tuning()) {
  for (const Task& task : space.problem().tasks) {
    mean_demand_ += task.demand.real() / space.problem().task_count();
  }
  first_ = {.range = kFirstPenalty, .payload = kFirstPenalty * space.grain() / mean_demand_};
}

void PenaltyControl::Adapt(const Heat& heat, double speed, TourTable& table) const {
  const double allowed = heat.tolerance * static_cast<double>(table.tours().size());
  Adapt(heat, speed, table.over_range().real() / table.space().grain() / tuning_.overrun > allowed,
        first_.range, table.penalties().range);
  Adapt(heat, speed, table.over_payload().real() / mean_demand_ / tuning_.payload_overrun > allowed,
        first_.payload, table.penalties().payload);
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
