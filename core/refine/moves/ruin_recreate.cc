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
constexpr int kMaxStringLength = 10;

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
    for (const TaskId task : removed_) {
      if (!Recreate(task)) break;
    }
    if (delta_ < threshold) {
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
                         ? random_.Between(0, std::min(size - length, 3 * kMaxStringLength))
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

  void Consider(TaskId task, int tour, int gap, Option& best) {
    ++tries_;
    const InsertVisit forward = {VisitOf(task, false), tour, gap};
    const InsertVisit backward = {VisitOf(task, true), tour, gap};
    const TourChange ahead = forward.Judge(table_, Precision::kQuick);
    const TourChange back = backward.Judge(table_, Precision::kQuick);
    const bool turned = !ahead.possible() ||
                        (back.possible() && back.totals.cost.weight < ahead.totals.cost.weight);
    double delta = table_.Delta(turned ? back : ahead);
    if (delta < best.delta && table_.has_dues())
      delta += table_.LatenessChange(VisitOf(task, turned), tour, gap);
    if (delta < best.delta) best = {delta, turned ? backward : forward};
  }

  template <typename Move>
  void Make(const Move& move) {
    delta_ += table_.Delta(move.Judge(table_, Precision::kExact));
    move.Apply(table_);
  }

  bool Recreate(TaskId task) {
    Option best;
    Tours seen = ruined_;
    for (const Visit end : space_.Near(VisitOf(task, random_.Chance(0.5)))) {
      const TourTable::TaskPlace place = table_.place(TaskOf(end));
      if (place.tour == kNone) continue;
      Consider(task, place.tour, place.GapAt(end), best);
      if (std::ranges::count(seen, place.tour) == 0) seen.push_back(place.tour);
    }
    // Any tour of the region may pass the task on its way out or back.
    for (int i = 0; i <= kMaxStrings; ++i) seen.push_back(random_.Pick(Siblings(ruined_[0])));
    if (spare_ != kNone) seen.push_back(spare_);
    if (!table_.footholds().empty()) seen.push_back(random_.Pick(table_.footholds()));
    for (const int tour : seen) {
      Consider(task, tour, 0, best);
      Consider(task, tour, table_.tours()[tour].size(), best);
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
  int spare_ = kNone;
  double delta_ = 0;
  int tries_ = 0;
};

}  // namespace

int RuinAndRecreate(TourTable& table, TaskId task, double threshold, Random& random) {
  return Rebuilder(table, random).Run(task, threshold);
}

}  // namespace linecover
