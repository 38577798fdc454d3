#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "core/refine/deadlines.h"

namespace linecover {

// The best valid mission that has been offered.
class Incumbent {
 public:
  using Listener = std::function<void(const Mission&, const Score&)>;

  // `listener`, if there is one, is told of each better mission.
  Incumbent(const SearchSpace& space, const Bounds& bounds, Listener listener = {})
      : space_(&space),
        tasks_(space.problem().task_count()),
        bounds_(bounds),
        listener_(std::move(listener)) {}

  // For missions that hold only so many of the tasks.
  void Expect(int tasks) { tasks_ = tasks; }

  void SetBounds(const Bounds& bounds) { bounds_ = bounds; }

  // Returns whether `mission` is whole, valid and better.
  bool Offer(Mission mission) {
    const Problem& problem = space_->problem();
    // Routes always keep their rules, and what they leave out is in their score.
    if (!problem.job.routed && (CountVisits(mission) < tasks_ || !IsFeasible(problem, mission)))
      return false;
    const Score score = ScoreOf(*space_, mission);
    if (mission_ && !space_->problem().job.goal.Prefers(score, score_)) return false;
    mission_ = std::move(mission);
    score_ = score;
    if (listener_) listener_(*mission_, score_);
    return true;
  }
  bool Offer(const Incumbent& other) { return !other.empty() && Offer(other.mission()); }

  // One with the same listener and no mission, for a search that runs beside others.
  Incumbent Fork() const { return {*space_, bounds_, listener_}; }

  // Whether the bounds show that nothing is better.
  bool proven() const { return !empty() && space_->problem().job.goal.IsProven(score_, bounds_); }

  bool empty() const { return !mission_; }
  const Mission& mission() const { return mission_.value(); }
  const Score& score() const { return score_; }
  const Bounds& bounds() const { return bounds_; }

 private:
  const SearchSpace* space_;
  int tasks_;
  Bounds bounds_;
  Listener listener_;
  std::optional<Mission> mission_;
  Score score_;
};

}  // namespace linecover
