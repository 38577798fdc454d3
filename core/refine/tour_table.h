#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "core/refine/search_space.h"
#include "core/refine/soft_objective.h"

namespace linecover {

// A tour's place in a mission.
struct TourRef {
  int team = 0;
  int region = 0;
  int tour = 0;
};

// What going over a limit costs, for each unit of the excess.
struct Penalties {
  double range = 1;
  double payload = 1;
};

// A visit with the running totals of its tour. A tour's first and last slots are where it starts
// and ends, and gap i lies between slots i and i + 1.
struct TourSlot {
  Visit visit = {};
  Node from;
  Node to;
  int32_t one_ways = 0;  // Visits so far that cannot be reversed.
  Demand load = {};
  Cost start = {};  // Before it is covered.
  Cost end = {};
};

struct TourTotals {
  Cost cost;
  Demand load;
  int size = 0;

  friend bool operator==(const TourTotals&, const TourTotals&) = default;
};

// The slots of a tour from `first` to `last`; empty if last < first. It is valid until that tour
// changes.
struct TourPiece {
  const TourSlot* first = nullptr;
  const TourSlot* last = nullptr;
  bool reversed = false;
};

// A new content for a tour: its own slots up to `keep`, then `pieces`, then its own from `resume`.
struct Splice {
  int tour = 0;
  int keep = 0;
  int resume = 0;
  std::span<const TourPiece> pieces;
};

// A whole new content for a tour, with new ends.
struct TourLayout {
  int tour = 0;
  int region = kNone;  // kNone takes it out of use.
  TourStart start = {};
  std::span<const TourPiece> pieces = {};
  Node end = {};
};

// A quick judgement is O(1). It leaves out `pull`, and where costs differ by direction it takes a
// long reversed piece to cost what it does now.
enum class Precision { kQuick, kExact };

// One or two tours as a move would leave them.
struct TourChange {
  int tour = kNone;  // kNone if the move is impossible.
  TourTotals totals = {};
  int other_tour = kNone;
  TourTotals other_totals = {};
  double pull = 0;  // What it adds to the pull toward the regions' centres, and for U-turns.
  Precision precision = Precision::kQuick;

  bool possible() const { return tour != kNone; }
};

// Takes the place of the SoftObjective for tours whose times are no sum over stops.
class TourTimer {
 public:
  virtual ~TourTimer() = default;
  // What a possible change would add, without the table's penalties.
  virtual double Delta(const TourChange& change) = 0;
  virtual void SetCost(int tour, Cost cost) = 0;
  // Called when changes are there to stay.
  virtual void Settle() = 0;
};

// Some of a mission's tours, laid out so that cutting and joining them is O(1) to judge. The other
// tours count with their times alone. Reusable, by one thread at a time.
class TourTable {
 public:
  struct TourRow {
    std::vector<TourSlot> slots;
    TourTotals totals;
    int region = 0;
    int robot = 0;  // In the objective's numbers.
    Energy range;
    Demand payload;
    bool resumed = false;
    TourRef origin;

    int size() const { return totals.size; }
  };

  // Numbered as in the objective.
  struct RegionRow {
    Site depot;
    int team = 0;
    std::vector<int> tours;  // Those in the table.
    bool movable = false;    // Whether that is all of them, and none is resumed.
    Point centre = {};       // Of their tasks.
  };

  struct TaskPlace {
    int32_t tour = kNone;  // kNone if the task is not in the table.
    int32_t slot = 0;
    Visit visit;

    // The gap at an end of the task, which is named by the visit that starts there.
    int GapAt(Visit end) const { return end == visit ? slot - 1 : slot; }
  };

  explicit TourTable(const SearchSpace& space);

  void Lay(const Mission& mission, std::span<const TourRef> tours, const Focus& focus,
           int leverage);
  // In place of a mission's tours: `count` tours that are out of use, in `region_count` regions
  // with no depots. `timer` must outlive their use.
  void Lay(int count, int region_count, TourTimer& timer);
  // Puts one of those to use. Once all are, call SortTasks.
  void Fill(const TourLayout& layout, std::span<const Visit> visits);
  void SortTasks() { std::ranges::sort(tasks_); }
  // Writes back its own tours and their depots, and touches nothing else.
  void Store(Mission& mission) const;

  const SearchSpace& space() const { return space_; }
  const SoftObjective& objective() const { return objective_; }
  const std::vector<TourRow>& tours() const { return tours_; }
  const std::vector<RegionRow>& regions() const { return regions_; }
  const std::vector<TaskId>& tasks() const { return tasks_; }  // Ascending.
  // The tours of regions that were laid without work. No task is near them, so moves draw them
  // apart.
  const std::vector<int>& footholds() const { return footholds_; }
  TaskPlace place(TaskId task) const { return places_[task]; }
  TourPiece PieceOf(int tour, int first, int last, bool reversed = false) const {
    return {tours_[tour].slots.data() + first, tours_[tour].slots.data() + last, reversed};
  }

  // By how much the tours together are over their limits.
  Energy over_range() const { return over_range_; }
  Demand over_payload() const { return over_payload_; }

  Penalties& penalties() { return penalties_; }
  void SetFocus(const Focus& focus) { objective_.SetFocus(focus); }
  // The weight of each task's squared distance from the centre of its region.
  void SetCompactness(double weight) { compactness_ = weight; }
  // What it counts to travel back along a task just covered, or to one that is covered next.
  void SetUTurnPrice(double price) { u_turn_price_ = price; }
  double u_turn_price() const { return u_turn_price_; }

  // Judging changes nothing. Of two splices, each takes its pieces from the other's tour.
  TourChange Judge(const Splice& splice, Precision precision) const {
    TourChange change = {.precision = precision};
    if (!Total(splice, precision, change.totals)) return change;
    change.tour = splice.tour;
    if (precision == Precision::kExact) change.pull = UTurnChange({&splice, 1});
    return change;
  }
  TourChange Judge(const Splice& a, const Splice& b, Precision precision) const {
    TourChange change = {.other_tour = b.tour, .precision = precision};
    if (!Total(a, precision, change.totals) || !Total(b, precision, change.other_totals))
      return change;
    change.tour = a.tour;
    if (precision == Precision::kExact)
      change.pull = PullChange(a, b.tour) + PullChange(b, a.tour) + UTurnChange(std::array{a, b});
    return change;
  }
  // Nothing if it is impossible.
  std::optional<TourTotals> Judge(const TourLayout& layout) const;
  // What the penalties would gain by it.
  double PenaltyChange(const TourLayout& layout, const TourTotals& totals) const;
  double Pull(TaskId task, int tour) const;
  // What the price of U-turns gains by splices, and by a visit that goes into a gap.
  double UTurnChange(std::span<const Splice> splices) const;
  double UTurnChange(Visit visit, int tour, int gap) const;

  // What a change would add to the objective and the penalties; infinite if it is impossible.
  double Delta(const TourChange& change) const {
    if (!change.possible()) return std::numeric_limits<double>::infinity();
    const TourRow& a = tours_[change.tour];
    const double own = change.pull + PenaltyChange(a, change.totals);
    if (timer_ != nullptr) [[unlikely]] {
      const bool two = change.other_tour != kNone;
      return own + (two ? PenaltyChange(tours_[change.other_tour], change.other_totals) : 0) +
             timer_->Delta(change);
    }
    if (change.other_tour == kNone) return own + objective_.Delta(WorkChange(a, change.totals));
    const TourRow& b = tours_[change.other_tour];
    return own + PenaltyChange(b, change.other_totals) +
           objective_.Delta(WorkChange(a, change.totals), WorkChange(b, change.other_totals));
  }
  // Likewise for moving a region's depot, with new totals for each of its tours.
  double Delta(int region, Site depot, std::span<const TourTotals> totals) const;

  void Apply(const Splice& splice);
  void Apply(const Splice& a, const Splice& b);
  // Each may take pieces from any tour. The timer is not settled.
  void Apply(std::span<const TourLayout> layouts);
  void Remove(int tour, int first, int last);
  void Insert(int tour, int gap, Visit visit);
  // Each of the region's tours starts anew after the gap that `gaps` gives it.
  void SetDepot(int region, Site depot, std::span<const int> gaps);

  // After Begin, changes to tours can be taken back, until they are kept.
  void Begin() { provisional_ = true; }
  void Keep();
  void TakeBack();

 private:
  static SoftObjective::Change WorkChange(const TourRow& tour, const TourTotals& totals) {
    const Cost added = totals.cost - tour.totals.cost;
    const int tours = tour.resumed ? 0 : (totals.size > 0 ? 1 : 0) - (tour.size() > 0 ? 1 : 0);
    return {tour.robot, {added.weight, added.energy, tours}};
  }
  static Energy OverRange(const TourRow& tour, const TourTotals& totals) {
    return std::max(Energy(), totals.cost.energy - tour.range);
  }
  static Demand OverPayload(const TourRow& tour, const TourTotals& totals) {
    return std::max(Demand(), totals.load - tour.payload);
  }
  double PenaltyChange(const TourRow& tour, const TourTotals& totals) const {
    const double over = OverRange(tour, totals).real();
    const double before = OverRange(tour, tour.totals).real();
    return (penalties_.range + steepness_ * (over + before)) * (over - before) +
           penalties_.payload * (OverPayload(tour, totals) - OverPayload(tour, tour.totals)).real();
  }

  bool Total(const Splice& splice, Precision precision, TourTotals& totals) const;
  // Adds `pieces`, from `at`, which moves to their end. Returns false if that is impossible.
  bool AddPieces(std::span<const TourPiece> pieces, Precision precision, Node& at,
                 TourTotals& totals) const;
  void Adopt(const TourLayout& layout, std::span<const TourSlot> slots);
  // The cost of a reversed piece from `at`, where costs differ by direction. Moves `at` to its end.
  Cost Reversed(const TourPiece& piece, Precision precision, Node& at) const;
  double PullChange(const Splice& to, int from_tour) const;
  SoftObjective::DriveChange DriveChange(int region, Site depot) const;

  TourSlot Follow(const TourSlot& before, Visit visit) const;
  void Append(const TourPiece& piece, TourSlot before, std::vector<TourSlot>& tail) const;
  void Build(const Splice& splice, std::vector<TourSlot>& tail) const;
  void Replace(int index, int keep, std::span<const TourSlot> tail);
  void Rewrite(const Splice& splice);
  void Settle(int region);
  void FindCentres();

  const SearchSpace& space_;
  const Problem& problem_;
  const Oracle& travel_;
  const double steepness_;

  SoftObjective objective_;
  TourTimer* timer_ = nullptr;
  Penalties penalties_;
  double compactness_ = 0;
  double u_turn_price_ = 0;
  std::vector<TourRow> tours_;
  std::vector<RegionRow> regions_;
  std::vector<TaskId> tasks_;
  std::vector<int> footholds_;
  IdVector<TaskId, TaskPlace> places_;
  Energy over_range_;
  Demand over_payload_;

  // What TakeBack needs.
  struct Saved {
    int tour = 0;
    std::vector<TourSlot> slots;
  };
  bool provisional_ = false;
  std::vector<Saved> saved_;  // Beyond saved_count_, only their memory is of use.
  size_t saved_count_ = 0;

  std::vector<std::vector<TourSlot>> tails_{2};
};

inline bool TourTable::AddPieces(std::span<const TourPiece> pieces, Precision precision, Node& at,
                                 TourTotals& totals) const {
  for (const TourPiece& piece : pieces) {
    const auto [first, last, reversed] = piece;
    if (last < first) continue;
    totals.load += last->load - (first - 1)->load;
    totals.size += static_cast<int>(last - first) + 1;
    if (!reversed) {
      totals.cost += travel_(at, first->from) + last->end - first->start;
      at = last->to;
    } else if (last->one_ways != (first - 1)->one_ways) {
      return false;
    } else if (space_.reversible()) {
      totals.cost += travel_(at, last->to) + last->end - first->start;
      at = first->from;
    } else {
      totals.cost += Reversed(piece, precision, at);
    }
  }
  return true;
}

// Returns false if the splice is impossible.
inline bool TourTable::Total(const Splice& splice, Precision precision, TourTotals& totals) const {
  const TourRow& tour = tours_[splice.tour];
  const TourSlot& kept = tour.slots[splice.keep];
  const TourSlot& resumed = tour.slots[splice.resume];
  TourTotals sum = {kept.end + tour.totals.cost - resumed.start,
                    kept.load + tour.totals.load - (&resumed - 1)->load,
                    tour.size() - (splice.resume - splice.keep - 1)};
  Node at = kept.to;
  if (!AddPieces(splice.pieces, precision, at, sum)) return false;
  sum.cost += travel_(at, resumed.from);
  totals = sum;
  return sum.cost.weight.limited();
}

}  // namespace linecover
