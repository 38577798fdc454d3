#pragma once

// A move is a small struct that names a change to a TourTable, and has
//
//   TourChange Judge(const TourTable&, Precision) const;  // The tours as they would be.
//   void Apply(TourTable&) const;                         // Only if that was possible.
//
// Which moves are worth judging is for reconnect.h, ruin_recreate.h and DrawDepotMove to say.

#include <cassert>

#include "core/refine/tour_table.h"

namespace linecover {

// Consecutive visits of a tour, by their slots. Empty if `last` is the slot before `first`.
struct VisitRun {
  int tour = 0;
  int first = 0;
  int last = 0;

  TourPiece In(const TourTable& table, bool reversed = false) const {
    return table.PieceOf(tour, first, last, reversed);
  }
  // Puts `pieces` in its place.
  Splice ReplacedBy(std::span<const TourPiece> pieces) const {
    return {tour, first - 1, last + 1, pieces};
  }
};

// Makes a move if it adds less than `threshold`.
template <typename Move>
bool TryMove(TourTable& table, const Move& move, double threshold) {
  const auto is_hopeless = [&](const TourChange& change) {
    return table.Delta(change) >= threshold + table.Slack(change);
  };
  if (table.space().has_beelines() && is_hopeless(move.Judge(table, Precision::kRough)))
    return false;
  if (is_hopeless(move.Judge(table, Precision::kQuick))) return false;
  const TourChange change = move.Judge(table, Precision::kExact);
  if (table.Delta(change) >= threshold) return false;
  move.Apply(table);
  assert(table.tours()[change.tour].totals == change.totals);
  assert(change.other_tour == kNone ||
         table.tours()[change.other_tour].totals == change.other_totals);
  return true;
}

}  // namespace linecover
