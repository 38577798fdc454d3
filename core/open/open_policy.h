#pragma once

#include "core/open/events.h"
#include "core/refine/annealer.h"

namespace linecover {

// How the annealer works on open tours. A worker has some whole teams, and moves their events. A
// long day is laid an excerpt at a time, for a move costs a run through all that is laid.
class OpenPolicy : public TourPolicy {
 public:
  explicit OpenPolicy(const SearchSpace& space);
  ~OpenPolicy() override;

  void Start(Mission mission) override;
  double RoundShare(double moves_per_task) const override;
  std::vector<Worker*> Divide(int count, const Heat& heat, const Deadlines& deadlines,
                              Random& random, Meter& meter, const Context& context) override;
  const TeamTimes* seen() const override { return &seen_; }
  Mission Gather(const Heat& heat, bool strict) override;
  Mission FitToDays(const Mission& mission, const Context& context) const override;

 private:
  class Crew;

  const SearchSpace& space_;
  OpenMission mission_;
  std::vector<std::unique_ptr<Crew>> crews_;
  // At the start of the round.
  TeamTimes seen_;
  int last_day_ = 0;
  double next_trade_ = 0;
};

}  // namespace linecover
