#include "core/mission/delays.h"

#include "absl/strings/str_format.h"
#include "core/timeline/encounters.h"

namespace linecover {

void WarnOfDelays(const Job& job, Plan& plan) {
  constexpr double kNoticedS = 1e-3;
  for (const PriorityResult& result : plan.metrics.priorities) {
    if (!result.missed()) continue;
    plan.warnings.push_back(
        absl::StrFormat("priority %d misses its due time: it is done at %.0f s, and due at %.0f s",
                        result.priority, result.done_s(), result.due_s.value_or(0)));
  }
  for (int team = 0; team < plan.team_count(); ++team) {
    const double late_s = plan.teams[team].finish_s - job.teams[team].day_end.count();
    if (late_s > kNoticedS) {
      plan.warnings.push_back(absl::StrFormat(
          "team %d cannot be home until %.0f s after today's shift", team + 1, late_s));
    }
  }
  for (const Region& region : plan.regions) {
    for (const Tour& tour : region.tours) {
      if (tour.wait_s <= job.teams[0].max_wait.count() + kNoticedS) continue;
      plan.warnings.push_back(
          absl::StrFormat("robot %d.%d is out already, and waits %.0f s to be collected",
                          region.team + 1, tour.robot + 1, tour.wait_s));
    }
  }
}

void WarnOfEncounters(Plan& plan) {
  std::vector<Encounter> encounters = FindEncounters(plan);
  std::erase_if(encounters, [](const Encounter& each) { return each.at_site; });
  if (encounters.empty()) return;
  const Encounter& first = encounters[0];
  plan.warnings.push_back(absl::StrFormat(
      "drones are not kept apart, and come near each other in flight %d times: first tours %d.%d "
      "and %d.%d, "
      "%.0f m apart after %.0f s, at (%.5f, %.5f). The page lists them",
      encounters.size(), first.regions[0] + 1, first.tours[0] + 1, first.regions[1] + 1,
      first.tours[1] + 1, first.distance_m, first.time_s, first.at.x, first.at.y));
}

}  // namespace linecover
