#pragma once

#include "core/refine/moves/move.h"

namespace linecover {

// Runs some visits of a tour the other way round.
struct ReverseRun {
  VisitRun run;

  [[gnu::always_inline]] TourChange Judge(const TourTable& table, Precision precision) const {
    const TourPiece piece = run.In(table, true);
    return table.Judge(run.ReplacedBy({&piece, 1}), precision);
  }

  void Apply(TourTable& table) const {
    const TourPiece piece = run.In(table, true);
    table.Apply(run.ReplacedBy({&piece, 1}));
  }
};

}  // namespace linecover
