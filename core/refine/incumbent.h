#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "core/timeline/mission.h"

namespace linecover {

// The best valid mission that has been offered.
class Incumbent {
 public:
  using Listener = std::function<void(const Mission&, const Score&)>;

  // `listener`, if there is one, is told of each better mission.
  Incumbent(const Problem& problem, const Bounds& bounds, Listener listener = {})
      : problem_(&problem), bounds_(bounds), listener_(std::move(listener)) {}

  // Returns whether `mission` is valid and better.
  bool Offer(Mission mission) {
    if (!IsFeasible(*problem_, mission)) return false;
    const Score score = Evaluate(*problem_, mission);
    if (mission_ && !problem_->job.goal.Prefers(score, score_)) return false;
    mission_ = std::move(mission);
    score_ = score;
    if (listener_) listener_(*mission_, score_);
    return true;
  }
  bool Offer(const Incumbent& other) { return !other.empty() && Offer(other.mission()); }

  // One with the same listener and no mission, for a search that runs beside others.
  Incumbent Fork() const { return {*problem_, bounds_, listener_}; }

  // Whether the bounds show that nothing is better.
  bool proven() const { return !empty() && problem_->job.goal.IsProven(score_, bounds_); }

  bool empty() const { return !mission_; }
  const Mission& mission() const { return mission_.value(); }
  const Score& score() const { return score_; }
  const Bounds& bounds() const { return bounds_; }

 private:
  const Problem* problem_;
  Bounds bounds_;
  Listener listener_;
  std::optional<Mission> mission_;
  Score score_;
};

}  // namespace linecover
