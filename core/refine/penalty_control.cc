#include "core/refine/penalty_control.h"

#include <algorithm>

#include "core/refine/tuning.h"

namespace linecover {

PenaltyControl::PenaltyControl(const SearchSpace& space) {
  for (const Task& task : space.problem().tasks) {
    mean_demand_ += task.demand.real() / space.problem().task_count();
  }
  first_ = {.range = tuning::kFirstPenalty,
            .payload = tuning::kFirstPenalty * space.grain() / mean_demand_};
}

void PenaltyControl::Adapt(const Heat& heat, double speed, TourTable& table) const {
  const double allowed = heat.tolerance * static_cast<double>(table.tours().size());
  Adapt(heat, speed,
        table.over_range().real() / table.space().grain() / tuning::kRangeOverrun > allowed,
        first_.range, table.penalties().range);
  Adapt(heat, speed, table.over_payload().real() / mean_demand_ / tuning::kPayloadOverrun > allowed,
        first_.payload, table.penalties().payload);
}

void PenaltyControl::Adapt(const Heat& heat, double speed, bool over, double first,
                           double& penalty) {
  const double step = 1 + std::min(0.1, tuning::kPenaltyFoldsPerRun * speed);
  if (over) {
    penalty = std::min(penalty * step, first * tuning::kMostPenalty);
  } else if (heat.tolerance > 0) {
    penalty = std::max(penalty / step, first * tuning::kLeastPenalty);
  }
}

}  // namespace linecover
