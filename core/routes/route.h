#pragma once

// A route with labels on each stop, from which an insertion is checked in constant time. Windows,
// the break, the shift, the range and the payload are all hard.

#include <algorithm>
#include <array>
#include <vector>

#include "core/routes/route_space.h"

namespace linecover {

// How a vehicle stands when it leaves a stop.
struct Headway {
  std::array<double, 2> time_s;  // The soonest without its break, and with it. Endless if never.
  // Since the last refill.
  Energy energy;
  Demand load;
  bool covered = false;
};

// A stop of a route: a visit, a station, or one of its two ends.
struct RouteSlot {
  Visit visit = {};
  Site station = {};
  Node from = {};
  Node to = {};
  Cost hop = Cost::Infinite();  // From the slot before.
  Headway after = {};
  Weight sum = {};         // From the start, with this slot.
  int32_t task_count = 0;  // Likewise.
  double pull = 0;         // Likewise. The table keeps it.
  // The latest that a vehicle may arrive here, before its break and after it.
  std::array<double, 2> latest_s = {};
  // From the arrival here until the next refill or the end.
  Energy energy_left = {};
  Demand load_left = {};
  bool refills_later = false;  // Here or further on.

  static RouteSlot Of(const Problem& problem, Visit visit) {
    return {.visit = visit, .from = problem.services[visit].from, .to = problem.services[visit].to};
  }
  static RouteSlot Of(const Problem& problem, Site station) {
    return {.station = station, .from = problem.Arrive(station), .to = problem.Leave(station)};
  }
};

// What a route counts for.
struct RouteFigures {
  Weight weight = {};
  double finish_s = -kEndless;  // So it stays if the vehicle does not move.
  double idle_s = 0;            // Its wait before its first move.
  int task_count = 0;
  double pull = 0;
  std::array<double, kMaxPriorities> done_s = {};  // When each priority is, or -kEndless.
};

struct Route {
  std::vector<RouteSlot> slots;  // With both ends.
  RouteFigures figures;
  std::array<int, kMaxPriorities> last_of_level = {};  // Positions in `slots`.

  int end() const { return static_cast<int>(slots.size()) - 1; }
};

// The rules of one vehicle's day.
class RouteRules {
 public:
  RouteRules(const RouteSpace& space, const Vehicle& vehicle)
      : space_(space), problem_(space.problem()), vehicle_(vehicle) {}

  // Its two ends, without labels.
  Route Empty() const;

  // Goes on by `hop` to a visit or a station, and does that. Returns whether it can.
  bool Serve(const RouteSlot& slot, Cost hop, Headway& state) const {
    if (!Travel(hop, state)) return false;
    const Job& job = problem_.job;
    if (slot.visit == kNone) {
      if (!space_.MayRefill(vehicle_, slot.station)) return false;
      state = {state.time_s, {}, {}, false};
      for (double& time_s : state.time_s)
        time_s = std::max(time_s, vehicle_.refills_from_s) + vehicle_.refill_s;
    } else {
      const Task& task = problem_.tasks[TaskOf(slot.visit)];
      const Cost cost = problem_.services[slot.visit].cost;
      state = {state.time_s, state.energy + cost.energy, state.load + task.demand, job.refill_last};
      if (!cost.finite() || state.energy > vehicle_.range || state.load > vehicle_.payload)
        return false;
      for (double& time_s : state.time_s)
        time_s = Done(task.window, time_s, vehicle_.TimeOf(cost.weight));
    }
    if (state.time_s[0] > vehicle_.break_until_s) state.time_s[0] = kEndless;
    return std::min(state.time_s[0], state.time_s[1]) < kEndless;
  }

  // Whether it can go on by `hop` to `next`, and from there as that one's route does.
  bool Joins(Headway state, Cost hop, const RouteSlot& next) const {
    return Travel(hop, state) && HasRoom(state, next) &&
           (state.time_s[0] <= next.latest_s[0] || state.time_s[1] <= next.latest_s[1]);
  }
  // The same, as far as refills go, for one that has arrived.
  bool HasRoom(const Headway& state, const RouteSlot& next) const {
    return state.energy + next.energy_left <= vehicle_.range &&
           state.load + next.load_left <= vehicle_.payload &&
           (!state.covered || next.refills_later);
  }

  // When it is home if it goes there by `hop`. Endless if it cannot.
  double Home(Headway state, Cost hop) const {
    return Travel(hop, state) && !state.covered ? Finish(state) : kEndless;
  }

  // Works out the labels and the figures, given the hops, and the labels before `from`. Returns
  // whether the route keeps all rules. One that only comes home may be late.
  bool Label(Route& route, int from) const;
  // The labels that look ahead, for the slots before `end`. Before `from` it stops at the first
  // that stays as it is.
  void LabelBackward(Route& route, int from, int end) const;
  // Of a route that keeps the rules.
  DraftRoute Draft(const Route& route) const;

 private:
  // The break may come before the way or after it.
  bool Travel(Cost hop, Headway& state) const {
    state.energy += hop.energy;
    if (!hop.finite() || state.energy > vehicle_.range) return false;
    auto& [without, with] = state.time_s;
    const double way_s = vehicle_.TimeOf(hop.weight);
    if (vehicle_.break_s > 0)
      with = std::min(std::min(with, Rested(without)) + way_s, Rested(without + way_s));
    without += way_s;
    return true;
  }
  double Rested(double time_s) const {
    return time_s <= vehicle_.break_until_s
               ? std::max(time_s, vehicle_.break_from_s) + vehicle_.break_s
               : kEndless;
  }
  // The soonest end of a cover that can start at `time_s`.
  double Done(int window, double time_s, double cover_s) const {
    if (window == 0 || time_s == kEndless) return time_s + cover_s;
    for (const TimeSpan& span : space_.SpansOf(window)) {
      const double done_s = std::max(time_s, span.opens_s) + cover_s;
      if (done_s <= span.closes_s + kRounding.count()) return done_s;
    }
    return kEndless;
  }
  // The inverses of those two.
  double LatestRest(double time_s) const;
  double LatestStart(const RouteSlot& slot, double done_s) const;
  double Finish(const Headway& arrived) const;
  void FindPriorities(Route& route) const;

  const RouteSpace& space_;
  const Problem& problem_;
  const Vehicle& vehicle_;
};

}  // namespace linecover
