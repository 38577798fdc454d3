// TourTable's price on U-turns. They are told from distances alone, so the search needs no graph of
// turns, which would make it over three times as slow.

#include <algorithm>

#include "absl/container/inlined_vector.h"
#include "core/refine/tour_table.h"

namespace linecover {
namespace {

// Of a visit, or both of a depot.
struct VisitEnds {
  Node from;
  Node to;
};

VisitEnds EndsOfSlot(const TourSlot& slot, bool reversed = false) {
  return reversed ? VisitEnds{slot.to, slot.from} : VisitEnds{slot.from, slot.to};
}

// One if a best way between two visits starts back over the first, and one if it ends over the
// second.
int UTurnsBetween(const Oracle& travel, VisitEnds last, VisitEnds next) {
  if (last.to == next.from) return 0;
  const Weight hop = travel(last.to, next.from).weight;
  const auto retraces = [&](VisitEnds visit, Node rest_from, Node rest_to) {
    if (visit.from == visit.to) return false;
    const Weight back = travel(visit.to, visit.from).weight;
    return back <= hop && back + travel(rest_from, rest_to).weight == hop;
  };
  return (retraces(last, last.from, next.from) ? 1 : 0) +
         (retraces(next, last.to, next.to) ? 1 : 0);
}

}  // namespace

double TourTable::UTurnChange(std::span<const Splice> splices) const {
  if (u_turn_price_ == 0) return 0;
  int added = 0;
  absl::InlinedVector<const TourSlot*, 8> cuts;
  const auto cut_after = [&](const TourSlot* slot) {
    if (std::ranges::count(cuts, slot) > 0) return;
    cuts.push_back(slot);
    added -= UTurnsBetween(travel_, EndsOfSlot(slot[0]), EndsOfSlot(slot[1]));
  };
  for (const Splice& splice : splices) {
    const TourSlot* slots = tours_[splice.tour].slots.data();
    cut_after(slots + splice.keep);
    cut_after(slots + splice.resume - 1);
    VisitEnds at = EndsOfSlot(slots[splice.keep]);
    for (const auto& [first, last, reversed] : splice.pieces) {
      if (last < first) continue;
      cut_after(first - 1);
      cut_after(last);
      added += UTurnsBetween(travel_, at, EndsOfSlot(reversed ? *last : *first, reversed));
      at = EndsOfSlot(reversed ? *first : *last, reversed);
    }
    added += UTurnsBetween(travel_, at, EndsOfSlot(slots[splice.resume]));
  }
  return u_turn_price_ * added;
}

double TourTable::UTurnChange(Visit visit, int tour, int gap) const {
  if (u_turn_price_ == 0) return 0;
  const VisitEnds before = EndsOfSlot(tours_[tour].slots[gap]);
  const VisitEnds own = {problem_.services[visit].from, problem_.services[visit].to};
  const VisitEnds after = EndsOfSlot(tours_[tour].slots[gap + 1]);
  return u_turn_price_ * (UTurnsBetween(travel_, before, own) + UTurnsBetween(travel_, own, after) -
                          UTurnsBetween(travel_, before, after));
}

}  // namespace linecover
