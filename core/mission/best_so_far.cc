#include "core/mission/best_so_far.h"

#include <utility>

#include "core/mission/by_priority.h"

namespace linecover {

std::optional<Plan> BestSoFar::Take() {
  const std::lock_guard making(making_);
  std::unique_lock offering(offering_);
  const Maker make = std::exchange(offer_, nullptr);
  offering.unlock();
  return make ? make() : std::nullopt;
}

void BestSoFar::Offer(Maker make) {
  const std::lock_guard lock(offering_);
  offer_ = std::move(make);
}

void BestSoFar::Withdraw() {
  const std::lock_guard lock(making_);
  Offer(nullptr);
}

Score ScoreOf(const Plan& plan) {
  const Metrics& metrics = plan.metrics;
  return {Seconds(metrics.mission_time_s), Weight(metrics.total_distance),
          Distance(metrics.drive_distance)};
}

bool IsBetter(const Goal& goal, const Plan& a, const Plan& b, double margin) {
  if (a.skipped.size() != b.skipped.size()) return a.skipped.size() < b.skipped.size();
  if (KeepsPriorities(a, b) != KeepsPriorities(b, a)) return KeepsPriorities(a, b);
  return goal.Value(ScoreOf(a)) < (1 - margin) * goal.Value(ScoreOf(b));
}

Plan OrEarlier(const Goal& goal, const BestSoFar* best, Plan plan, double margin) {
  if (best == nullptr || best->earlier() == nullptr ||
      !IsBetter(goal, *best->earlier(), plan, margin))
    return plan;
  Plan earlier = *best->earlier();
  earlier.stop_reason = plan.stop_reason;
  earlier.timings = std::move(plan.timings);
  return earlier;
}

}  // namespace linecover
