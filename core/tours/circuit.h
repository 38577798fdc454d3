#pragma once

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/timeline/mission.h"
#include "core/tours/postman.h"
#include "core/tours/walk.h"

namespace linecover {

// Visits in a fixed order, with all that cutting them into tours from one depot needs.
class Circuit {
 public:
  struct Entry {
    Visit visit;
    Cost hop;  // From the previous visit. Infinite if the turns allow no such way.
    Cost cover;
    Cost out;   // From the depot to this visit.
    Cost back;  // From this visit to the depot.
    Demand demand;
  };

  explicit Circuit(std::span<const Entry> entries);

  int size() const { return static_cast<int>(visits_.size()); }

  // The tour over the visits from `begin` to before `end` costs Opening(begin) + Closing(end).
  Cost Opening(int begin) const { return openings_[begin]; }
  Cost Closing(int end) const { return closings_[end - 1]; }
  Cost CostOf(int begin, int end) const { return Opening(begin) + Closing(end); }
  Demand LoadOf(int begin, int end) const { return loads_[end] - loads_[begin]; }
  // Appends that tour. Where it would have to go by way of the depot, it becomes several.
  void AddTours(int begin, int end, std::vector<DraftTour>& tours) const;

 private:
  std::vector<Visit> visits_;
  std::vector<bool> breaks_;  // Whether a visit has no hop.
  std::vector<Cost> openings_;
  std::vector<Cost> closings_;
  std::vector<Demand> loads_ = {Demand()};
};

// The postman problem of covering `tasks` with travel between `sites`, which must hold their ends.
// Node i is sites[i], and duties are tagged with their tasks. `by_length` weighs lengths
// whatever the goal. With `at_barriers`, each side of a barrier that is no depot is a further node.
PostmanProblem PostmanProblemOf(const Problem& problem, std::span<const TaskId> tasks,
                                std::span<const Site> sites, bool by_length, bool at_barriers);

// Measures `visits` from `depot`. A visit that would be beyond `range` even alone is turned round.
Circuit MeasureCircuit(const Problem& problem, Site depot, std::span<const Visit> visits,
                       Energy range);

// A postman circuit over `tasks`, each of which must be within `range` of `depot` alone. Travel may
// stray from the tasks by `detour` times the distance of the farthest; at 1, no shorter circuit is
// missed on two-way streets, however large the network.
absl::StatusOr<Circuit> BuildCircuit(const Problem& problem, Site depot,
                                     std::span<const TaskId> tasks, Energy range, double detour,
                                     const Context& context);
// Its walk, for which the tasks need only lie in the depot's zone.
absl::StatusOr<Walk> BuildWalk(const Problem& problem, Site depot, std::span<const TaskId> tasks,
                               double detour, const Context& context);

}  // namespace linecover
