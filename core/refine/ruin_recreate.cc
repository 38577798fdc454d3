#include <algorithm>
#include <limits>

#include "absl/container/inlined_vector.h"
#include "core/refine/moves.h"

namespace linecover {
namespace {

constexpr int kMaxStrings = 3;
constexpr int kMaxStringLength = 10;
constexpr int kMaxKept = 30;
constexpr int kOtherToursTried = 4;
constexpr double kBlink = 0.01;  // The chance of overlooking a place, for variety.

using Tasks = absl::InlinedVector<TaskId, 64>;
using Tours = absl::InlinedVector<int, 16>;

class Rebuilder {
 public:
  Rebuilder(Board& board, Random& random)
      : board_(board), atlas_(board.atlas()), problem_(atlas_.problem()), random_(random) {}

  int Run(TaskId seed, double threshold) {
    Ruin(seed);
    Order();
    for (const TaskId task : removed_) {
      if (!Recreate(task)) break;
    }
    board_.CommitOrUndo(delta_, threshold);
    return 1 + tries_ / 3;
  }

 private:
  struct Option {
    double delta = std::numeric_limits<double>::infinity();
    int tour = kNone;
    int gap = 0;
    Visit visit = kNone;
  };

  void Ruin(TaskId seed) {
    const int strings = random_.Between(1, kMaxStrings);
    Visit centre = VisitOf(seed, random_.Chance(0.5));
    for (int hop = 0; hop < 2 && std::ssize(ruined_) < strings; ++hop) {
      for (const Visit end : atlas_.Near(centre)) {
        const Board::Place place = board_.place(TaskOf(end));
        if (place.tour == kNone || std::ranges::count(ruined_, place.tour) > 0) continue;
        RemoveString(place);
        if (std::ssize(ruined_) == strings) return;
      }
      centre = atlas_.Near(centre).back();
    }
    if (ruined_.empty()) RemoveString(board_.place(seed));
  }

  // Half of the time, a run in the middle of the string stays.
  void RemoveString(Board::Place place) {
    const int size = board_.tours()[place.tour].size();
    const int length = random_.Between(1, std::min(size, kMaxStringLength));
    const int kept = length > 1 && random_.Chance(0.5)
                         ? random_.Between(0, std::min(size - length, kMaxKept))
                         : 0;
    const int span = length + kept;
    const int first =
        random_.Between(std::max(1, place.slot - span + 1), std::min(place.slot, size - span + 1));
    const int front = kept > 0 ? random_.Between(1, length - 1) : length;
    ruined_.push_back(place.tour);
    if (kept > 0) Remove(place.tour, first + front + kept, first + span - 1);
    Remove(place.tour, first, first + front - 1);
    for (const int other : Siblings(place.tour)) {
      if (board_.tours()[other].size() == 0) spare_ = other;
    }
  }

  const std::vector<int>& Siblings(int tour) const {
    return board_.camps()[board_.tours()[tour].camp].tours;
  }

  void Remove(int tour, int first, int last) {
    for (int slot = first; slot <= last; ++slot)
      removed_.push_back(TaskOf(board_.tours()[tour].slots[slot].visit));
    delta_ += board_.Remove(tour, first, last);
  }

  // At random, or the largest, the farthest or the nearest first.
  void Order() {
    random_.Shuffle(removed_);
    const int rule = random_.Below(11);
    if (rule < 4) return;
    const Node depot = board_.tours()[ruined_[0]].slots[0].to;
    const auto key = [&](TaskId task) {
      if (rule < 8)
        return std::pair(-problem_.tasks[task].demand - problem_.tasks[task].work, task);
      const int64_t time =
          atlas_.travel()(depot, problem_.services[VisitOf(task, false)].from).time;
      return std::pair(rule < 10 ? -time : time, task);
    };
    std::ranges::sort(removed_, {}, key);
  }

  void Consider(TaskId task, int index, int gap, Option& best) {
    const Board::Tour& tour = board_.tours()[index];
    const Board::Slot& before = tour.slots[gap];
    const Board::Slot& after = tour.slots[gap + 1];
    ++tries_;
    Visit visit = kNone;
    Cost added = Cost::Of(kUnlimited);
    for (const Visit each : {VisitOf(task, false), VisitOf(task, true)}) {
      const Service& service = problem_.services[each];
      const Cost cost = atlas_.travel()(before.to, service.from) + service.cost +
                        atlas_.travel()(service.to, after.from);
      if (cost.time >= added.time) continue;
      added = cost;
      visit = each;
    }
    if (visit == kNone) return;
    const double delta =
        board_.Delta(index, {tour.totals.cost + added - (after.start - before.end),
                             tour.totals.load + problem_.tasks[task].demand, tour.size() + 1});
    if (delta < best.delta && !random_.Chance(kBlink)) best = {delta, index, gap, visit};
  }

  bool Recreate(TaskId task) {
    Option best;
    Tours seen = ruined_;
    for (const Visit end : atlas_.Near(VisitOf(task, random_.Chance(0.5)))) {
      const Board::Place place = board_.place(TaskOf(end));
      if (place.tour == kNone) continue;
      Consider(task, place.tour, place.GapAt(end), best);
      if (std::ranges::count(seen, place.tour) == 0) seen.push_back(place.tour);
    }
    // Any tour of the stop may pass the task on its way out or back.
    for (int i = 0; i < kOtherToursTried; ++i) seen.push_back(random_.Pick(Siblings(ruined_[0])));
    if (spare_ != kNone) seen.push_back(spare_);
    for (const int tour : seen) {
      Consider(task, tour, 0, best);
      Consider(task, tour, board_.tours()[tour].size(), best);
    }
    if (best.tour == kNone) {
      delta_ = best.delta;
      return false;
    }
    delta_ += board_.Insert(best.tour, best.gap, best.visit);
    tries_ += board_.tours()[best.tour].size() / 8;
    return true;
  }

  Board& board_;
  const Atlas& atlas_;
  const Problem& problem_;
  Random& random_;
  Tasks removed_;
  Tours ruined_;
  int spare_ = kNone;
  double delta_ = 0;
  int tries_ = 0;
};

}  // namespace

int RuinAndRecreate(Board& board, TaskId task, double threshold, Random& random) {
  return Rebuilder(board, random).Run(task, threshold);
}

}  // namespace linecover
