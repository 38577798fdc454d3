#pragma once

#include <vector>

#include "core/routes/route.h"

namespace linecover {

// How the objective is seen for a while.
struct RouteAims {
  bool hurries = true;  // Whether the last finish counts.
  int last_day = 0;     // If not, a route on a later day costs more than any other change.
  double push = 1;      // What a second of a finish counts against one of travel.
  double soft_s = 1;
};

// The objective as the search sees it, in seconds of one vehicle: all travel, plus a log-sum-exp of
// the finishes, plus one of each priority's last covers.
class RoutePrices {
 public:
  explicit RoutePrices(const RouteSpace& space);

  void Aim(const RouteAims& aims) { aims_ = aims; }
  void Set(int route, const RouteFigures& figures) { figures_[route] = figures; }
  // O(routes). Slope and Estimate go by the figures as of its last call.
  double Total();

  // No more than a unit of weight on a route costs, but for priorities.
  double Slope(int route) const { return slopes_[route]; }
  // Of a task of `level` that adds `weight` and `pause_s` to a route, before its slot `position`,
  // and is done at `done_s`.
  double Estimate(int index, const Route& route, Weight weight, double pause_s, int position,
                  int level, double done_s) const;

 private:
  // One soft maximum.
  struct Term {
    double weight = 0;
    double floor_s = -kEndless;  // A due time, below which nothing is gained.
    double value_s = -kEndless;
  };

  // What one route costs by itself.
  double OwnCost(const Vehicle& vehicle, Weight weight, double finish_s, double idle_s) const;
  template <typename TimeOf>
  double Settle(Term& term, TimeOf time_of) const;
  double Rise(const Term& term, double from_s, double to_s) const;
  bool SpreadsSlack(const Vehicle& vehicle) const;

  const RouteSpace& space_;
  const double per_weight_s_;
  const bool sums_time_;
  RouteAims aims_;
  std::vector<RouteFigures> figures_;
  std::vector<double> slopes_;
  Term finish_;
  std::vector<Term> levels_;
};

}  // namespace linecover
