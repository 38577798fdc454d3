#pragma once

#include <algorithm>
#include <limits>

namespace linecover {

// What the clock needs to know of a part of a tour, in seconds. Two pieces join in constant time,
// so a move is priced from the pieces that it puts together (Vidal, Crainic, Gendreau and Prins,
// 2013). A due time or a window is a bound on the piece of one visit.
struct TimePiece {
  static constexpr double kUnbounded = std::numeric_limits<double>::infinity();

  double duration = 0;            // With the waits that no start avoids.
  double earliest = -kUnbounded;  // An earlier start only waits.
  double latest = kUnbounded;     // A later start is later somewhere, by as much.
  double lateness = 0;            // What no start avoids. The clock is set back by it.

  // Work of `duration` that has to lie between `opens` and `closes`.
  static TimePiece Within(double duration, double opens, double closes) {
    const double late = std::max(0.0, opens + duration - closes);
    return {duration, opens, closes - duration + late, late};
  }

  bool bounded() const { return earliest > -kUnbounded || latest < kUnbounded; }
  // How late it is if it starts then. Negative by the time that it has to spare.
  double LatenessFrom(double start) const {
    return lateness > 0 ? lateness + std::max(0.0, start - latest) : start - latest;
  }

  // This piece, and then `next`.
  TimePiece Then(const TimePiece& next) const {
    const double elapsed = duration - lateness;
    const double wait = std::max(0.0, next.earliest - elapsed - latest);
    const double late = std::max(0.0, earliest + elapsed - next.latest);
    return {duration + next.duration + wait, std::max(next.earliest - elapsed, earliest) - wait,
            std::min(next.latest - elapsed, latest) + late, lateness + next.lateness + late};
  }
  // This piece, and then so long without any bound.
  TimePiece Then(double seconds) const { return {duration + seconds, earliest, latest, lateness}; }
};

}  // namespace linecover
