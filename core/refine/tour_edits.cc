// How a TourTable rewrites its tours' slots when a move is made, and takes that back.

#include <algorithm>
#include <cassert>
#include <utility>

#include "core/refine/tour_table.h"

namespace linecover {
namespace {

// Adds to the running totals of `slots`.
void Shift(std::span<TourSlot> slots, Cost cost, Demand load, int32_t one_ways) {
  if (cost == Cost() && load == Demand() && one_ways == 0) return;
  for (TourSlot& slot : slots) {
    slot.one_ways += one_ways;
    slot.load += load;
    slot.start += cost;
    slot.end += cost;
  }
}

}  // namespace

TourSlot TourTable::Follow(const TourSlot& before, Visit visit) const {
  const Service& service = problem_.services[visit];
  const Cost start = before.end + travel_(before.to, service.from);
  return {visit,
          service.from,
          service.to,
          before.one_ways + (problem_.Allowed(Opposite(visit)) ? 0 : 1),
          before.load + problem_.tasks[TaskOf(visit)].demand,
          start,
          start + service.cost};
}

// `before` is a copy, for it may be the last of `tail`.
void TourTable::Append(const TourPiece& piece, TourSlot before, std::vector<TourSlot>& tail) const {
  const auto [first, last, reversed] = piece;
  if (!reversed) {
    const TourSlot& previous = first->visit == kNone ? *first : *(first - 1);
    const Cost offset = before.end + travel_(before.to, first->from) - first->start;
    const size_t begin = tail.size();
    tail.insert(tail.end(), first, last + 1);
    Shift(std::span(tail).subspan(begin), offset, before.load - previous.load,
          before.one_ways - previous.one_ways);
  } else if (space_.reversible()) {
    const Cost mirror = before.end + travel_(before.to, last->to) + last->end;
    const Demand load = before.load + last->load;
    tail.resize(tail.size() + (last - first) + 1);
    TourSlot* turned = &tail.back();
    for (const TourSlot* slot = first; slot <= last; ++slot) {
      *turned-- = {
          Opposite(slot->visit),   slot->to,           slot->from,          before.one_ways,
          load - (slot - 1)->load, mirror - slot->end, mirror - slot->start};
    }
  } else {
    for (const TourSlot* slot = last; slot >= first; --slot) {
      before = tail.emplace_back(Follow(before, Opposite(slot->visit)));
    }
  }
}

// Writes the slots of its pieces.
void TourTable::Build(const Splice& splice, std::vector<TourSlot>& middle) const {
  middle.clear();
  for (const TourPiece& piece : splice.pieces) {
    if (piece.last < piece.first) continue;
    Append(piece, middle.empty() ? tours_[splice.tour].slots[splice.keep] : middle.back(), middle);
  }
}

void TourTable::Replace(int index, std::span<const TourSlot> slots) {
  Replace(index, -1, static_cast<int>(tours_[index].slots.size()), slots);
}

// The slots from `resume` on are touched only as far as they change.
void TourTable::Replace(int index, int keep, int resume, std::span<const TourSlot> middle) {
  TourRow& tour = tours_[index];
  std::vector<TourSlot>& slots = tour.slots;
  const auto saved = std::span(saved_).first(saved_count_);
  if (provisional_ && std::ranges::find(saved, index, &Saved::tour) == saved.end()) {
    if (saved_count_ == saved_.size()) saved_.emplace_back();
    saved_[saved_count_].tour = index;
    saved_[saved_count_++].slots = slots;
  }

  if (resume < std::ssize(slots)) {
    const TourSlot& before = middle.empty() ? slots[keep] : middle.back();
    const TourSlot& was_before = slots[resume - 1];
    const Cost offset = before.end + travel_(before.to, slots[resume].from) - slots[resume].start;
    Shift(std::span(slots).subspan(resume), offset, before.load - was_before.load,
          before.one_ways - was_before.one_ways);
  }
  const int middle_end = keep + 1 + static_cast<int>(middle.size());
  if (middle_end > resume) slots.insert(slots.begin() + resume, middle_end - resume, {});
  if (middle_end < resume) slots.erase(slots.begin() + middle_end, slots.begin() + resume);
  std::ranges::copy(middle, slots.begin() + keep + 1);

  const TourTotals totals = TotalsOf(tour);
  const int moved = middle_end == resume ? std::min(totals.size, middle_end - 1) : totals.size;
  for (int slot = std::max(1, keep + 1); slot <= moved; ++slot)
    places_[TaskOf(slots[slot].visit)] = {index, slot, slots[slot].visit};
  over_range_ += OverRange(tour, totals) - OverRange(tour, tour.totals);
  over_payload_ += OverPayload(tour, totals) - OverPayload(tour, tour.totals);
  if (has_dues()) Retime(tour);
  if (timer_ != nullptr) {
    timer_->SetCost(index, totals.cost, tour.clock.whole().latest);
  } else {
    objective_.Apply(WorkChange(tour, totals));
  }
  tour.totals = totals;
}

void TourTable::Rewrite(const Splice& splice) {
  Build(splice, tails_[0]);
  Replace(splice.tour, splice.keep, splice.resume, tails_[0]);
}

// The levels stay while changes are provisional, so that what they add can be summed.
void TourTable::Settle(int region) {
  if (provisional_) return;
  if (timer_ != nullptr) return timer_->Settle();
  objective_.Settle(region);
}

void TourTable::Apply(const Splice& splice) {
  const TourRow& tour = tours_[splice.tour];
  const Cost before = tour.totals.cost;
  Rewrite(splice);
  if (tour.totals.cost != before) Settle(tour.region);
}

void TourTable::Apply(const Splice& a, const Splice& b) {
  Build(a, tails_[0]);
  Build(b, tails_[1]);
  Replace(a.tour, a.keep, a.resume, tails_[0]);
  Replace(b.tour, b.keep, b.resume, tails_[1]);
  Settle(tours_[a.tour].region);
  if (tours_[b.tour].region != tours_[a.tour].region) Settle(tours_[b.tour].region);
}

void TourTable::Remove(int tour, int first, int last) {
  for (int slot = first; slot <= last; ++slot) places_[TaskOf(tours_[tour].slots[slot].visit)] = {};
  Apply({tour, first - 1, last + 1, {}});
}

void TourTable::Insert(int tour, int gap, Visit visit) {
  const TourSlot origin = EndSlot(problem_.services[visit].from);
  const std::array<TourSlot, 2> alone = {origin, Follow(origin, visit)};
  const TourPiece piece = {&alone[1], &alone[1]};
  Apply({tour, gap, gap + 1, {&piece, 1}});
}

void TourTable::SetDepot(int region, Site depot, std::span<const int> gaps) {
  assert(!provisional_ && regions_[region].movable);
  objective_.Apply(DriveChange(region, depot));
  regions_[region].depot = depot;
  for (size_t i = 0; i < gaps.size(); ++i) {
    const int index = regions_[region].tours[i];
    std::vector<TourSlot>& slots = tours_[index].slots;
    slots.front() = EndSlot(problem_.Leave(depot));
    slots.back().from = slots.back().to = problem_.Arrive(depot);
    const int size = tours_[index].size();
    const std::array<TourPiece, 2> turned = {PieceOf(index, gaps[i] + 1, size),
                                             PieceOf(index, 1, gaps[i])};
    Rewrite({index, 0, size + 1, turned});
  }
  Settle(region);
}

void TourTable::Keep() {
  provisional_ = false;
  for (const Saved& saved : std::span(saved_).first(std::exchange(saved_count_, 0))) {
    Settle(tours_[saved.tour].region);
  }
}

void TourTable::TakeBack() {
  provisional_ = false;
  for (const Saved& saved : std::span(saved_).first(std::exchange(saved_count_, 0))) {
    Replace(saved.tour, saved.slots);
  }
}

}  // namespace linecover
