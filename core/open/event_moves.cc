#include "core/open/event_moves.h"

#include <algorithm>
#include <utility>

namespace linecover {
namespace {

using Edit = EventChange::Edit;

TourPiece Head(const OpenTable& table, int tour, int gap, bool reversed = false) {
  return table.tours().PieceOf(tour, 1, gap, reversed);
}
TourPiece Tail(const OpenTable& table, int tour, int gap, bool reversed = false) {
  return table.tours().PieceOf(tour, gap + 1, table.SizeOf(tour), reversed);
}

// The tour as it is.
Edit Same(const OpenTable& table, int tour) {
  return {tour,
          table.SectionOf(tour),
          table.SiteOf({tour, true}),
          table.SiteOf({tour, false}),
          {Tail(table, tour, 0)}};
}

Edit Turned(Edit edit, bool reversed) {
  if (!reversed) return edit;
  std::swap(edit.drop, edit.collect);
  std::ranges::reverse(edit.pieces);
  for (TourPiece& piece : edit.pieces) piece.reversed = !piece.reversed;
  return edit;
}

void Erase(int tour, std::vector<TimedEvent>& events) {
  std::erase_if(events, [&](const TimedEvent& event) { return event.tour == tour; });
}

}  // namespace

bool MoveEvents::Build(const OpenTable& table, EventChange& change) const {
  const OpenTable::Section& own = table.sections()[section];
  if (first < 0 || position < 0 || std::max(first, position) + count > own.size()) return false;
  const auto moved = std::span(own.events).subspan(first, count);
  for (const TimedEvent& event : moved) {
    if (!table.IsLoose(event.tour)) return false;
    const bool both = PositionOf(moved, {event.tour, !event.drop}) < count;
    if (!resite || (both && !event.drop)) continue;
    Edit edit = Same(table, event.tour);
    if (event.drop) edit.drop = site;
    if (!event.drop || both) edit.collect = site;
    if (!table.Edit(std::move(edit), change)) return false;
  }
  const auto begin = table.EventsIn(change, section).begin();
  if (position < first) {
    std::rotate(begin + position, begin + first, begin + first + count);
  } else {
    std::rotate(begin + first, begin + first + count, begin + position + count);
  }
  return true;
}

bool TurnEnd::Build(const OpenTable& table, EventChange& change) const {
  Edit edit = Same(table, end.tour);
  edit.pieces = {Head(table, end.tour, gap, end.drop), Tail(table, end.tour, gap, !end.drop)};
  (end.drop ? edit.drop : edit.collect) = site;
  return table.Edit(std::move(edit), change);
}

bool RotateTour::Build(const OpenTable& table, EventChange& change) const {
  return table.Edit({tour,
                     table.SectionOf(tour),
                     drop,
                     collect,
                     {Tail(table, tour, gap), Head(table, tour, gap)}},
                    change);
}

bool SplitTour::Build(const OpenTable& table, EventChange& change) const {
  const int section = table.SectionOf(tour);
  const int spare = table.SpareTour();
  if (spare == kNone ||
      !table.Edit({tour, section, table.SiteOf({tour, true}), {}, {Head(table, tour, gap)}},
                  change))
    return false;
  const Site joint = one_stop ? change.edits[0].collect : Site();
  if (!table.Edit(
          Turned({spare, section, joint, table.SiteOf({tour, false}), {Tail(table, tour, gap)}},
                 reverse_rest),
          change)) {
    return false;
  }
  std::vector<TimedEvent>& events = table.EventsIn(change, section);
  events[PositionOf(events, {tour, false})].tour = spare;
  events.insert(events.begin() + position, {{{tour, false}}, {{spare, true}}});
  return true;
}

bool MergeTours::Build(const OpenTable& table, EventChange& change) const {
  Edit edit = Same(table, host);
  edit.pieces = {Head(table, host, gap), Tail(table, guest, 0, reversed), Tail(table, host, gap)};
  if (extend) edit.collect = table.SiteOf({guest, reversed});
  if (!table.Edit(std::move(edit), change) || !table.Edit({guest}, change)) return false;
  std::vector<TimedEvent>& events = table.EventsIn(change, table.SectionOf(guest));
  if (extend && table.SectionOf(guest) == table.SectionOf(host))
    std::swap(events[PositionOf(events, {host, false})],
              events[PositionOf(events, {guest, false})]);
  Erase(guest, events);
  return true;
}

bool CrossTours::Build(const OpenTable& table, EventChange& change) const {
  Edit first = Same(table, a);
  Edit second = Same(table, b);
  if (twist) {
    first.pieces = {Head(table, a, gap_a), Head(table, b, gap_b, true)};
    second.pieces = {Tail(table, a, gap_a, true), Tail(table, b, gap_b)};
    std::swap(first.collect, second.drop);
  } else {
    first.pieces = {Head(table, a, gap_a), Tail(table, b, gap_b)};
    second.pieces = {Head(table, b, gap_b), Tail(table, a, gap_a)};
    std::swap(first.collect, second.collect);
  }
  if (!table.Edit(Turned(std::move(first), reverse_a), change) ||
      !table.Edit(Turned(std::move(second), reverse_b), change)) {
    return false;
  }
  if (!carry || table.SectionOf(a) != table.SectionOf(b) || (twist && table.IsResumed(b)))
    return true;
  std::vector<TimedEvent>& events = table.EventsIn(change, table.SectionOf(a));
  std::swap(events[PositionOf(events, {a, false})], events[PositionOf(events, {b, twist})]);
  return true;
}

bool PassRun::Build(const OpenTable& table, EventChange& change) const {
  Edit gainer = Same(table, host);
  gainer.pieces = {Head(table, host, gap), run.In(table.tours(), reversed), Tail(table, host, gap)};
  if (gap == 0) gainer.drop = {};
  if (gap == table.SizeOf(host)) gainer.collect = {};
  if (!table.Edit(std::move(gainer), change)) return false;
  const Site joint = !join ? Site() : gap == 0 ? change.edits[0].drop : change.edits[0].collect;

  Edit loser = Same(table, run.tour);
  loser.pieces = {Head(table, run.tour, run.first - 1), Tail(table, run.tour, run.last)};
  if (run.first == 1) loser.drop = joint;
  if (run.last == table.SizeOf(run.tour)) loser.collect = joint;
  if (run.first > 1 || run.last < table.SizeOf(run.tour))
    return table.Edit(std::move(loser), change);
  if (!table.Edit({run.tour}, change)) return false;
  Erase(run.tour, table.EventsIn(change, table.SectionOf(run.tour)));
  return true;
}

bool MoveTour::Build(const OpenTable& table, EventChange& change) const {
  Edit edit = Turned(Same(table, tour), reversed);
  edit.section = section;
  if (table.IsResumed(tour) || !table.Edit(std::move(edit), change)) return false;
  Erase(tour, table.EventsIn(change, table.SectionOf(tour)));
  std::vector<TimedEvent>& events = table.EventsIn(change, section);
  const int size = static_cast<int>(events.size()) - table.sections()[section].tail;
  const int drop = std::min(position, size);
  events.insert(events.begin() + std::min(drop + span, size), TimedEvent{{tour, false}});
  events.insert(events.begin() + drop, TimedEvent{{tour, true}});
  return true;
}

}  // namespace linecover
