#pragma once

#include <array>

#include "core/refine/moves/move.h"

namespace linecover {

// Takes a run whose ends lie close out of its tour, and splices it into a gap of another. There it
// starts with the slot `split` and goes round, so the host need only touch it somewhere.
struct MoveLoop {
  VisitRun loop;
  int split = 0;
  int host = 0;
  int gap = 0;

  [[gnu::always_inline]] TourChange Judge(const TourTable& table, Precision precision) const {
    return table.Judge(loop.ReplacedBy({}), {host, gap, gap + 1, Pieces(table)}, precision);
  }

  void Apply(TourTable& table) const {
    table.Apply(loop.ReplacedBy({}), {host, gap, gap + 1, Pieces(table)});
  }

 private:
  std::array<TourPiece, 2> Pieces(const TourTable& table) const {
    return {table.PieceOf(loop.tour, split, loop.last),
            table.PieceOf(loop.tour, loop.first, split - 1)};
  }
};

}  // namespace linecover
