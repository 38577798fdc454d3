#pragma once

#include "core/refine/moves/move.h"

namespace linecover {

// Gives each of two tours a run of the other's. With one run empty it moves the other, and with
// both at their tours' ends it swaps tails.
struct ExchangeRuns {
  VisitRun a;
  VisitRun b;
  bool reverse_a = false;
  bool reverse_b = false;

  [[gnu::always_inline]] TourChange Judge(const TourTable& table, Precision precision) const {
    const TourPiece from_a = a.In(table, reverse_a);
    const TourPiece from_b = b.In(table, reverse_b);
    return table.Judge(a.ReplacedBy({&from_b, 1}), b.ReplacedBy({&from_a, 1}), precision);
  }

  void Apply(TourTable& table) const {
    const TourPiece from_a = a.In(table, reverse_a);
    const TourPiece from_b = b.In(table, reverse_b);
    table.Apply(a.ReplacedBy({&from_b, 1}), b.ReplacedBy({&from_a, 1}));
  }
};

}  // namespace linecover
