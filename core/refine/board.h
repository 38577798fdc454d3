#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "core/refine/atlas.h"
#include "core/refine/soft_objective.h"

namespace linecover {

// A route's place in a mission.
struct RouteRef {
  int team = 0;
  int stop = 0;
  int route = 0;
};

// What going over a limit costs, for each unit of the excess. Going over the range also costs by
// its square, or two long one-way loops would merge into a tour that no small move takes apart.
struct Penalties {
  double range = 1;
  double payload = 1;
};

// Some of a mission's routes, laid out so that cutting and joining them is O(1) to judge. The other
// routes count with their times alone. Reusable, by one thread at a time.
class Board {
 public:
  // A visit with the running totals of its tour. A tour's first and last slots are its depot, and
  // gap i lies between slots i and i + 1.
  struct Slot {
    Visit visit = kNone;
    Node from = kNone;
    Node to = kNone;
    int32_t one_ways = 0;  // Visits so far that cannot be reversed.
    Load load = 0;
    Cost start;  // Before it is covered.
    Cost end;
  };

  struct Totals {
    Cost cost;
    Load load = 0;
    int size = 0;
  };

  struct Tour {
    std::vector<Slot> slots;
    Totals totals;
    int camp = 0;
    int robot = 0;  // In the objective's numbers.
    Length range = 0;
    double seconds_per_time = 0;
    RouteRef origin;

    int size() const { return totals.size; }
  };

  // A stop, numbered as in the objective.
  struct Camp {
    Site depot = kNone;
    int team = 0;
    std::vector<int> tours;  // Those on the board.
    bool whole = false;      // Whether that is all of them.
  };

  struct Place {
    int32_t tour = kNone;  // kNone if the task is not on the board.
    int32_t slot = 0;
    Visit visit = kNone;

    // The gap at an end of the task, which is named by the visit that starts there.
    int GapAt(Visit end) const { return end == visit ? slot - 1 : slot; }
  };

  // The slots of a tour from `first` to `last`; empty if last < first.
  struct Piece {
    const Slot* first = nullptr;
    const Slot* last = nullptr;
    bool reversed = false;
  };

  // A new content for a tour: its own slots up to `keep`, then `pieces`, then its own from
  // `resume`.
  struct Draft {
    int tour = 0;
    int keep = 0;
    int resume = 0;
    std::span<const Piece> pieces;
  };

  explicit Board(const Atlas& atlas);

  void Lay(const Mission& mission, std::span<const RouteRef> routes, const Focus& focus,
           int leverage);
  // Writes back its own routes and their depots, and touches nothing else.
  void Store(Mission& mission) const;

  const Atlas& atlas() const { return atlas_; }
  SoftObjective& objective() { return objective_; }
  Penalties& penalties() { return penalties_; }
  const std::vector<Tour>& tours() const { return tours_; }
  const std::vector<Camp>& camps() const { return camps_; }
  const std::vector<TaskId>& tasks() const { return tasks_; }  // Ascending.
  Place place(TaskId task) const { return places_[task]; }

  Piece PieceOf(int tour, int first, int last, bool reversed = false) const {
    return {tours_[tour].slots.data() + first, tours_[tour].slots.data() + last, reversed};
  }

  // Makes the change if it adds less than `threshold` to the objective.
  bool Try(const Draft& a, double threshold);
  bool Try(const Draft& a, const Draft& b, double threshold);

  // What giving a tour these totals would add.
  double Delta(int tour, const Totals& totals) const {
    const Tour& old = tours_[tour];
    return objective_.Delta(ChangeOf(old, totals)) + Penalty(old, totals) -
           Penalty(old, old.totals);
  }

  // Changes in several steps, which CommitOrUndo must follow. Each returns what it added.
  double Remove(int tour, int first, int last);
  double Insert(int tour, int gap, Visit visit);
  // Moves a whole camp's depot. Each of its tours starts anew after the gap that `gaps` gives it.
  double MoveDepot(int camp, Site depot, std::span<const int> gaps);
  // Keeps the steps if they, having added `delta`, stay under `threshold` with the pull.
  bool CommitOrUndo(double delta, double threshold);

  // What moving a camp's depot adds to its team's drive.
  Length DriveChange(int camp, Site depot) const;

  // The weight of each task's squared distance from the centre of its camp's tasks.
  void SetCompactness(double weight) { compactness_ = weight; }

  // By how much the tours together are over their limits.
  Length over_range() const { return over_range_; }
  Load over_payload() const { return over_payload_; }

 private:
  SoftObjective::Change ChangeOf(const Tour& tour, const Totals& totals) const {
    return {tour.robot,
            tour.seconds_per_time * static_cast<double>(totals.cost.time - tour.totals.cost.time) +
                recharge_s_ * ((totals.size > 0 ? 1 : 0) - (tour.totals.size > 0 ? 1 : 0))};
  }
  static Length OverRange(const Tour& tour, const Totals& totals) {
    return std::max<Length>(0, totals.cost.energy - tour.range);
  }
  Load OverPayload(const Totals& totals) const { return std::max<Load>(0, totals.load - payload_); }
  double Penalty(const Tour& tour, const Totals& totals) const {
    const auto over = static_cast<double>(OverRange(tour, totals));
    return (penalties_.range + steepness_ * over) * over +
           penalties_.payload * static_cast<double>(OverPayload(totals));
  }
  double Delta(const Tour& a, const Totals& new_a, const Tour& b, const Totals& new_b) const;

  bool Estimate(const Draft& draft, Totals& totals) const;
  Totals Build(const Draft& draft, std::vector<Slot>& tail) const;
  void Append(const Piece& piece, Slot before, std::vector<Slot>& tail) const;
  Slot Follow(const Slot& before, Visit visit) const;
  double Replace(int index, int keep, std::span<const Slot> tail);
  double Rewrite(const Draft& draft);
  double Pull(TaskId task, int camp) const;
  double PullChange(const Draft& to, int from_tour) const;

  const Atlas& atlas_;
  const Problem& problem_;
  const Oracle& travel_;
  const Load payload_;
  const double recharge_s_;
  const double steepness_;

  SoftObjective objective_;
  Penalties penalties_;
  std::vector<Tour> tours_;
  std::vector<Camp> camps_;
  std::vector<TaskId> tasks_;
  std::vector<Place> places_;
  Length over_range_ = 0;
  Load over_payload_ = 0;

  double compactness_ = 0;
  std::vector<Point> centres_;  // For each camp.

  // What CommitOrUndo needs.
  struct Saved {
    int tour = 0;
    std::vector<Slot> slots;
  };
  std::vector<Saved> saved_;  // Beyond saved_count_, only their memory is of use.
  size_t saved_count_ = 0;
  std::vector<std::pair<int, Site>> moved_depots_;
  double pull_ = 0;

  std::array<std::vector<Slot>, 2> tails_;
};

}  // namespace linecover
