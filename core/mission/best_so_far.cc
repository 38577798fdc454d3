#include "core/mission/best_so_far.h"

#include <algorithm>
#include <utility>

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

Score ScoreOf(const Job& job, const Plan& plan) {
  const Metrics& metrics = plan.metrics;
  Score score = {Seconds(metrics.mission_time_s), Weight(metrics.total_distance),
                 Distance(metrics.drive_distance)};
  score.hours = Seconds(metrics.total_time_s);
  score.pull = job.keep_price * static_cast<double>(metrics.moved_length);
  std::vector<Seconds> done;
  for (const Priorities::Level& level : job.priorities.levels) {
    const auto result =
        std::ranges::find(metrics.priorities, level.priority, &PriorityResult::priority);
    done.emplace_back(result != metrics.priorities.end() ? result->done_s() : 0);
  }
  score.Count(job.priorities, done);
  return score;
}

bool IsBetter(const Job& job, const Plan& a, const Plan& b, double margin) {
  if (job.routed && a.metrics.skipped_length != b.metrics.skipped_length)
    return a.metrics.skipped_length < b.metrics.skipped_length;
  if (a.skipped.size() != b.skipped.size()) return a.skipped.size() < b.skipped.size();
  const Score first = ScoreOf(job, a);
  const Score second = ScoreOf(job, b);
  if (std::chrono::abs(first.late - second.late) > Seconds(1e-3)) return first.late < second.late;
  return job.goal.Value(first) < (1 - margin) * job.goal.Value(second);
}

Plan OrEarlier(const Job& job, const BestSoFar* best, Plan plan, double margin) {
  if (best == nullptr || best->earlier() == nullptr ||
      !IsBetter(job, *best->earlier(), plan, margin))
    return plan;
  Plan earlier = *best->earlier();
  earlier.stop_reason = plan.stop_reason;
  earlier.timings = std::move(plan.timings);
  return earlier;
}

}  // namespace linecover
