#include "core/routes/insertion.h"

#include <algorithm>

namespace linecover {

Inserter::Outcome Inserter::Insert(TaskId task, bool thorough, double blink) {
  blink_ = blink;
  best_ = {};
  near_routes_.clear();
  TryNear(task);
  if (thorough || best_.route == kNone) TryRoutes(task, thorough);
  if (best_.route == kNone) return Outcome::kNoPlace;
  std::array<RouteSlot, 3> slots;
  const int count = SlotsOf(best_, slots);
  return table_.Splice(best_.route, best_.position, best_.position, std::span(slots).first(count))
             ? Outcome::kInserted
             : Outcome::kBroken;
}

void Inserter::TryNear(TaskId task) {
  constexpr double kBlink = 0.01;
  for (const Visit end : {VisitOf(task, false), VisitOf(task, true)}) {
    const std::span<const Visit> near = space_.search().Near(end);
    for (const Visit other : near.first((2 * near.size() + 2) / 3)) {
      const auto [index, slot] = table_.place(TaskOf(other));
      if (index < 0 || random_.Chance(kBlink)) continue;
      if (std::ranges::count(near_routes_, index) == 0) near_routes_.push_back(index);
      // The task's own end is joined to the other's.
      const bool before = table_.route(index).slots[slot].visit == other;
      TryGap(before ? Opposite(end) : end, index, before ? slot : slot + 1, false);
    }
  }
}

void Inserter::TryRoutes(TaskId task, bool all) {
  constexpr size_t kFewRoutes = 8;
  const std::vector<int>& own = table_.own();
  if (all || own.size() <= kFewRoutes) {
    for (const int index : own) TryRoute(task, index);
    return;
  }
  while (near_routes_.size() < kFewRoutes / 2) near_routes_.push_back(random_.Pick(own));
  for (const int index : near_routes_) TryRoute(task, index);
}

void Inserter::TryRoute(TaskId task, int index) {
  const Route& route = table_.route(index);
  const Vehicle& vehicle = space_.vehicles()[index];
  const auto try_gaps = [&](int first, int last) {
    for (int position = first; position <= last; ++position) {
      for (const bool backward : {false, true})
        TryGap(VisitOf(task, backward), index, position, true);
    }
  };
  const int window = problem_.tasks[task].window;
  if (window == 0) return try_gaps(1, route.end());
  const std::span<const RouteSlot> slots = route.slots;
  for (const TimeSpan& span : space_.SpansOf(window)) {
    if (span.closes_s < vehicle.ready_s) continue;
    if (span.opens_s > vehicle.limit_s) break;
    const auto first = std::ranges::partition_point(
        slots.begin() + 1, slots.end(),
        [&](const RouteSlot& slot) { return std::ranges::max(slot.latest_s) < span.opens_s; });
    const auto last =
        std::ranges::partition_point(slots.begin(), slots.end() - 1, [&](const RouteSlot& slot) {
          return std::ranges::min(slot.after.time_s) <= span.closes_s;
        });
    try_gaps(static_cast<int>(first - slots.begin()), static_cast<int>(last - slots.begin()));
  }
}

void Inserter::TryGap(Visit visit, int index, int position, bool with_stations) {
  const Service& service = problem_.services[visit];
  if (!service.cost.finite() || (blink_ > 0 && random_.Chance(blink_))) return;
  ++effort_;
  const Route& route = table_.route(index);
  const RouteSlot& last = route.slots[position - 1];
  const RouteSlot& next = route.slots[position];
  RouteSlot slot = RouteSlot::Of(problem_, visit);
  slot.hop = space_.Hop(last.to, service.from);
  const Cost onward = space_.Hop(service.to, next.from);
  // A turn that is forbidden on the way may be free at a station.
  if (!problem_.has_turns() || (slot.hop + onward).finite()) {
    const Weight added = slot.hop.weight + service.cost.weight + onward.weight - next.hop.weight;
    if (table_.prices().Slope(index) * added.real() >= best_.cost) return;
  }
  Choice choice = {0, index, position, visit};
  if (Try(choice, {&slot, 1}) || !with_stations || !space_.needs_stations()) return;
  const Vehicle& vehicle = space_.vehicles()[index];
  const Headway arrived = {
      {},
      last.after.energy + slot.hop.energy + service.cost.energy + onward.energy,
      last.after.load + problem_.tasks[TaskOf(visit)].demand,
      problem_.job.refill_last};
  if (table_.RulesOf(index).HasRoom(arrived, next)) return;
  std::array<RouteSlot, 3> slots;
  const auto attempt = [&](Site before, Site after) {
    choice.stations = {before, after};
    const int count = SlotsOf(choice, slots);
    for (int i = 0; i < count; ++i)
      slots[i].hop = space_.Hop(i > 0 ? slots[i - 1].to : last.to, slots[i].from);
    effort_ += count;
    return Try(choice, std::span(slots).first(count));
  };
  bool any = false;
  const std::span<const Site> stations = space_.StationsNear(TaskOf(visit), vehicle);
  for (const Site station : stations) {
    any = attempt(station, {}) || any;
    any = attempt({}, station) || any;
  }
  if (any) return;
  for (const Site before : stations) {
    for (const Site after : stations) attempt(before, after);
  }
}

bool Inserter::Try(const Choice& choice, std::span<const RouteSlot> slots) {
  const Route& route = table_.route(choice.route);
  const RouteRules rules = table_.RulesOf(choice.route);
  const RouteSlot& next = route.slots[choice.position];
  Headway state = route.slots[choice.position - 1].after;
  const Cost onward = space_.Hop(slots.back().to, next.from);
  Weight added = onward.weight + problem_.services[choice.visit].cost.weight - next.hop.weight;
  double done_s = 0;
  for (const RouteSlot& slot : slots) {
    if (!rules.Serve(slot, slot.hop, state)) return false;
    added += slot.hop.weight;
    if (slot.visit != kNone) done_s = std::ranges::min(state.time_s);
  }
  if (!rules.Joins(state, onward, next)) return false;
  const double pause_s =
      space_.vehicles()[choice.route].refill_s * static_cast<double>(slots.size() - 1);
  const double cost =
      table_.prices().Estimate(choice.route, route, added, pause_s, choice.position,
                               space_.search().LevelOf(choice.visit), done_s) +
      space_.vehicles()[0].per_weight_s * table_.Pull(TaskOf(choice.visit), choice.route);
  if (cost < best_.cost) (best_ = choice).cost = cost;
  return true;
}

int Inserter::SlotsOf(const Choice& choice, std::array<RouteSlot, 3>& slots) const {
  int count = 0;
  if (choice.stations[0] != kNone) slots[count++] = RouteSlot::Of(problem_, choice.stations[0]);
  slots[count++] = RouteSlot::Of(problem_, choice.visit);
  if (choice.stations[1] != kNone) slots[count++] = RouteSlot::Of(problem_, choice.stations[1]);
  return count;
}

}  // namespace linecover
