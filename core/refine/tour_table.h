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
  int32_t stray =
      0;  // The millimetres by which it gets beyond the radius. They count as over its range.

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
  int team = 0;
};

// A quick judgement is O(1). It leaves out the surcharge and the radius, and where costs differ by
// direction it takes a long reversed piece to cost what it does now. A rough one also takes each
// new hop to be a beeline, so it looks up no distance.
enum class Precision { kRough, kQuick, kExact };

// One or two tours as a move would leave them.
struct TourChange {
  int tour = kNone;  // kNone if the move is impossible.
  TourTotals totals = {};
  int other_tour = kNone;
  TourTotals other_totals = {};
  // What it adds for lateness, for U-turns, and to the pulls toward centres and owners.
  double surcharge = 0;
  Precision precision = Precision::kQuick;

  bool possible() const { return tour != kNone; }
};

// What a table knows of a tour's times, if the job has deadlines.
struct TourClock {
  double per_weight_s = 0;
  double start_s = 0;      // On the mission's clock.
  double delay_price = 0;  // Of each second, for the lateness of its robot's next tours there.
  // For each slot, the tour up to its end, and from its start on. Empty if no visit has a bound.
  std::vector<TimePiece> heads;
  std::vector<TimePiece> tails;

  bool bounded() const { return !heads.empty(); }
  TimePiece whole() const { return bounded() ? heads.back() : TimePiece(); }
  double lateness_s() const { return whole().LatenessFrom(start_s); }
};

// Takes the place of the SoftObjective for tours whose times are no sum over stops.
class TourTimer {
 public:
  virtual ~TourTimer() = default;
  // What a possible change would add, without the table's penalties.
  virtual double Delta(const TourChange& change) = 0;
  virtual void SetCost(int tour, Cost cost, double latest_start_s) = 0;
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
    bool under_way = false;  // The same, also in a table of open tours.
    TourRef origin;
    TourClock clock;
    double toll = 0;  // See SetTolls.
    Pulls::Host host;

    int size() const { return totals.size; }
  };

  // Numbered as in the objective.
  struct RegionRow {
    Site depot;
    int team = 0;
    std::vector<int> tours;  // Those in the table.
    bool movable = false;    // Whether that is all of them, and none is resumed.
    Point centre = {};       // Of their tasks.
    double delay_price = 0;  // Of each second by which the team gets there later.
    double laid_s = 0;       // How long it took when it was laid.
    Site laid_depot = {};
  };

  struct TaskPlace {
    int32_t tour = kNone;  // kNone if the task is not in the table.
    int32_t slot = 0;
    Visit visit;

    // The gap at an end of the task, which is named by the visit that starts there.
    int GapAt(Visit end) const { return end == visit ? slot - 1 : slot; }
  };

  explicit TourTable(const SearchSpace& space);

  // TeamBalance::Member explains `leverage`.
  void Lay(const Mission& mission, std::span<const TourRef> tours, const Softness& softness,
           const Deadlines& deadlines, int leverage);
  // In place of a mission's tours: `count` tours that are out of use, in `region_count` regions
  // with no depots. `timer` must outlive their use.
  void Lay(int count, int region_count, const Deadlines& deadlines, TourTimer& timer);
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
  void SetSoftness(const Softness& softness) { objective_.SetSoftness(softness); }
  // The weight of each task's squared distance from the centre of its region.
  void SetCompactness(double weight) { compactness_ = weight; }
  // What it counts to travel back along a task just covered, or to one that is covered next.
  void SetUTurnPrice(double price) { u_turn_price_ = price; }
  // A stop, or a robot's further tour, takes a fixed time that only the move which empties it would
  // gain. This spreads the share `strength` of that time over its travel, so that short ones drain.
  void SetTolls(double strength);
  // Brings the closed tours' starts, and the prices of delays, up to date. O(tours).
  void RefreshClocks();
  // For a timer to call when a tour starts at another time.
  void SetStart(int tour, double start_s) { tours_[tour].clock.start_s = start_s; }
  const Deadlines& deadlines() const { return deadlines_; }
  bool has_dues() const { return !deadlines_.dues_s.empty(); }
  // What a further millimetre at the start of a tour adds for lateness.
  double LatenessPrice(int tour) const {
    const TourClock& clock = tours_[tour].clock;
    return clock.per_weight_s * (clock.delay_price + deadlines_.Slope(clock.lateness_s()));
  }
  // What a further millimetre adds in all, but for the penalties.
  double PriceOf(int tour) const;
  // What a change may win back in its surcharge: a U-turn, some pull, and a grain of lateness.
  double Slack(const TourChange& change) const {
    const double own = u_turn_price_ + (change.other_tour != kNone ? pull_slack_ : 0);
    if (!has_dues() || !change.possible()) return own;
    return own +
           space_.grain() * (LatenessPrice(change.tour) +
                             (change.other_tour != kNone ? LatenessPrice(change.other_tour) : 0));
  }

  Cost Hop(Node from, Node to, Precision precision) const {
    return precision == Precision::kRough ? Cost::Level(space_.Beeline(from, to))
                                          : travel_(from, to);
  }

  // Judging changes nothing. Of two splices, each takes its pieces from the other's tour.
  [[gnu::always_inline]] TourChange Judge(const Splice& splice, Precision precision) const {
    TourChange change = {.precision = precision};
    if (!Total(splice, precision, change.totals)) return change;
    change.tour = splice.tour;
    if (precision == Precision::kExact)
      change.surcharge = UTurnChange({&splice, 1}) + LatenessChange({&splice, 1});
    return change;
  }
  [[gnu::always_inline]] TourChange Judge(const Splice& a, const Splice& b,
                                          Precision precision) const {
    TourChange change = {.other_tour = b.tour, .precision = precision};
    if (!Total(a, precision, change.totals) || !Total(b, precision, change.other_totals))
      return change;
    change.tour = a.tour;
    if (precision == Precision::kExact)
      change.surcharge = PullChange(a, b.tour) + PullChange(b, a.tour) +
                         UTurnChange(std::array{a, b}) + LatenessChange(std::array{a, b});
    return change;
  }
  // Nothing if it is impossible.
  std::optional<TourTotals> Judge(const TourLayout& layout) const;
  // What the penalties would gain by it.
  double PenaltyChange(const TourLayout& layout, const TourTotals& totals) const;
  // TourTotals::stray of a tour over `pieces`, and of one that has `visit` in a gap. Both need a
  // radius.
  int32_t Stray(Node start, Node end, bool resumed,
                std::initializer_list<std::span<const TourPiece>> pieces) const;
  int32_t Stray(Visit visit, int tour, int gap, Precision precision) const;
  double Pull(TaskId task, int tour) const;
  // What the price of U-turns gains by splices, and by a visit that goes into a gap.
  double UTurnChange(std::span<const Splice> splices) const;
  double UTurnChange(Visit visit, int tour, int gap) const;
  // Likewise the price of lateness. Only the pieces that move are gone through.
  double LatenessChange(std::span<const Splice> splices) const;
  double LatenessChange(Visit visit, int tour, int gap) const;
  // The times of a whole tour. O(visits).
  TimePiece TimeOf(const TourLayout& layout) const;

  // What a change would add to the objective and the penalties; infinite if it is impossible.
  double Delta(const TourChange& change) const {
    if (!change.possible()) return std::numeric_limits<double>::infinity();
    const TourRow& a = tours_[change.tour];
    const double own = change.surcharge + PenaltyChange(a, change.totals);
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
  // Likewise for moving a region's depot, with a gap and new totals for each of its tours.
  double Delta(int region, Site depot, std::span<const int> gaps,
               std::span<const TourTotals> totals) const;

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
    return std::max(Energy(), totals.cost.energy - tour.range) + Energy(totals.stray);
  }
  static Demand OverPayload(const TourRow& tour, const TourTotals& totals) {
    return std::max(Demand(), totals.load - tour.payload);
  }
  double PenaltyChange(const TourRow& tour, const TourTotals& totals) const {
    const double over = OverRange(tour, totals).real();
    const double before = OverRange(tour, tour.totals).real();
    return (penalties_.range + steepness_ * (over + before)) * (over - before) +
           tour.toll * (totals.cost - tour.totals.cost).weight.real() +
           penalties_.payload * (OverPayload(tour, totals) - OverPayload(tour, tour.totals)).real();
  }

  bool Total(const Splice& splice, Precision precision, TourTotals& totals) const;
  TourTotals TotalsOf(const TourRow& tour) const;
  int32_t Stray(const Splice& splice) const;
  // Adds `pieces`, from `at`, which moves to their end. Returns false if that is impossible.
  bool AddPieces(std::span<const TourPiece> pieces, Precision precision, Node& at,
                 TourTotals& totals) const;
  void Adopt(const TourLayout& layout, std::span<const TourSlot> slots);
  // The cost of a reversed piece from `at`, where costs differ by direction. Moves `at` to its end.
  Cost Reversed(const TourPiece& piece, Precision precision, Node& at) const;
  double PullChange(const Splice& to, int from_tour) const;
  // Whether the next region is of the same team.
  bool Precedes(int region) const {
    return region >= 0 && region + 1 < std::ssize(regions_) &&
           regions_[region].team == regions_[region + 1].team;
  }
  // Where its team comes from, and where it goes next.
  std::pair<Site, Site> StopsAround(int region) const;
  SoftObjective::DriveChange DriveChange(int region, Site depot) const;

  static TourSlot EndSlot(Node node) { return {.from = node, .to = node}; }
  TourSlot Follow(const TourSlot& before, Visit visit) const;
  void Append(const TourPiece& piece, TourSlot before, std::vector<TourSlot>& tail) const;
  void Build(const Splice& splice, std::vector<TourSlot>& middle) const;
  void Replace(int index, std::span<const TourSlot> slots);
  void Replace(int index, int keep, int resume, std::span<const TourSlot> middle);
  void Rewrite(const Splice& splice);
  void Settle(int region);
  void FindCentres();
  // Reads the tours' starts off the timeline.
  void ReadClocks(const Mission& mission);
  void Retime(TourRow& tour) const;
  // `time`, and then `pieces`, from `at`, which moves to their end.
  TimePiece Extend(TimePiece time, std::span<const TourPiece> pieces, double per_weight_s,
                   Node& at) const;
  // What the tour adds if it is `head`, and goes on from `at` to its slot `resume`.
  double LatenessChange(const TourRow& tour, const TimePiece& head, Node at, int resume) const;

  const SearchSpace& space_;
  const Problem& problem_;
  const Oracle& travel_;
  const double steepness_;
  const double pull_slack_;
  Deadlines deadlines_;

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

  // With due times: all tours of the teams that are in the table, in the order of their regions.
  struct LaidTour {
    int region = 0;
    int robot = 0;     // In the objective's numbers.
    int tour = kNone;  // In the table, if it is.
    // As it was laid.
    double start_s = 0;
    double latest_s = 0;
    double duration_s = 0;
  };
  std::vector<LaidTour> laid_;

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

[[gnu::always_inline]] inline bool TourTable::AddPieces(std::span<const TourPiece> pieces,
                                                        Precision precision, Node& at,
                                                        TourTotals& totals) const {
  for (const TourPiece& piece : pieces) {
    const auto [first, last, reversed] = piece;
    if (last < first) continue;
    totals.load += last->load - (first - 1)->load;
    totals.size += static_cast<int>(last - first) + 1;
    if (!reversed) {
      totals.cost += Hop(at, first->from, precision) + last->end - first->start;
      at = last->to;
    } else if (last->one_ways != (first - 1)->one_ways) {
      return false;
    } else if (space_.reversible() || precision == Precision::kRough) {
      totals.cost += Hop(at, last->to, precision) + last->end - first->start;
      at = first->from;
    } else {
      totals.cost += Reversed(piece, precision, at);
    }
  }
  return true;
}

// Returns false if the splice is impossible.
[[gnu::always_inline]] inline bool TourTable::Total(const Splice& splice, Precision precision,
                                                    TourTotals& totals) const {
  const TourRow& tour = tours_[splice.tour];
  const TourSlot& kept = tour.slots[splice.keep];
  const TourSlot& resumed = tour.slots[splice.resume];
  TourTotals sum = {kept.end + tour.totals.cost - resumed.start,
                    kept.load + tour.totals.load - (&resumed - 1)->load,
                    tour.size() - (splice.resume - splice.keep - 1)};
  Node at = kept.to;
  if (!AddPieces(splice.pieces, precision, at, sum)) return false;
  sum.cost += Hop(at, resumed.from, precision);
  if (precision == Precision::kExact && problem_.sight) sum.stray = Stray(splice);
  totals = sum;
  return sum.cost.weight.limited();
}

}  // namespace linecover
