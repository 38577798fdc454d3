#include "core/mission/refined.h"
#include "core/mission/planner.h"

namespace linecover {
absl::StatusOr<Plan> PlanRefined(Call&) {
  return absl::UnimplementedError("the refined method is not built yet; use bgp-bup");
}
absl::Status RefineStops(Call&, std::vector<Stop>&) { return absl::OkStatus(); }
absl::StatusOr<Plan> ReplanMission(const Plan&, const Situation&, const Options&, const Context&) {
  return absl::UnimplementedError("re-planning is not built yet");
}
}  // namespace linecover
