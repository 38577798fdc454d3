#pragma once

#include "core/refine/annealer.h"

namespace linecover {

// How the annealer works on closed tours. A worker has a group of neighbouring tours, and moves
// their depots. Between rounds, tours are dealt out to robots anew, and now and then the teams are
// routed anew.
class ClosedPolicy : public TourPolicy {
 public:
  // With `tours_only`, depots and the teams' itineraries stay as they are.
  explicit ClosedPolicy(const SearchSpace& space, bool tours_only = false);
  ~ClosedPolicy() override;

  void Start(Mission mission) override;
  double RoundShare(double moves_per_task) const override;
  std::vector<Worker*> Divide(int count, const Heat& heat, const Deadlines& deadlines,
                              Random& random, Meter& meter, const Context& context) override;
  Mission Gather(const Heat& heat, bool strict) override;
  Mission FitToDays(const Mission& mission, const Context& context) const override;

 private:
  class Group;

  const SearchSpace& space_;
  const bool tours_only_;
  Mission mission_;
  std::vector<std::unique_ptr<Group>> groups_;
  size_t busy_ = 0;  // How many of them have tours in this round.
  double next_reroute_ = 0;
};

}  // namespace linecover
