#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

#include "core/refine/moves.h"

namespace linecover {
namespace {

using Piece = Board::Piece;

// Out of 256 tries: how many take a far cut, and up to where each kind of move is drawn.
constexpr int kFarCuts = 20;
constexpr int kUpToMove = 50;
constexpr int kUpToSwap = 100;
constexpr int kUpToCross = 160;
// A move with two crossings is tried from the cheaper, which may exceed the threshold by this.
constexpr double kCrossingSlackGrains = 0.5;
constexpr int kScanLength = 10;
constexpr double kScanFromCut = 0.6;  // The chance; otherwise a scan starts anywhere.

// A cut in a tour, and a side of it.
struct Cut {
  int tour = kNone;
  int gap = 0;
  bool ahead = false;  // Whether the side is the one that comes later.
};

// The slots that lie within `length` of a cut, on its side.
struct Run {
  Run(const Cut& cut, int length)
      : tour(cut.tour),
        first(cut.ahead ? cut.gap + 1 : cut.gap - length + 1),
        last(first + length - 1) {}
  int tour;
  int first;
  int last;
};

class Reconnector {
 public:
  Reconnector(Board& board, double threshold, Random& random)
      : board_(board), atlas_(board.atlas()), threshold_(threshold), random_(random) {}

  int Around(TaskId task) {
    const uint64_t bits = random_.Next();
    const Visit end = VisitOf(task, (bits & 1) != 0);
    const Cut own = CutAt(end);
    const bool far = (bits >> 1 & 255) < kFarCuts;
    Cut other = far ? FarCut(own, end) : CutAt(NearEnd(end));
    if (other.tour == kNone) return effort_;
    // The side of `own` with the task goes next to the side of `other` with its neighbour.
    other.ahead = !other.ahead;
    if (own.tour == other.tour && own.gap == other.gap) {
      if ((bits >> 9 & 3) == 0) Reverse(Run(own, 1));
      return effort_;
    }
    const auto kind = static_cast<int>(bits >> 11 & 255);
    const int short_a = 1 + static_cast<int>(std::min(bits >> 19 & 3, bits >> 21 & 3));
    const int short_b = 1 + static_cast<int>(std::min(bits >> 23 & 3, bits >> 25 & 3));
    if (kind < kUpToMove) {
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
      MoveLoop(Between(own, other));
    }
    return effort_;
  }

 private:
  const Board::Tour& TourOf(const Cut& cut) const { return board_.tours()[cut.tour]; }
  int Room(const Cut& cut) const { return cut.ahead ? TourOf(cut).size() - cut.gap : cut.gap; }
  Piece PieceOf(const Run& run, bool reversed) const {
    return board_.PieceOf(run.tour, run.first, run.last, reversed);
  }
  static Run Between(const Cut& a, const Cut& b) {
    return {{a.tour, std::min(a.gap, b.gap), true}, std::abs(a.gap - b.gap)};
  }

  Visit NearEnd(Visit end) {
    const std::span<const Visit> near = atlas_.Near(end);
    const uint64_t bits = random_.Next();
    return near[((bits & 0xffff) * (bits >> 16 & 0xffff) * near.size()) >> 32];
  }

  // The cut at an end of a task, with the side on which the task lies.
  Cut CutAt(Visit end) const {
    const Board::Place place = board_.place(TaskOf(end));
    return {place.tour, place.GapAt(end), place.visit == end};
  }

  // A cut in a long stretch of travel, which may pass the task with neither end near it.
  Cut FarCut(const Cut& own, Visit end) {
    const Cut near = CutAt(random_.Pick(atlas_.Near(end)));
    const Board::Camp& camp = board_.camps()[TourOf(near.tour != kNone ? near : own).camp];
    Cut cut = {random_.Chance(0.2) ? own.tour : random_.Pick(camp.tours), 0, random_.Chance(0.5)};
    const Board::Tour& tour = TourOf(cut);
    if (random_.Chance(0.5)) {
      if (random_.Chance(0.5)) cut.gap = tour.size();
      return cut;
    }
    int64_t longest = -1;
    for (int i = 0; i < 6; ++i) {
      const int gap = random_.Between(0, tour.size());
      const int64_t time = tour.slots[gap + 1].start.time - tour.slots[gap].end.time;
      if (time > longest) cut.gap = gap;
      longest = std::max(longest, time);
    }
    return cut;
  }

  bool Reverse(const Run& run) {
    const Piece piece = PieceOf(run, true);
    return board_.Try({run.tour, run.first - 1, run.last + 1, {&piece, 1}}, threshold_);
  }

  // Swaps the runs that start at two cuts, so that each starts at the other's cut. With `twist`,
  // the second goes in the other way round.
  bool Exchange(const Cut& a, int length_a, const Cut& b, int length_b, bool twist) {
    if (length_a > Room(a) || length_b > Room(b)) return false;
    Run run_a(a, length_a);
    Run run_b(b, length_b);
    Piece from_a = PieceOf(run_a, a.ahead != b.ahead);
    Piece from_b = PieceOf(run_b, (a.ahead != b.ahead) != twist);
    if (a.tour != b.tour) {
      return board_.Try({a.tour, run_a.first - 1, run_a.last + 1, {&from_b, 1}},
                        {b.tour, run_b.first - 1, run_b.last + 1, {&from_a, 1}}, threshold_);
    }
    if (run_b.last < run_a.first) {
      std::swap(run_a, run_b);
      std::swap(from_a, from_b);
    }
    if (run_a.last >= run_b.first) return false;
    const std::array<Piece, 3> pieces = {
        from_b, board_.PieceOf(a.tour, run_a.last + 1, run_b.first - 1), from_a};
    return board_.Try({a.tour, run_a.first - 1, run_b.last + 1, pieces}, threshold_);
  }

  // What crossing over at two cuts adds in travel there, as near as the streets' symmetry allows.
  int64_t CrossingCost(const Cut& a, const Cut& b) const {
    const Board::Slot* x = &TourOf(a).slots[a.gap];
    const Board::Slot* y = &TourOf(b).slots[b.gap];
    const Oracle& travel = atlas_.travel();
    const int64_t before = x[1].start.time - x[0].end.time + y[1].start.time - y[0].end.time;
    if (a.ahead == b.ahead)
      return (travel(x[0].to, y[1].from) + travel(y[0].to, x[1].from)).time - before;
    if (atlas_.reversible())
      return (travel(x[0].to, y[0].to) + travel(x[1].from, y[1].from)).time - before;
    return 0;
  }

  bool IsCheapCrossing(const Cut& a, const Cut& b) const {
    return static_cast<double>(CrossingCost(a, b)) <
           threshold_ + kCrossingSlackGrains * atlas_.grain();
  }

  // Follows the first tour from its cut to where it meets the second again, and swaps what lies
  // between. Where both meetings are at junctions, that moves work at no cost in travel.
  void ExchangeAtSecondMeeting(const Cut& a, const Cut& b) {
    if (!IsCheapCrossing(a, b)) return;
    const int room = Room(a);
    const int first = random_.Chance(kScanFromCut) ? 1 : random_.Between(1, room);
    const int last = std::min(room, first + kScanLength);
    const Board::Slot* slots = TourOf(a).slots.data();
    for (int length = first; length <= last; ++length) {
      const Visit end =
          a.ahead ? Opposite(slots[a.gap + length].visit) : slots[a.gap - length + 1].visit;
      const Cut met = CutAt(NearEnd(end));
      if (met.tour != b.tour || (met.gap != b.gap && (met.gap > b.gap) != b.ahead)) continue;
      ++effort_;
      if (Exchange(a, length, b, std::abs(met.gap - b.gap), false)) return;
    }
    ++effort_;
  }

  // Takes out a run whose ends lie close, and splices it into another tour where that touches it.
  void MoveLoop(const Run& loop) {
    const int split = random_.Between(loop.first, loop.last);
    const Cut host = CutAt(NearEnd(board_.tours()[loop.tour].slots[split].visit));
    if (host.tour == kNone || host.tour == loop.tour) return;
    const std::array<Piece, 2> pieces = {board_.PieceOf(loop.tour, split, loop.last),
                                         board_.PieceOf(loop.tour, loop.first, split - 1)};
    board_.Try({loop.tour, loop.first - 1, loop.last + 1, {}},
               {host.tour, host.gap, host.gap + 1, pieces}, threshold_);
  }

  Board& board_;
  const Atlas& atlas_;
  const double threshold_;
  Random& random_;
  int effort_ = 1;
};

}  // namespace

int Reconnect(Board& board, TaskId task, double threshold, Random& random) {
  return Reconnector(board, threshold, random).Around(task);
}

}  // namespace linecover
