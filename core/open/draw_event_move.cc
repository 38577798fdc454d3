#include "core/open/draw_event_move.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/open/event_moves.h"
#include "core/refine/moves/move_depot.h"

namespace linecover {
namespace {

// The chances in here only mix the variants of each move, and were not tuned one by one.
class EventMoveDraw {
 public:
  EventMoveDraw(OpenTable& table, TaskId task, EventChange& change, Random& random)
      : table_(table),
        tours_(table.tours()),
        space_(table.space()),
        change_(change),
        random_(random),
        task_(task),
        tour_(tours_.place(task).tour),
        section_(table.SectionOf(tour_)) {
    // Long tours have more tasks, but no more ends.
    if (random.Chance(0.5)) tour_ = random.Pick(tours_.regions()[section_].tours);
    end_ = {tour_, !table.IsResumed(tour_) && random.Chance(0.5)};
    position_ = PositionOf(events(), end_);
  }

  // Returns whether it built a change.
  bool Draw() {
    change_.Clear();
    using Kind = bool (EventMoveDraw::*)();
    // With how often each is drawn. Those that move one stop are cheap, and kept most often.
    static constexpr std::array<std::pair<Kind, int>, 10> kKinds = {{{&EventMoveDraw::Resite, 6},
                                                                     {&EventMoveDraw::Reorder, 4},
                                                                     {&EventMoveDraw::Turn, 3},
                                                                     {&EventMoveDraw::Rotate, 1},
                                                                     {&EventMoveDraw::Split, 1},
                                                                     {&EventMoveDraw::Merge, 1},
                                                                     {&EventMoveDraw::Cross, 6},
                                                                     {&EventMoveDraw::Pass, 4},
                                                                     {&EventMoveDraw::Relocate, 1},
                                                                     {&EventMoveDraw::Swap, 1}}};
    int ticket = random_.Below(28);
    for (const auto& [kind, tickets] : kKinds) {
      if ((ticket -= tickets) < 0) return (this->*kind)();
    }
    return false;
  }

  int runs() const { return runs_; }

 private:
  struct Gap {
    int tour = kNone;
    int gap = 0;
  };

  const std::vector<TimedEvent>& events() const { return table_.sections()[section_].events; }
  int size() const { return table_.SizeOf(tour_); }
  int Robots() const {
    return space_.problem().job.teams[table_.sections()[section_].excerpt.team].robot_count;
  }
  int Few(int most) { return 1 + std::min(random_.Below(most), random_.Below(most)); }
  int FewEitherWay(int most) { return random_.Chance(0.5) ? Few(most) : -Few(most); }

  template <typename Move>
  bool Build(const Move& move) {
    return move.Build(table_, change_);
  }

  // Finds an event a better place, unless the tours alone have become much worse.
  void Resettle(int section, Event event) {
    constexpr int kReach = 3;
    constexpr double kHopelessGrains = 20;
    if (change_.fixed > kHopelessGrains * space_.grain()) return;
    table_.Resettle(change_, section, event, kReach);
    runs_ += 2 * kReach;
  }
  void MaybeResettle(Event event) {
    if (random_.Chance(0.5)) Resettle(table_.SectionOf(event.tour), event);
  }

  // The site of an event next to this one, or an end of the team's day.
  Site Neighbour(int position) {
    const int other = position + FewEitherWay(2);
    if (other >= 0 && other < std::ssize(events())) return table_.SiteOf(events()[other]);
    const TeamSites& ends = space_.problem().team_sites[table_.sections()[section_].excerpt.team];
    return other < 0 || ends.finish == kNone ? ends.base : ends.finish;
  }

  Site Wander(Site site) {
    const Problem& problem = space_.problem();
    if (!problem.job.depots.empty()) return problem.sites[random_.Pick(problem.job.depots)];
    return StrayFrom(problem, site, random_);
  }

  Gap GapNear(Visit end) {
    const std::span<const Visit> near = space_.Near(end);
    const Visit other = near[Few(static_cast<int>(near.size())) - 1];
    const TourTable::TaskPlace place = tours_.place(TaskOf(other));
    return {place.tour, place.GapAt(other)};
  }
  // Of a tour that has visits.
  Gap GapNear(Event end) {
    const std::vector<TourSlot>& slots = tours_.tours()[end.tour].slots;
    return GapNear(end.drop ? slots[1].visit : Opposite(slots[slots.size() - 2].visit));
  }

  // The longest hop among a few gaps between the tour's visits.
  int LongGap() {
    const std::vector<TourSlot>& slots = tours_.tours()[tour_].slots;
    std::pair best(Weight(-1), 0);
    for (int i = 1 << random_.Below(6); i > 0; --i) {
      const int gap = random_.Between(1, size() - 1);
      best = std::max(best, {slots[gap + 1].start.weight - slots[gap].end.weight, gap});
    }
    return best.second;
  }

  // Extends `move` from one event to its whole stop.
  void TakeStop(MoveEvents& move) const {
    const Site site = table_.SiteOf(end_);
    const auto is_there = [&](int position) {
      return position >= 0 && position < table_.sections()[section_].size() &&
             table_.SiteOf(events()[position]) == site;
    };
    for (; is_there(move.first - 1); ++move.count) --move.first;
    while (is_there(move.first + move.count)) ++move.count;
  }

  bool Resite() {
    MoveEvents move = {.section = section_, .first = position_, .resite = true};
    if (random_.Chance(0.5)) TakeStop(move);
    move.position = move.first;
    const double kind = random_.Unit();
    if (kind < 0.55) {
      move.site = Wander(table_.SiteOf(end_));
    } else if (kind < 0.85) {
      move.site = Neighbour(random_.Chance(0.5) ? move.first : move.first + move.count - 1);
    }
    return move.site != table_.SiteOf(end_) && Build(move);
  }

  bool Reorder() {
    MoveEvents move = {.section = section_, .first = position_};
    const double kind = random_.Unit();
    if (kind < 0.25) {
      TakeStop(move);
    } else if (kind < 0.5) {
      move.count = 1 + Few(3);
    }
    move.position = move.first + FewEitherWay(2 * Robots() + 2);
    if (move.count == 1 && random_.Chance(0.3)) {
      move.resite = true;
      if (move.position >= 0 && move.position < std::ssize(events()) && random_.Chance(0.5))
        move.site = table_.SiteOf(events()[move.position]);
    }
    return Build(move);
  }

  bool Turn() {
    if (size() < 2) return false;
    TurnEnd move = {end_};
    if (const Gap near = GapNear(end_); near.tour == tour_ && random_.Chance(0.7)) {
      move.gap = near.gap;
    } else {
      move.gap = random_.Chance(0.3)
                     ? (end_.drop ? std::min(size(), Few(8)) : std::max(0, size() - Few(8)))
                     : LongGap();
    }
    if (random_.Chance(0.2)) move.site = Neighbour(position_);
    if (!Build(move)) return false;
    if (random_.Chance(0.3)) MaybeResettle(end_);
    return true;
  }

  bool Rotate() {
    if (size() < 2) return false;
    RotateTour move = {tour_, LongGap()};
    if (random_.Chance(0.5)) move.drop = table_.SiteOf({tour_, true});
    if (random_.Chance(0.3)) move.collect = table_.SiteOf({tour_, false});
    return Build(move);
  }

  bool Split() {
    if (size() < 2) return false;
    const int spare = table_.SpareTour();
    const int drop = table_.IsResumed(tour_) ? -1 : PositionOf(events(), {tour_, true});
    const int collect = PositionOf(events(), {tour_, false});
    const int gap =
        random_.Chance(0.2)
            ? std::max(1, std::min(size() - 1, random_.Chance(0.5) ? Few(6) : size() - Few(6)))
            : LongGap();
    const double share = 1.0 * gap / size() + (random_.Unit() - 0.5) / 2;
    const int position =
        std::clamp(drop + 1 + static_cast<int>(share * (collect - drop)), drop + 1, collect);
    if (!Build(SplitTour{tour_, gap, position, random_.Chance(0.3), random_.Chance(0.3)}))
      return false;
    Resettle(section_, {spare, true});
    Resettle(section_, {tour_, false});
    if (random_.Chance(0.5)) Resettle(section_, {spare, false});
    return true;
  }

  bool Merge() {
    if (size() > 0 && random_.Chance(0.4)) {
      const Gap near = GapNear(end_);
      if (near.tour == kNone || near.tour == tour_ ||
          !Build(MergeTours{near.tour, near.gap, tour_, !end_.drop})) {
        return false;
      }
      MaybeResettle({near.tour, false});
      return true;
    }
    const int next =
        PositionOf(events(), {tour_, false}) + (random_.Chance(0.7) ? Few(4) : -Few(2 * Robots()));
    if (next < 0 || next >= table_.sections()[section_].size()) return false;
    const int guest = events()[next].tour;
    if (!table_.IsLoose(guest) || guest == tour_ ||
        !Build(MergeTours{tour_, size(), guest, random_.Chance(0.25), table_.SizeOf(guest) > 0})) {
      return false;
    }
    MaybeResettle({tour_, false});
    return true;
  }

  bool Cross() {
    const Visit end = VisitOf(task_, random_.Chance(0.5));
    const TourTable::TaskPlace place = tours_.place(task_);
    Gap own = {place.tour, place.GapAt(end)};
    Gap other = GapNear(end);
    if (size() > 0 && random_.Chance(0.3)) {
      own = {tour_, end_.drop ? 0 : size()};
      other = GapNear(end_);
    }
    if (other.tour == kNone || other.tour == own.tour) return false;
    if (random_.Chance(0.5)) std::swap(own, other);
    const bool carry = random_.Chance(0.6);
    if (!Build(CrossTours{own.tour, own.gap, other.tour, other.gap, random_.Chance(0.5), carry,
                          !carry && random_.Chance(0.3), !carry && random_.Chance(0.3)})) {
      return false;
    }
    if (random_.Chance(0.5)) {
      MaybeResettle({own.tour, false});
      MaybeResettle({other.tour, false});
    }
    return true;
  }

  bool Pass() {
    if (size() == 0) return false;
    const int length = Few(1 << random_.Below(5));
    const Gap near = GapNear(end_);
    if (near.tour == kNone || near.tour == tour_) return false;
    const int other_size = table_.SizeOf(near.tour);
    const bool join = (near.gap == 0 || near.gap == other_size) && random_.Chance(0.6);
    if (random_.Chance(0.5)) {
      const int count = std::min(length, size());
      const VisitRun run =
          end_.drop ? VisitRun{tour_, 1, count} : VisitRun{tour_, size() - count + 1, size()};
      const bool reversed = near.gap == 0            ? end_.drop
                            : near.gap == other_size ? !end_.drop
                                                     : random_.Chance(0.5);
      return Build(PassRun{run, reversed, near.tour, near.gap, join});
    }
    const bool ahead = near.gap == 0 || (near.gap < other_size && random_.Chance(0.5));
    const VisitRun run =
        ahead ? VisitRun{near.tour, near.gap + 1, std::min(other_size, near.gap + length)}
              : VisitRun{near.tour, std::max(1, near.gap - length + 1), near.gap};
    return Build(PassRun{run, ahead == end_.drop, tour_, end_.drop ? 0 : size(), join});
  }

  bool Relocate() {
    MoveTour move = {tour_, random_.Chance(0.5), section_, PositionOf(events(), {tour_, true})};
    move.span = PositionOf(events(), {tour_, false}) - move.position - 1;
    if (!move.reversed || random_.Chance(0.6)) {
      const Gap near = size() > 0 ? GapNear(end_) : Gap();
      const bool follows = near.tour != kNone && near.tour != tour_;
      move.section = follows               ? table_.SectionOf(near.tour)
                     : random_.Chance(0.3) ? random_.Below(table_.sections().size())
                                           : section_;
      const OpenTable::Section& section = table_.sections()[move.section];
      move.position = follows
                          ? PositionOf(section.events, {near.tour, false}) + random_.Between(-1, 1)
                          : random_.Between(0, section.size());
      move.position = std::max(0, move.position);
      move.span = random_.Chance(0.5) ? 0 : random_.Below(2 * Robots());
    }
    if (!Build(move)) return false;
    Resettle(move.section, {tour_, false});
    if (random_.Chance(0.5)) Resettle(move.section, {tour_, true});
    return true;
  }

  bool Swap() {
    int other = size() > 0 ? GapNear(end_).tour : kNone;
    if (other == kNone || other == tour_) {
      const int position = position_ + FewEitherWay(4 * Robots());
      if (position < 0 || position >= std::ssize(events())) return false;
      other = events()[position].tour;
    }
    if (other == tour_ || !table_.IsLoose(other) || table_.IsResumed(other) ||
        table_.IsResumed(tour_))
      return false;
    for (const auto& [to, from] : {std::pair(tour_, other), std::pair(other, tour_)}) {
      const bool reversed = random_.Chance(0.3);
      if (!table_.Edit({to,
                        table_.SectionOf(to),
                        table_.SiteOf({from, !reversed}),
                        table_.SiteOf({from, reversed}),
                        {tours_.PieceOf(from, 1, table_.SizeOf(from), reversed)}},
                       change_))
        return false;
    }
    MaybeResettle({tour_, false});
    MaybeResettle({other, false});
    return true;
  }

  OpenTable& table_;
  const TourTable& tours_;
  const SearchSpace& space_;
  EventChange& change_;
  Random& random_;
  const TaskId task_;
  int tour_;
  const int section_;
  Event end_;  // Of that tour.
  int position_ = 0;
  int runs_ = 1;
};

}  // namespace

int DrawEventMove(OpenTable& table, TaskId task, double threshold, EventChange& change,
                  Random& random) {
  EventMoveDraw draw(table, task, change, random);
  if (!draw.Draw()) return 1;
  if (table.Judge(change) < threshold) table.Apply(change);
  constexpr int kMovesPerRun = 4;  // What a run of the clock counts as against a work budget.
  return kMovesPerRun * draw.runs();
}

}  // namespace linecover
