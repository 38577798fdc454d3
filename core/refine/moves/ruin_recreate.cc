#include "core/refine/moves/ruin_recreate.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "core/refine/moves/insert_visit.h"
#include "core/refine/moves/remove_run.h"

namespace linecover {
namespace {

// Ruins are small, since each visit that is put back costs a pass over its tour.
constexpr int kMaxStrings = 3;
constexpr int kMaxStringLength = 6;
constexpr int kMaxKept = 30;
// A task is tried at so many neighbours of each of its ends.
constexpr size_t kNeighbours = 12;

using Tasks = absl::InlinedVector<TaskId, 64>;
using Tours = absl::InlinedVector<int, 16>;

class Rebuilder {
 public:
  Rebuilder(TourTable& table, Random& random)
      : table_(table), space_(table.space()), problem_(space_.problem()), random_(random) {}

  int Run(TaskId seed, double threshold) {
    table_.Begin();
    Ruin(seed);
    Order();
    size_t left = removed_.size();
    for (const TaskId task : removed_) {
      // No insertion gains.
      if (delta_ >= threshold || !Recreate(task)) break;
      --left;
    }
    if (left == 0 && delta_ < threshold) {
      table_.Keep();
    } else {
      table_.TakeBack();
    }
    return 1 + tries_ / 3;
  }

 private:
  struct Option {
    double delta = std::numeric_limits<double>::infinity();
    InsertVisit move;
  };

  // A tour that an insertion has been tried in, and the least weight that is no use there.
  struct Tried {
    int tour = 0;
    Weight useless = Weight::Infinite();
  };

  void Ruin(TaskId seed) {
    const int strings = random_.Between(1, kMaxStrings);
    Visit centre = VisitOf(seed, random_.Chance(0.5));
    for (int hop = 0; hop < 2 && std::ssize(ruined_) < strings; ++hop) {
      for (const Visit end : space_.Near(centre)) {
        const TourTable::TaskPlace place = table_.place(TaskOf(end));
        if (place.tour == kNone || std::ranges::count(ruined_, place.tour) > 0) continue;
        RemoveString(place);
        if (std::ssize(ruined_) == strings) return;
      }
      centre = space_.Near(centre).back();
    }
    if (ruined_.empty()) RemoveString(table_.place(seed));
  }

  // Half of the time, a run in the middle of the string stays.
  void RemoveString(TourTable::TaskPlace place) {
    const int size = table_.tours()[place.tour].size();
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
      if (table_.tours()[other].size() == 0) spare_ = other;
    }
  }

  const std::vector<int>& Siblings(int tour) const {
    return table_.regions()[table_.tours()[tour].region].tours;
  }

  void Remove(int tour, int first, int last) {
    for (int slot = first; slot <= last; ++slot)
      removed_.push_back(TaskOf(table_.tours()[tour].slots[slot].visit));
    Make(RemoveRun{{tour, first, last}});
  }

  void Order() {
    random_.Shuffle(removed_);
    // At random, the largest first, the farthest first or the nearest first, by SISR's 4:4:2:1.
    const int rule = random_.Below(11);
    if (rule < 4) return;
    const Node depot = table_.tours()[ruined_[0]].slots[0].to;
    const auto key = [&](TaskId task) {
      if (rule < 8)
        return std::pair(-problem_.tasks[task].demand.count() - problem_.tasks[task].work.count(),
                         task);
      const int64_t away =
          space_.travel()(depot, problem_.services[VisitOf(task, false)].from).weight.count();
      return std::pair(rule < 10 ? -away : away, task);
    };
    std::ranges::sort(removed_, {}, key);
  }

  Tried& TriedIn(int tour) {
    const auto known = std::ranges::find(tried_, tour, &Tried::tour);
    return known != tried_.end() ? *known : tried_.emplace_back(Tried{tour});
  }

  void Consider(const InsertVisit& move, Tried& tried, Option& best) {
    ++tries_;
    const auto judge = [&](const TourChange& change) {
      if (!change.possible() || change.totals.cost.weight >= tried.useless)
        return std::numeric_limits<double>::infinity();
      const double delta = table_.Delta(change);
      if (delta >= best.delta) tried.useless = change.totals.cost.weight;
      return delta;
    };
    if (space_.has_beelines() && judge(move.Judge(table_, Precision::kRough)) >= best.delta) return;
    const TourChange change = move.Judge(table_, Precision::kQuick);
    double delta = judge(change);
    if (delta >= best.delta) return;
    if (table_.has_dues()) {
      delta += table_.LatenessChange(move.visit, move.tour, move.gap);
    } else {
      tried.useless = change.totals.cost.weight;
    }
    if (delta < best.delta) best = {delta, move};
  }

  template <typename Move>
  void Make(const Move& move) {
    delta_ += table_.Delta(move.Judge(table_, Precision::kExact));
    move.Apply(table_);
  }

  bool Recreate(TaskId task) {
    Option best;
    tried_.clear();
    const size_t count = std::min(space_.Near(VisitOf(task, false)).size(), kNeighbours);
    for (size_t rank = 0; rank < count; ++rank) {
      for (const Visit own : {VisitOf(task, false), VisitOf(task, true)}) {
        const Visit end = space_.Near(own)[rank];
        const TourTable::TaskPlace place = table_.place(TaskOf(end));
        if (place.tour == kNone) continue;
        // The two ends meet, unless the task can only be covered the other way.
        const Visit visit = place.visit == end ? Opposite(own) : own;
        Consider({problem_.Allowed(visit) ? visit : Opposite(visit), place.tour, place.GapAt(end)},
                 TriedIn(place.tour), best);
      }
    }
    // Any tour of the region may pass the task on its way out or back.
    for (const int tour : ruined_) TriedIn(tour);
    for (int i = 0; i < 2; ++i) TriedIn(random_.Pick(Siblings(ruined_[0])));
    if (spare_ != kNone) TriedIn(spare_);
    if (!table_.footholds().empty()) TriedIn(random_.Pick(table_.footholds()));
    for (Tried& tried : tried_) {
      for (const int gap : {0, table_.tours()[tried.tour].size()}) {
        Consider({VisitOf(task, false), tried.tour, gap}, tried, best);
        Consider({VisitOf(task, true), tried.tour, gap}, tried, best);
      }
    }
    if (best.move.tour == kNone) {
      delta_ = best.delta;
      return false;
    }
    Make(best.move);
    tries_ += table_.tours()[best.move.tour].size() / 8;
    return true;
  }

  TourTable& table_;
  const SearchSpace& space_;
  const Problem& problem_;
  Random& random_;
  Tasks removed_;
  Tours ruined_;
  absl::InlinedVector<Tried, 16> tried_;
  int spare_ = kNone;
  double delta_ = 0;
  int tries_ = 0;
};

}  // namespace

int RuinAndRecreate(TourTable& table, TaskId task, double threshold, Random& random) {
  return Rebuilder(table, random).Run(task, threshold);
}

}  // namespace linecover
