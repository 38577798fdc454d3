#pragma once

#include <array>

#include "core/refine/moves/move.h"

namespace linecover {

// Swaps two runs of one tour, of which `early` ends before `late` starts. With one empty, it moves
// the other.
struct ReorderRuns {
  VisitRun early;
  VisitRun late;
  bool reverse_early = false;
  bool reverse_late = false;

  [[gnu::always_inline]] TourChange Judge(const TourTable& table, Precision precision) const {
    return table.Judge(Whole().ReplacedBy(Pieces(table)), precision);
  }

  void Apply(TourTable& table) const { table.Apply(Whole().ReplacedBy(Pieces(table))); }

 private:
  VisitRun Whole() const { return {early.tour, early.first, late.last}; }
  std::array<TourPiece, 3> Pieces(const TourTable& table) const {
    return {late.In(table, reverse_late), table.PieceOf(early.tour, early.last + 1, late.first - 1),
            early.In(table, reverse_early)};
  }
};

}  // namespace linecover
