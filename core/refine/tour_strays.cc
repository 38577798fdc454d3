// What a TourTable knows of the radius.

#include "core/refine/tour_table.h"

namespace linecover {

TourTotals TourTable::TotalsOf(const TourRow& tour) const {
  const std::vector<TourSlot>& slots = tour.slots;
  TourTotals totals = {slots.back().end, slots.back().load, static_cast<int>(slots.size()) - 2};
  if (!problem_.sight) return totals;
  const TourPiece all = {&slots[1], &slots.back() - 1};
  totals.stray = Stray(slots.front().to, slots.back().from, tour.under_way, {{&all, 1}});
  return totals;
}

int32_t TourTable::Stray(Node start, Node end, bool resumed,
                         std::initializer_list<std::span<const TourPiece>> pieces) const {
  std::optional<StrayGauge> gauge;
  for (const std::span<const TourPiece> some : pieces) {
    for (const auto& [first, last, reversed] : some) {
      for (ptrdiff_t i = 0; i <= last - first && first != nullptr; ++i) {
        if (!gauge) gauge.emplace(problem_, start, end, resumed);
        gauge->Add(reversed ? Opposite(last[-i].visit) : first[i].visit);
      }
    }
  }
  return gauge ? static_cast<int32_t>(gauge->Finish().count()) : 0;
}

int32_t TourTable::Stray(const Splice& splice) const {
  const TourRow& tour = tours_[splice.tour];
  const TourPiece head = PieceOf(splice.tour, 1, splice.keep);
  const TourPiece tail = PieceOf(splice.tour, splice.resume, tour.size());
  return Stray(tour.slots.front().to, tour.slots.back().from, tour.under_way,
               {{&head, 1}, splice.pieces, {&tail, 1}});
}

int32_t TourTable::Stray(Visit visit, int tour, int gap, Precision precision) const {
  const TourRow& row = tours_[tour];
  if (precision == Precision::kExact) {
    const TourSlot slot = {.visit = visit, .from = {}, .to = {}};
    const TourPiece piece = {&slot, &slot};
    return Stray({tour, gap, gap + 1, {&piece, 1}});
  }
  const StrayGauge gauge(problem_, row.slots.front().to, row.slots.back().from, row.under_way);
  return static_cast<int32_t>(
      std::min<int64_t>(INT32_MAX, row.totals.stray + gauge.Of(TaskOf(visit)).count()));
}

}  // namespace linecover
