#pragma once

// A stand-in for the timeline that runs through a list of events in a few nanoseconds each.
// Wherever the transport robot waits for a robot, it takes a soft maximum, so that a tour which
// nearly holds the team up has a price too. Its times are ones that the team could keep. They are
// no earlier than the timeline's, except that a robot which it drops later has charged for longer.

#include <span>
#include <vector>

#include "core/open/events.h"
#include "core/timeline/battery.h"
#include "core/timeline/time_piece.h"

namespace linecover {

// What the clock needs of a tour.
struct TimedTour {
  Site drop;
  Site collect;
  Cost cost = {};
  bool out = false;  // Whether it left before the events that are run.
  // The clock sets these when it drops the tour.
  double start_s = 0;
  double owed_s = 0;  // The charging that its robot lacked then.
  uint64_t run = 0;

  double latest_s = TimePiece::kUnbounded;  // Its latest start, on the mission's clock.
};

// An event with the drive to it, which is looked up again only when its ends change.
struct TimedEvent : Event {
  Site from = {};
  Site to = {};
  double drive = 0;  // In millimetres.
};

struct Outcome {
  double finish_s = 0;
  double drive = 0;
  double riding_s = 0;   // That robots are on board during drives and set-ups.
  double overdue_s = 0;  // By how much robots wait too long.
  double lateness = 0;   // The sum of the squares of the seconds by which tours start too late.
  bool valid = true;
};

class EventClock {
 public:
  // At the start of the team's day. `space` must outlive it.
  EventClock(const SearchSpace& space, int team, double softness_s);

  // A tour of the team's, before any events.
  TimedTour Timed(const OpenTour& tour) const;

  // Moves its own start to after `events`.
  void Advance(std::span<TimedEvent> events, std::span<TimedTour> tours);
  // Has runs end after `events`, in place of the drive home. Their finish is then the transport
  // robot's time, or later if a robot that is out would hold up `rest`.
  void EndAfter(std::span<TimedEvent> events, std::span<TimedEvent> rest,
                std::span<TimedTour> tours);
  // What `events` come to from its start.
  Outcome Run(std::span<TimedEvent> events, std::span<TimedTour> tours);

 private:
  // A tour that is out when runs end, and how much later it has to be back.
  struct Pending {
    int tour = 0;
    double after_s = 0;
  };
  struct State {
    double time_s = 0;
    double arrival_s = 0;
    Site site;
    bool moved = false;
    bool stopped = false;  // Whether it has set up there.
    int first = 0;         // The robots on board, in `rests_`.
    int end = 0;
  };

  double Later(double a, double b) const {
    const double near = std::max(0.0, softness_s_ - std::abs(a - b));
    return std::max(a, b) + near * near * curvature_;
  }
  void Follow(std::span<TimedEvent> events, std::span<TimedTour> tours, State& state,
              Outcome& outcome);
  Node NodeOf(const State& state) const;

  const SearchSpace* space_;
  int team_;
  double softness_s_;
  double curvature_;
  double per_weight_s_;
  double per_drive_s_;
  double setup_s_;
  double max_wait_s_;
  double day_start_s_;
  Pauses pauses_;
  double boarded_s_ = 0;  // When the robots that were about to board at the start have.
  double first_set_up_s_;
  State start_;
  std::vector<Pauses::Rest> rests_;
  bool goes_home_ = true;
  std::vector<Pending> pending_;
  double later_slope_ = 0;  // Of the lateness of the tours that follow.
  uint64_t run_ = 0;
};

}  // namespace linecover
