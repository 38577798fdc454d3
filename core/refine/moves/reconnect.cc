#include "core/refine/moves/reconnect.h"

#include <algorithm>
#include <cstdlib>
#include <span>

#include "core/refine/moves/exchange_runs.h"
#include "core/refine/moves/move_loop.h"
#include "core/refine/moves/reorder_runs.h"
#include "core/refine/moves/reverse_run.h"

namespace linecover {
namespace {

// Out of 256 draws. How many start where the tour travels, and how many cut a long hop, which no
// near end finds, or join any near end.
constexpr int kAtHops = 100;
constexpr int kFarCuts = 6;
constexpr int kAnyNear = 24;
// How many of those at a long hop move what lies behind it.
constexpr int kExcursions = 90;
// Moves between tours are the slow ones to come by. So only so many draws try those within a tour,
// and so many try the others twice.
constexpr int kWithinTour = 115;
constexpr int kTwice = 170;
// How many move a long run, and up to where each other kind of move is drawn. The rest seek a
// second meeting, which moves work for free.
constexpr int kLongRuns = 28;
constexpr int kUpToMove = 75;
constexpr int kUpToSwap = 105;
constexpr int kUpToCross = 200;
// One draw tries up to so many near ends.
constexpr int kMostEnds = 10;
constexpr int kExcursionTries = 6;
// The share of the threshold by which a move's first hop may be longer than the one before it, and
// the grains that its first crossing may add beyond the threshold.
constexpr double kLeeway = 0.3;
// The visits that are looked at for a second meeting, or for a hop, and the gaps for a long hop.
constexpr int kScanLength = 16;
constexpr int kFarGaps = 5;

// A cut in a tour, and a side of it.
struct TourCut {
  int tour = kNone;
  int gap = 0;
  bool ahead = false;  // Whether the side is the one that comes later.
};

// The slots that lie within `length` of a cut, on its side.
VisitRun RunFrom(const TourCut& cut, int length) {
  const int first = cut.ahead ? cut.gap + 1 : cut.gap - length + 1;
  return {cut.tour, first, first + length - 1};
}

class Reconnector {
 public:
  Reconnector(TourTable& table, double threshold, Random& random)
      : table_(table), space_(table.space()), threshold_(threshold), random_(random) {}

  int Around(Visit end) {
    const uint64_t bits = random_.Next();
    if ((bits >> 28 & 255) < kAtHops) end = NextHop(end);
    const TourCut own = CutAt(end);
    const auto kind = static_cast<int>(bits >> 1 & 255);
    if (HopAt(own) >= space_.long_hop() && static_cast<int>(bits >> 36 & 255) < kExcursions) {
      MoveExcursion(own, end);
    } else if (kind < kFarCuts) {
      Join(own, FarCut(own, end));
    } else if (kind < kFarCuts + kAnyNear) {
      Join(own, CutAt(NearEnd(end)));
    } else {
      JoinNearer(own, end);
    }
    return effort_;
  }

 private:
  // A move that gains can always be started with a hop that is shorter than the one that it
  // replaces, as Lin and Kernighan saw. So this tries only such ends, until a move is made.
  void JoinNearer(const TourCut& own, Visit end) {
    const uint64_t bits = random_.Next();
    const int tries_within = (bits & 255) < kWithinTour ? 1 : 0;
    const int tries_between = (bits >> 8 & 255) < kTwice ? 2 : 1;
    const auto reach = static_cast<float>(HopAt(own).real() + kLeeway * threshold_);
    int count = 0;
    for (const float way : space_.WaysToNear(end)) count += way <= reach ? 1 : 0;
    int next = static_cast<int>((bits >> 48) * count >> 16);
    for (int left = std::min(count, kMostEnds); left > 0 && !moved_; --left) {
      const Visit near = space_.Near(end)[next];
      next = next + 1 < count ? next + 1 : 0;
      if (near == end) continue;
      const TourCut other = CutAt(near);
      for (int i = other.tour == own.tour ? tries_within : tries_between; i > 0 && !moved_; --i)
        Join(own, other);
    }
  }

  // The visits from a cut up to the next hop that weighs at least `least`, or the tour's end.
  int UpToHop(TourCut cut, double least) const {
    const int room = Room(cut);
    int length = 0;
    while (length < room) {
      cut.gap += cut.ahead ? 1 : -1;
      ++length;
      if (HopAt(cut).real() >= least) break;
    }
    return length;
  }

  // The visits between a long hop and a later one cost their tour the way there and back. This
  // hands them whole to a tour that comes near, or swaps them for the like.
  void MoveExcursion(const TourCut& own, Visit end) {
    const double share = random_.Unit();
    const int length = UpToHop(own, share * share * HopAt(own).real() + 1);
    effort_ += length / 16;
    for (int i = 0; i < kExcursionTries && !moved_; ++i, ++effort_) {
      const int kind = random_.Below(8);
      if (kind < 2) {
        HandOverLoop(RunFrom(own, length));
      } else if (kind < 4) {
        Exchange(own, length, FarCut(own, end), 0, false);
      } else if (TourCut other = CutAt(random_.Pick(space_.Near(end))); other.tour != kNone) {
        other.ahead = !other.ahead;
        const int back = kind < 7 ? 0 : UpToHop(other, (1 + 4 * share) * space_.grain());
        Exchange(own, length, other, back, false);
      }
    }
  }

  // The side of `own` with its task goes next to the side of `other` with its task.
  void Join(const TourCut& own, TourCut other) {
    if (other.tour == kNone) return;
    const uint64_t bits = random_.Next();
    other.ahead = !other.ahead;
    if (own.tour == other.tour && own.gap == other.gap) {
      if ((bits & 3) == 0) Reverse(RunFrom(own, 1));
      return;
    }
    ++effort_;
    const auto kind = static_cast<int>(bits >> 11 & 255);
    const int short_a = 1 + static_cast<int>(std::min(bits >> 19 & 3, bits >> 21 & 3));
    const int short_b = 1 + static_cast<int>(std::min(bits >> 23 & 3, bits >> 25 & 3));
    if ((bits >> 36 & 255) < kLongRuns) {
      MoveLongRun(own, other);
    } else if (kind < kUpToMove) {
      Exchange(own, short_a, other, 0, false);
    } else if (kind < kUpToSwap) {
      Exchange(own, short_a, other, short_b, (bits >> 27 & 1) != 0);
    } else if (kind >= kUpToCross) {
      ExchangeAtSecondMeeting(own, other);
    } else if (own.tour != other.tour) {
      if (IsCheapCrossing(own, other)) Exchange(own, Room(own), other, Room(other), false);
    } else if (own.ahead != other.ahead) {
      Reverse(Between(own, other));
    } else if (IsCheapCrossing(own, other)) {
      HandOverLoop(Between(own, other));
    }
  }

  template <typename Move>
  bool Try(const Move& move) {
    return moved_ = TryMove(table_, move, threshold_);
  }

  const TourTable::TourRow& TourOf(const TourCut& cut) const { return table_.tours()[cut.tour]; }
  int Room(const TourCut& cut) const { return cut.ahead ? TourOf(cut).size() - cut.gap : cut.gap; }
  static VisitRun Between(const TourCut& a, const TourCut& b) {
    return {a.tour, std::min(a.gap, b.gap) + 1, std::max(a.gap, b.gap)};
  }

  Visit NearEnd(Visit end) {
    const std::span<const Visit> near = space_.Near(end);
    const uint64_t bits = random_.Next();
    return near[((bits & 0xffff) * (bits >> 16 & 0xffff) * near.size()) >> 32];
  }

  // The cut at an end of a task, with the side on which the task lies.
  TourCut CutAt(Visit end) const {
    const TourTable::TaskPlace place = table_.place(TaskOf(end));
    return {place.tour, place.GapAt(end), place.visit == end};
  }

  Weight HopAt(const TourCut& cut) const {
    const TourSlot* slot = &TourOf(cut).slots[cut.gap];
    return slot[1].start.weight - slot[0].end.weight;
  }

  // The end of the visit on a cut's side, which must have one.
  Visit EndAt(const TourCut& cut) const {
    const TourSlot* slot = &TourOf(cut).slots[cut.gap];
    return cut.ahead ? slot[1].visit : Opposite(slot[0].visit);
  }

  // Follows the tour out of `end` to where it next travels.
  Visit NextHop(Visit end) const {
    TourCut cut = CutAt(end);
    for (int i = 0; i < kScanLength && HopAt(cut) == Weight(); ++i) {
      if (cut.gap == (cut.ahead ? 0 : TourOf(cut).size())) break;
      cut.gap += cut.ahead ? -1 : 1;
    }
    return EndAt(cut);
  }

  // Moves the run that starts at one cut to the other, up to where either tour closes by a short
  // hop. On one-way streets, which cannot be reversed, most gains need three cuts like this.
  void MoveLongRun(const TourCut& a, const TourCut& b) {
    const TourCut open = random_.Chance(0.5) ? TourCut{a.tour, a.gap, !a.ahead} : b;
    if (Room(open) == 0) return;
    const TourCut met = CutAt(NearEnd(EndAt(open)));
    const int length = a.ahead ? met.gap - a.gap : a.gap - met.gap;
    if (met.tour == a.tour && length > 0) Exchange(a, length, b, 0, false);
  }

  // A cut in a long hop, which may pass the task with neither end near it.
  TourCut FarCut(const TourCut& own, Visit end) {
    const TourCut near = CutAt(random_.Pick(space_.Near(end)));
    const TourTable::RegionRow& region =
        table_.regions()[TourOf(near.tour != kNone ? near : own).region];
    TourCut cut = {random_.Chance(0.2) ? own.tour : random_.Pick(region.tours), 0,
                   random_.Chance(0.5)};
    const TourTable::TourRow& tour = TourOf(cut);
    if (random_.Chance(0.5)) {
      if (random_.Chance(0.5)) cut.gap = tour.size();
      return cut;
    }
    Weight longest(-1);
    for (int i = 0; i < kFarGaps; ++i) {
      const int gap = random_.Between(0, tour.size());
      const Weight hop = tour.slots[gap + 1].start.weight - tour.slots[gap].end.weight;
      if (hop > longest) cut.gap = gap;
      longest = std::max(longest, hop);
    }
    return cut;
  }

  void Reverse(const VisitRun& run) { Try(ReverseRun{run}); }

  // Swaps the runs that start at two cuts, so that each starts at the other's cut. With `twist`,
  // the second goes in the other way round.
  bool Exchange(const TourCut& a, int length_a, const TourCut& b, int length_b, bool twist) {
    if (length_a > Room(a) || length_b > Room(b)) return false;
    const VisitRun run_a = RunFrom(a, length_a);
    const VisitRun run_b = RunFrom(b, length_b);
    const bool reverse_a = a.ahead != b.ahead;
    const bool reverse_b = reverse_a != twist;
    if (a.tour != b.tour) {
      return Try(ExchangeRuns{run_a, run_b, reverse_a, reverse_b});
    }
    const ReorderRuns move = run_b.last < run_a.first
                                 ? ReorderRuns{run_b, run_a, reverse_b, reverse_a}
                                 : ReorderRuns{run_a, run_b, reverse_a, reverse_b};
    return move.early.last < move.late.first && Try(move);
  }

  // What crossing over at two cuts adds in travel there, as near as the streets' symmetry allows.
  Weight CrossingCost(const TourCut& a, const TourCut& b, Precision precision) const {
    const TourSlot* x = &TourOf(a).slots[a.gap];
    const TourSlot* y = &TourOf(b).slots[b.gap];
    const auto hop = [&](Node from, Node to) { return table_.Hop(from, to, precision).weight; };
    const Weight before = x[1].start.weight - x[0].end.weight + y[1].start.weight - y[0].end.weight;
    if (a.ahead == b.ahead) return hop(x[0].to, y[1].from) + hop(y[0].to, x[1].from) - before;
    if (space_.reversible()) return hop(x[0].to, y[0].to) + hop(x[1].from, y[1].from) - before;
    return {};
  }

  bool IsCheapCrossing(const TourCut& a, const TourCut& b) const {
    // A move with two crossings is tried from the cheaper, which may exceed the threshold a little.
    const double most = threshold_ + space_.grain() * kLeeway;
    return (!space_.has_beelines() || CrossingCost(a, b, Precision::kRough).real() < most) &&
           CrossingCost(a, b, Precision::kQuick).real() < most;
  }

  // Follows the first tour from its cut to where it meets the second again, and swaps what lies
  // between. Where both meetings are at junctions, that moves work at no cost in travel.
  void ExchangeAtSecondMeeting(const TourCut& a, const TourCut& b) {
    if (!IsCheapCrossing(a, b)) return;
    const int room = Room(a);
    // Second meetings are mostly close to the first.
    const int first = random_.Chance(0.7) ? 1 : random_.Between(1, room);
    const int last = std::min(room, first + kScanLength);
    const TourSlot* slots = TourOf(a).slots.data();
    for (int length = first; length <= last; ++length) {
      const Visit end =
          a.ahead ? Opposite(slots[a.gap + length].visit) : slots[a.gap - length + 1].visit;
      const TourCut met = CutAt(NearEnd(end));
      if (met.tour != b.tour || (met.gap != b.gap && (met.gap > b.gap) != b.ahead)) continue;
      ++effort_;
      if (Exchange(a, length, b, std::abs(met.gap - b.gap), false)) return;
    }
    ++effort_;
  }

  // Takes out a run whose ends lie close, and splices it into another tour where that touches it.
  void HandOverLoop(const VisitRun& loop) {
    const int split = random_.Between(loop.first, loop.last);
    const TourCut host = CutAt(NearEnd(table_.tours()[loop.tour].slots[split].visit));
    if (host.tour == kNone || host.tour == loop.tour) return;
    Try(MoveLoop{loop, split, host.tour, host.gap});
  }

  TourTable& table_;
  const SearchSpace& space_;
  const double threshold_;
  Random& random_;
  int effort_ = 1;
  bool moved_ = false;
};

}  // namespace

int Reconnect(TourTable& table, Visit end, double threshold, Random& random) {
  return Reconnector(table, threshold, random).Around(end);
}

}  // namespace linecover
