#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/export/cues/cue.h"

namespace linecover {

// What someone sees who comes to a vertex. Ways that are closed to that robot do not count.
class Junctions {
 public:
  // O(edges). `plan` must outlive it.
  explicit Junctions(const Plan& plan);

  // Whether `next` is the way that someone takes who is told nothing: the only way on that has the
  // street's name, or else the only one that has it and leads straight on.
  bool GoesOn(const Step& last, const Step& next) const;

  // `last` is null at a start.
  Direction DirectionOf(const Step* last, const Step& next) const;

 private:
  // Those with the name of the street of `step`, from where it starts, but for the way back.
  std::vector<Pass> Namesakes(const Step* last, const Step& step) const;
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
