#include "core/routes/route.h"

namespace linecover {

Route RouteRules::Empty() const {
  Route route;
  route.slots = {{.to = vehicle_.start}, {.from = vehicle_.end}};
  route.slots[0].after = {{vehicle_.ready_s, kEndless},
                          vehicle_.used,
                          vehicle_.load,
                          problem_.job.refill_last && vehicle_.load > Demand()};
  route.slots[1].hop = space_.Hop(vehicle_.start, vehicle_.end);
  return route;
}

double RouteRules::LatestRest(double time_s) const {
  const double start_s = std::min(vehicle_.break_until_s, time_s - vehicle_.break_s);
  return vehicle_.break_s > 0 && start_s >= vehicle_.break_from_s ? start_s : -kEndless;
}

double RouteRules::LatestStart(const RouteSlot& slot, double done_s) const {
  if (slot.visit == kNone) {
    const double start_s = done_s - vehicle_.refill_s;
    return start_s >= vehicle_.refills_from_s ? start_s : -kEndless;
  }
  const double cover_s = vehicle_.TimeOf(problem_.services[slot.visit].cost.weight);
  const int window = problem_.tasks[TaskOf(slot.visit)].window;
  if (window == 0) return done_s - cover_s;
  double latest_s = -kEndless;
  for (const TimeSpan& span : space_.SpansOf(window)) {
    if (span.opens_s > done_s) break;
    const double start_s = std::min(done_s, span.closes_s + kRounding.count() / 2) - cover_s;
    if (start_s >= span.opens_s) latest_s = std::max(latest_s, start_s);
  }
  return latest_s;
}

double RouteRules::Finish(const Headway& arrived) const {
  return arrived.time_s[0] <= vehicle_.break_until_s ? arrived.time_s[0] : arrived.time_s[1];
}

bool RouteRules::Label(Route& route, int from) const {
  std::vector<RouteSlot>& slots = route.slots;
  const int end = route.end();
  Headway state = slots[from - 1].after;
  Weight sum = slots[from - 1].sum;
  for (int i = from; i < end; ++i) {
    RouteSlot& slot = slots[i];
    if (!Serve(slot, slot.hop, state)) return false;
    slot.after = state;
    sum += slot.hop.weight;
    slot.sum = sum += slot.visit != kNone ? problem_.services[slot.visit].cost.weight : Weight();
    slot.task_count = slots[i - 1].task_count + (slot.visit != kNone ? 1 : 0);
  }
  if (!Travel(slots[end].hop, state) || state.covered) return false;
  slots[end].after = state;
  RouteFigures& figures = route.figures;
  figures.weight = slots[end].sum = sum + slots[end].hop.weight;
  figures.task_count = slots[end - 1].task_count;
  figures.finish_s =
      end > 1 || figures.weight > Weight() || !vehicle_.fresh ? Finish(state) : -kEndless;
  if (figures.finish_s == kEndless ||
      (figures.task_count > 0 && figures.finish_s > vehicle_.limit_s + kRounding.count() / 2))
    return false;
  figures.idle_s = 0;
  if (const RouteSlot& first = slots[1];
      first.visit != kNone && problem_.tasks[TaskOf(first.visit)].window != 0)
    figures.idle_s =
        std::ranges::min(first.after.time_s) - vehicle_.TimeOf(first.sum) - vehicle_.ready_s;
  LabelBackward(route, from, end);
  FindPriorities(route);
  return true;
}

void RouteRules::LabelBackward(Route& route, int from, int end) const {
  std::vector<RouteSlot>& slots = route.slots;
  const bool refills = space_.needs_stations();
  RouteSlot& last = slots.back();
  last.latest_s = {std::min(vehicle_.limit_s, vehicle_.break_until_s),
                   vehicle_.break_s > 0 ? vehicle_.limit_s : -kEndless};
  for (int i = end - 1; i > 0; --i) {
    RouteSlot& slot = slots[i];
    const RouteSlot& next = slots[i + 1];
    const double way_s = vehicle_.TimeOf(next.hop.weight);
    std::array latest_s = {next.latest_s[0] - way_s, -kEndless};
    if (vehicle_.break_s > 0) {
      const double leave_s = next.latest_s[1] - way_s;
      latest_s[1] = LatestStart(slot, leave_s);
      latest_s[0] = std::max(LatestStart(slot, std::max(latest_s[0], LatestRest(leave_s))),
                             LatestRest(latest_s[1]));
    } else {
      latest_s[0] = LatestStart(slot, latest_s[0]);
    }
    Energy energy;
    Demand load;
    if (refills && slot.visit != kNone) {
      energy = problem_.services[slot.visit].cost.energy + next.hop.energy + next.energy_left;
      load = problem_.tasks[TaskOf(slot.visit)].demand + next.load_left;
    }
    const bool later = slot.visit == kNone || next.refills_later;
    if (i < from && latest_s == slot.latest_s && energy == slot.energy_left &&
        load == slot.load_left && later == slot.refills_later)
      return;
    slot.latest_s = latest_s;
    slot.energy_left = energy;
    slot.load_left = load;
    slot.refills_later = later;
  }
}

void RouteRules::FindPriorities(Route& route) const {
  const int levels = problem_.job.priorities.timed_levels();
  if (levels == 0) return;
  route.figures.done_s.fill(-kEndless);
  route.last_of_level.fill(0);
  for (int i = 1; i < route.end(); ++i) {
    const RouteSlot& slot = route.slots[i];
    if (slot.visit == kNone) continue;
    const int level = space_.search().LevelOf(slot.visit);
    if (level >= std::min(levels, kMaxPriorities)) continue;
    route.figures.done_s[level] = std::ranges::min(slot.after.time_s);
    route.last_of_level[level] = i;
  }
}

DraftRoute RouteRules::Draft(const Route& route) const {
  DraftRoute draft = {.weight = route.figures.weight};
  if (route.figures.finish_s == -kEndless) return draft;
  const std::vector<RouteSlot>& slots = route.slots;
  const auto way_s = [&](int i) { return vehicle_.TimeOf(slots[i].hop.weight); };
  for (int i = route.end(); slots.back().after.time_s[0] > vehicle_.break_until_s; --i) {
    const auto [without, with] = slots[i - 1].after.time_s;
    const double before_s = Rested(without) + way_s(i);
    const double after_s = Rested(without + way_s(i));
    if (i > 1 && with + way_s(i) <= std::min(before_s, after_s)) continue;
    draft.break_at = 2 * (i - 1) + (before_s <= after_s ? 0 : 1);
    break;
  }
  for (int i = 1; i < route.end(); ++i) {
    const RouteSlot& slot = slots[i];
    const bool rested = draft.break_at != kNone && draft.break_at < 2 * i;
    const double own_s = slot.visit == kNone
                             ? vehicle_.refill_s
                             : vehicle_.TimeOf(problem_.services[slot.visit].cost.weight);
    draft.stops.push_back({slot.visit, slot.station,
                           Seconds(slot.after.time_s[rested ? 1 : 0] - own_s - vehicle_.origin_s)});
  }
  draft.finish = Seconds(route.figures.finish_s + vehicle_.drive_home_s - vehicle_.origin_s);
  draft.idle = Seconds(route.figures.idle_s);
  return draft;
}

}  // namespace linecover
