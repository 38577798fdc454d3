#pragma once

// Routing the teams between depots: a min-max multiple travelling salesman problem, in which the
// time spent at each depot counts as well as the driving.

#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/base/random.h"
#include "core/model/problem.h"

namespace linecover {

// For each team, the stops that it makes, in order.
using Orders = std::vector<std::vector<int>>;

class RoutingProblem {
 public:
  // Stands for a team's base before its first stop, and for its finish after its last.
  static constexpr int kEnd = -1;
  // The stay of a team that cannot do the work of a stop.
  static constexpr double kForbiddenS = 1e13;

  // `measure(from, to, lengths)` writes the drive from one site to each of several.
  using Measure = absl::FunctionRef<void(Site, std::span<const Site>, std::span<Length>)>;
  // `stay_s(team, stop)` is the time that the team would spend there.
  using Stay = absl::FunctionRef<double(int, int)>;

  RoutingProblem(const Problem& problem, std::span<const Site> depots, Measure measure, Stay stay_s,
                 const Context& context);
  // Measures with a search from each depot and base.
  static RoutingProblem BySearch(const Problem& problem, std::span<const Site> depots, Stay stay_s,
                                 const Context& context);

  // The same between near depots, and with estimates between the rest: linear in the network, where
  // a full search from each depot is not.
  static RoutingProblem ByNearSearch(const Problem& problem, std::span<const Site> depots,
                                     Stay stay_s, const Context& context);

  // Whether all teams' times together come before the latest, as when distance is the objective.
  bool minimises_total() const { return minimises_total_; }
  int stop_count() const { return stop_count_; }
  int team_count() const { return static_cast<int>(teams_.size()); }

  Length Drive(int team, int from, int to) const {
    const Team& ends = teams_[team];
    if (to == kEnd && ends.finish == kNone) return 0;
    return lengths_[(from == kEnd ? ends.base : from) * width_ + (to == kEnd ? ends.finish : to)];
  }
  double DriveSeconds(int team, Length length) const {
    return static_cast<double>(length) * teams_[team].seconds_per_length;
  }
  double StaySeconds(int team, int stop) const { return stays_[team * stop_count_ + stop]; }

  Length Drive(int team, std::span<const int> order) const;
  double Seconds(int team, std::span<const int> order) const;

 private:
  struct Team {
    int base = kNone;  // Rows of the table.
    int finish = kNone;
    double seconds_per_length = 0;
  };

  bool minimises_total_;
  int stop_count_;
  size_t width_ = 0;
  std::vector<Team> teams_;
  std::vector<Length> lengths_;
  std::vector<double> stays_;
};

// Moves, swaps and reverses stops while that shortens the teams' times. A team counts the more, the
// later it ends: steeply so within `softness_s` of the mean and beyond. Returns the moves it tried.
int64_t ImproveOrders(const RoutingProblem& routing, double softness_s, Orders& orders,
                      const Context& context);

// A genetic algorithm with local search, which tries about `effort` moves.
Orders RouteTeams(const RoutingProblem& routing, int64_t effort, Random& random,
                  const Context& context);

}  // namespace linecover
