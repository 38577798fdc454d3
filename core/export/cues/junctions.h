#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/export/cues/cue.h"

namespace linecover {

// What someone sees who comes to a vertex. Ways that are closed to that robot do not count.
class Junctions {
 public:
  // O(edges). `plan` must outlive it.
  explicit Junctions(const Plan& plan);

  // Whether `next` is the way that someone takes who is told nothing: the only way on that has the
  // street's name, or else the only one that leads straight on, among those that have the name if
  // any has.
  bool GoesOn(const Step& last, const Step& next) const;

  // `last` is null at a start.
  Direction DirectionOf(const Step* last, const Step& next) const;

 private:
  // From where `step` starts, but for the way back. Only those of `street` if that is set.
  std::vector<Pass> WaysOn(const Step* last, const Step& step, const std::string* street) const;
  std::optional<double> Heading(Pass pass) const;
  std::optional<double> AsSeen(std::optional<double> heading) const;
  std::span<const Pass> WaysFrom(VertexId vertex) const;

  const Network& network_;
  const bool ignores_oneway_;
  const bool y_down_;
  std::vector<size_t> firsts_;  // For each vertex, into `ways_`.
  std::vector<Pass> ways_;
};

bool TurnsBack(const Step& last, const Step& next);

// Of the eight points of the compass, clockwise from north.
int OctantOf(double heading);

}  // namespace linecover
