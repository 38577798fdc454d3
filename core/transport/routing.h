#pragma once

// Routing the teams between depots: a min-max multiple travelling salesman problem, in which the
// time spent at each depot counts as well as the driving.

#include <optional>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/base/random.h"
#include "core/model/problem.h"
#include "core/timeline/outlook.h"

namespace linecover {

// For each team, the regions that it covers, in order.
using Assignment = std::vector<std::vector<int>>;

// A team's time as a sum of stays and drives, by its Rhythm. All figures are seconds.
class RoutingProblem {
 public:
  // Stands for a team's base before its first region, and for its finish after its last.
  static constexpr int kEnd = -1;
  // The stay of a team that cannot do the work of a region.
  static constexpr double kForbiddenS = 1e13;

  // `measure(from, to, lengths)` writes the drive from one site to each of several.
  using Measurer = absl::FunctionRef<void(Site, std::span<const Site>, std::span<Distance>)>;
  // `workloads(team, region)` is what the team's robots would have to do there; nothing if they
  // cannot.
  using Workloads = absl::FunctionRef<std::optional<std::span<const Workload>>(int, int)>;

  RoutingProblem(const Problem& problem, std::span<const Site> depots, Measurer measure,
                 Workloads workloads, const Context& context);

  // Measures with a search from each depot and base.
  static RoutingProblem BySearch(const Problem& problem, std::span<const Site> depots,
                                 Workloads workloads, const Context& context);

  // Adds to all of a team's times, so that with `order` it is done at `finish`.
  void Calibrate(int team, std::span<const int> order, Seconds finish);

  // Whether all teams' times together come before the latest, as when distance is the objective.
  bool minimises_total() const { return minimises_total_; }
  int region_count() const { return region_count_; }
  int team_count() const { return static_cast<int>(teams_.size()); }

  double DriveSeconds(int team, int from, int to) const {
    const TeamRows& own = teams_[team];
    if (to == kEnd && own.finish == kNone) return 0;
    const Distance length =
        lengths_[(from == kEnd ? own.base : from) * width_ + (to == kEnd ? own.finish : to)];
    return own.seconds_per_length *
           FeltDrive(length, from == kEnd || to == kEnd ? Distance() : own.hidden);
  }
  double StaySeconds(int team, int region) const { return stays_[team * region_count_ + region]; }
  double TeamSeconds(int team, std::span<const int> order) const;

 private:
  struct TeamRows {
    int base = kNone;  // Rows of the table.
    int finish = kNone;
    double seconds_per_length = 0;
    Distance hidden;
    double offset_s = 0;
  };

  bool minimises_total_;
  int region_count_;
  size_t width_ = 0;
  std::vector<TeamRows> teams_;
  std::vector<Distance> lengths_;
  std::vector<double> stays_;
};

// Moves, swaps and reverses regions while that shortens the teams' times. A team counts the more,
// the later it ends: steeply so within `softness_s` of the mean and beyond. Returns the moves it
// tried.
int64_t ImproveAssignment(const RoutingProblem& routing, double softness_s, Assignment& assignment,
                          const Context& context);

// A genetic algorithm with local search, which tries about `effort` moves.
Assignment RouteTeams(const RoutingProblem& routing, int64_t effort, Random& random,
                      const Context& context);

}  // namespace linecover
