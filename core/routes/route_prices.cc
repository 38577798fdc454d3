#include "core/routes/route_prices.h"

#include <algorithm>
#include <cmath>

namespace linecover {
namespace {

constexpr double kNegligible = -25;  // As an exponent.
constexpr double kFurtherDayS = 1e8;

}  // namespace

RoutePrices::RoutePrices(const RouteSpace& space)
    : space_(space),
      per_weight_s_(space.problem().job.teams[0].RobotTime(Weight(1)).count()),
      sums_time_(space.problem().job.goal.sums_time()),
      figures_(space.vehicles().size()),
      slopes_(space.vehicles().size()) {
  const Priorities& priorities = space.problem().job.priorities;
  finish_.weight = static_cast<double>(std::ranges::count(space.vehicles(), 0, &Vehicle::day));
  levels_.resize(std::min(kMaxPriorities, priorities.timed_levels()));
  double weight =
      finish_.weight * space.search().tuning().urgency * (priorities.has_due_times ? 4 : 1);
  for (auto level = std::ssize(levels_) - 1; level >= 0; --level, weight *= 3)
    levels_[level] = {weight, priorities.levels[level].deadline.count()};
}

// A full day passes work on to one with time to spare, which can then take some of the last day's.
bool RoutePrices::SpreadsSlack(const Vehicle& vehicle) const {
  return aims_.hurries && vehicle.day < aims_.last_day && space_.problem().job.windows.empty();
}

double RoutePrices::OwnCost(const Vehicle& vehicle, Weight weight, double finish_s,
                            double idle_s) const {
  if (finish_s == -kEndless) return 0;
  double cost = per_weight_s_ * weight.real();
  if (sums_time_) cost = std::lerp(finish_s - vehicle.origin_s - idle_s, cost, 0.2 / aims_.push);
  if (!aims_.hurries && vehicle.day > aims_.last_day) cost += kFurtherDayS;
  if (SpreadsSlack(vehicle))
    cost += aims_.soft_s * std::exp(std::min(0.0, finish_s - vehicle.limit_s) / aims_.soft_s);
  return cost;
}

template <typename TimeOf>
double RoutePrices::Settle(Term& term, TimeOf time_of) const {
  const std::span<const Vehicle> vehicles = space_.vehicles();
  double most_s = std::max(0.0, term.floor_s);
  for (size_t i = 0; i < figures_.size(); ++i)
    most_s = std::max(most_s, time_of(figures_[i], vehicles[i]) + vehicles[i].to_mission_s);
  double sum = std::exp((std::max(0.0, term.floor_s) - most_s) / aims_.soft_s);
  for (size_t i = 0; i < figures_.size(); ++i) {
    const double exponent =
        (time_of(figures_[i], vehicles[i]) + vehicles[i].to_mission_s - most_s) / aims_.soft_s;
    if (exponent > kNegligible) sum += std::exp(exponent);
  }
  term.value_s = most_s + aims_.soft_s * std::log(sum);
  return aims_.push * term.weight * term.value_s;
}

double RoutePrices::Total() {
  double total = 0;
  if (aims_.hurries) {
    total += Settle(finish_, [](const RouteFigures& route, const Vehicle& vehicle) {
      return route.finish_s + vehicle.drive_home_s;
    });
  }
  for (size_t level = 0; level < levels_.size(); ++level) {
    total += Settle(levels_[level], [&](const RouteFigures& route, const Vehicle&) {
      return route.task_count > 0 ? route.done_s[level] : -kEndless;
    });
  }
  // A wait for a window takes up what is added before it.
  const bool pinned = !space_.problem().job.windows.empty();
  for (size_t i = 0; i < figures_.size(); ++i) {
    const Vehicle& vehicle = space_.vehicles()[i];
    const RouteFigures& route = figures_[i];
    total +=
        OwnCost(vehicle, route.weight, route.finish_s, route.idle_s) + per_weight_s_ * route.pull;
    double per_finish = 0;
    const double exponent =
        (route.finish_s + vehicle.to_mission_s - finish_.value_s) / aims_.soft_s;
    if (aims_.hurries && !pinned && exponent > kNegligible)
      per_finish = aims_.push * finish_.weight * std::exp(exponent);
    if (SpreadsSlack(vehicle))
      per_finish += std::exp(std::min(0.0, route.finish_s - vehicle.limit_s) / aims_.soft_s);
    slopes_[i] =
        (sums_time_ ? vehicle.per_weight_s : per_weight_s_) + per_finish * vehicle.per_weight_s;
  }
  return total;
}

double RoutePrices::Rise(const Term& term, double from_s, double to_s) const {
  const double from = (from_s - term.value_s) / aims_.soft_s;
  const double to = (to_s - term.value_s) / aims_.soft_s;
  if (to < kNegligible || to <= from) return 0;
  const double rise = to > -kNegligible ? to : std::log1p(std::exp(to) - std::exp(from));
  return aims_.push * term.weight * aims_.soft_s * rise;
}

double RoutePrices::Estimate(int index, const Route& route, Weight weight, double pause_s,
                             int position, int level, double done_s) const {
  const Vehicle& vehicle = space_.vehicles()[index];
  const RouteFigures& figures = route.figures;
  const double added_s = vehicle.TimeOf(weight) + pause_s;
  // Time that is added before a wait is not added after it.
  const RouteSlot& next = route.slots[position];
  const bool waits = !space_.problem().job.windows.empty();
  const double straight_s =
      done_s + vehicle.TimeOf(figures.weight - route.slots[position - 1].sum - next.hop.weight);
  const double finish_s = figures.finish_s == -kEndless
                              ? std::max(straight_s, vehicle.ready_s + added_s)
                          : waits ? std::max(figures.finish_s, straight_s)
                                  : figures.finish_s + added_s;
  const double idle_s =
      figures.task_count > 0 ? figures.idle_s : finish_s - vehicle.ready_s - added_s;
  double cost = OwnCost(vehicle, figures.weight + weight, finish_s, idle_s) -
                OwnCost(vehicle, figures.weight, figures.finish_s, figures.idle_s);
  const double shift_s = vehicle.to_mission_s;
  if (aims_.hurries)
    cost += Rise(finish_, figures.finish_s + vehicle.drive_home_s + shift_s,
                 finish_s + vehicle.drive_home_s + shift_s);
  for (int own = 0; own < std::ssize(levels_); ++own) {
    const double before_s = figures.task_count > 0 ? figures.done_s[own] : -kEndless;
    if (position <= route.last_of_level[own]) {
      cost += Rise(levels_[own], before_s + shift_s, before_s + added_s + shift_s);
    } else if (own == level) {
      cost += Rise(levels_[own], before_s + shift_s, done_s + shift_s);
    }
  }
  return cost;
}

}  // namespace linecover
