#pragma once

#include <optional>
#include <vector>

#include "core/model/problem.h"

namespace linecover {

// The runs of one-way links that have no junction between them, such as a motorway from one exit to
// the next. A tour that passes any part of a run passes all of it, so one search for the way back,
// which may be long, does for all its links.
class OneWayRuns {
 public:
  // `problem` must outlive it, and have its depots.
  explicit OneWayRuns(const Problem& problem);

  // Where the run of `link` starts; kNone if it is two-way, or on a ring with no junction.
  Site Start(LinkId link) const {
    return run_of_[link] == kNone ? Site() : runs_[run_of_[link]].start;
  }

  // Whether `link` is on a run from which the way back is too long for any tour.
  bool IsTrap(LinkId link);

 private:
  struct Run {
    Site start;
    Site end = {};
    Energy energy = {};  // The least that passing along it takes.
    std::optional<bool> trap = {};
  };

  const Problem& problem_;
  const Energy longest_range_;
  std::vector<Run> runs_;
  std::vector<int> run_of_;  // For each link.
};

// Whether the coverage robots' way from `to` back to `from` may take no more than `energy`. It
// ignores turns, so no depot shortens it.
bool CanReturn(const Problem& problem, Site from, Site to, Energy energy);

}  // namespace linecover
