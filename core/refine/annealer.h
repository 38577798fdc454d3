#pragma once

// The one annealer. Closed tours, open tours and routes each bring a policy: the table that their
// moves are judged on, the moves of their stops, and what is done to the mission between rounds.

#include <memory>
#include <vector>

#include "core/base/random.h"
#include "core/refine/allowance.h"
#include "core/refine/incumbent.h"
#include "core/refine/tour_table.h"

namespace linecover {

// One thread's part of a mission, for a round.
class Worker {
 public:
  virtual ~Worker() = default;

  // Follows `schedule` from one point to another, and returns the moves that it made.
  virtual int64_t Run(const HeatSchedule& schedule, const Deadlines& deadlines, double from,
                      double to, Allowance allowance, Random& random, const Context& context) = 0;
};

// One whose moves are judged on a table of tours.
class TourWorker : public Worker {
 public:
  int64_t Run(const HeatSchedule& schedule, const Deadlines& deadlines, double from, double to,
              Allowance allowance, Random& random, const Context& context) final;

  virtual TourTable& tours() = 0;
  // Lays tours of its part in that table. Returns the moves after which it would lay others.
  virtual double Lay(const Heat& heat, const Deadlines& deadlines, Random& random) = 0;
  // Called before each batch of moves, with the share of the run that the last one took.
  virtual void Follow(const Heat& heat, double speed) = 0;
  // The share of the moves that go to MoveStop, which returns its effort.
  virtual double stop_share() const = 0;
  virtual int MoveStop(TaskId task, double threshold, Random& random) = 0;
  // Called when the tours that it laid are done with.
  virtual void Store() = 0;
};

class TourPolicy {
 public:
  virtual ~TourPolicy() = default;

  // The mission may break any limit.
  virtual void Start(Mission mission) = 0;
  // The share of a run that a round takes.
  virtual double RoundShare(double moves_per_task) const = 0;
  // Begins a round, with up to `count` workers, which stay its own. Adds its effort to `meter`.
  // `deadlines` are those of the last round.
  virtual std::vector<Worker*> Divide(int count, const Heat& heat, const Deadlines& deadlines,
                                      Random& random, Meter& meter, const Context& context) = 0;
  // The times as its tables will see them in this round, if that is later than on the timeline.
  virtual const TeamTimes* seen() const { return nullptr; }
  // Ends the round. With `strict`, tours that are over a limit are cut. Returns the mission.
  virtual Mission Gather(const Heat& heat, bool strict) = 0;
  // A valid mission from one whose days are too long. It may lack tasks.
  virtual Mission FitToDays(const Mission& mission, const Context& context) const = 0;
};

struct AnnealOptions {
  Allowance allowance;
  uint64_t seed = 0;
  int workers = 1;  // With an allowance in moves, the outcome depends on this, but not on threads.
  RunKind kind = {};
};

struct Annealed {
  // The last mission whose tours were within their limits, or else the first. It may be late.
  Mission mission;
  int64_t moves = 0;
};

// One annealing run over the regions of `mission` that are not frozen, in rounds. In each, parts of
// it are annealed side by side; after each, `best` is offered the result.
Annealed Anneal(const SearchSpace& space, TourPolicy& policy, Mission mission,
                const AnnealOptions& options, Incumbent& best, const Context& context);

}  // namespace linecover
