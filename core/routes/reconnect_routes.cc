#include <algorithm>

#include "core/routes/route_moves.h"

namespace linecover {

RouteMoves::RouteMoves(RouteTable& table, Random& random)
    : table_(table),
      space_(table.space()),
      problem_(space_.problem()),
      random_(random),
      inserter_(table, random) {}

int RouteMoves::Judge(bool valid, double threshold_s) {
  const double total = valid ? table_.prices().Total() : kEndless;
  if (valid && total - total_ < threshold_s) {
    table_.Keep();
    total_ = total;
  } else {
    table_.Undo();
    Reprice();
  }
  return 1 + (table_.TakeEffort() + static_cast<int>(space_.vehicles().size())) / 6 +
         inserter_.TakeEffort() / 3;
}

RouteMoves::Gap RouteMoves::GapNear(Visit end) const {
  const std::span<const Visit> near = space_.search().Near(end);
  // The nearest most often.
  const Visit other = near[random_.Below(1 + random_.Below(near.size()))];
  const auto [index, slot] = table_.place(TaskOf(other));
  if (index < 0) return {};
  const bool before = table_.route(index).slots[slot].visit == other;
  return {index, before ? slot : slot + 1, before};
}

RouteMoves::Gap RouteMoves::GapNear(int index, int slot, bool at_start) const {
  const Visit visit = table_.route(index).slots[slot].visit;
  return visit == kNone ? Gap() : GapNear(at_start ? visit : Opposite(visit));
}

int RouteMoves::Reconnect(TaskId task, double threshold_s) {
  const auto [index, slot] = table_.place(task);
  if (index < 0) return 1;
  const bool at_start = random_.Chance(0.5);
  const Gap own = {index, at_start ? slot : slot + 1, at_start};
  const Gap other = GapNear(index, slot, at_start);
  if (other.route == kNone || (other.route == own.route && other.slot == own.slot)) return 1;
  if (other.before_task == at_start) return JoinTurned(own, other, threshold_s);
  return at_start ? Join(other, own, threshold_s) : Join(own, other, threshold_s);
}

// The task before `after` comes to be followed by the one behind `before`.
int RouteMoves::Join(Gap after, Gap before, double threshold_s) {
  const int a_end = table_.route(after.route).end();
  const int b_end = table_.route(before.route).end();
  const bool apart = after.route != before.route;
  const int kind = random_.Below(apart ? 8 : 6);
  const int few = random_.Between(1, 3);
  if (kind < 3) {
    // A run from `before` on, best one that ends near what now follows `after`.
    const Gap end = kind > 0 ? GapNear(after.route, after.slot, true)
                             : Gap{before.route, std::min(b_end, before.slot + few)};
    if (end.route != before.route || end.slot <= before.slot) return 1;
    return Shift({before.route, before.slot, end.slot}, after, threshold_s);
  }
  if (kind < 6) {
    const Gap begin = kind > 3 ? GapNear(before.route, before.slot - 1, false)
                               : Gap{after.route, std::max(1, after.slot - few)};
    if (begin.route != after.route || begin.slot >= after.slot) return 1;
    return Shift({after.route, begin.slot, after.slot}, before, threshold_s);
  }
  Run a = {after.route, after.slot, a_end};
  Run b = {before.route, before.slot, b_end};
  if (kind == 7) {
    // Runs that end near each other, in place of the tails.
    a.end = std::min(a_end, a.begin + (random_.Chance(0.5) ? few : random_.Between(1, 40)));
    const Gap end = GapNear(a.route, a.end, true);
    if (end.route != b.route || end.slot <= b.begin) return 1;
    b.end = end.slot;
  }
  return Attempt({{a, {b}}, {b, {a}}}, threshold_s);
}

// Two starts, or two ends, are joined.
int RouteMoves::JoinTurned(Gap own, Gap other, double threshold_s) {
  constexpr int kLongestOnOneWays = 6;
  if (own.route == other.route && random_.Chance(0.6)) {
    const auto [begin, end] = std::minmax(own.slot, other.slot);
    if (end - begin > kLongestOnOneWays && !space_.search().reversible()) return 1;
    return Attempt({{{own.route, begin, end}, {Run{own.route, begin, end, true}}}}, threshold_s);
  }
  const int few = random_.Between(1, 3);
  const Run run =
      own.before_task
          ? Run{own.route, own.slot, std::min(table_.route(own.route).end(), own.slot + few), true}
          : Run{own.route, std::max(1, own.slot - few), own.slot, true};
  return Shift(run, other, threshold_s);
}

int RouteMoves::Shift(const Run& run, Gap to, double threshold_s) {
  const int index = run.route;
  if (to.route != index)
    return Attempt({{{index, run.begin, run.end}, {}}, {{to.route, to.slot, to.slot}, {run}}},
                   threshold_s);
  if (to.slot >= run.begin && to.slot <= run.end) return 1;
  return Attempt({to.slot < run.begin
                      ? Edit{{index, to.slot, run.end}, {run, Run{index, to.slot, run.begin}}}
                      : Edit{{index, run.begin, to.slot}, {Run{index, run.end, to.slot}, run}}},
                 threshold_s);
}

// As if turning a run changed nothing inside it.
double RouteMoves::LeastCost(const Edit& edit) const {
  const std::vector<RouteSlot>& own = table_.route(edit.old.route).slots;
  const RouteSlot& next = own[edit.old.end];
  Node at = own[edit.old.begin - 1].to;
  Weight weight = own[edit.old.begin - 1].sum - own[edit.old.end - 1].sum - next.hop.weight;
  for (const Run& run : edit.runs) {
    if (run.begin == run.end) continue;
    const std::vector<RouteSlot>& slots = table_.route(run.route).slots;
    const RouteSlot& first = slots[run.begin];
    const RouteSlot& last = slots[run.end - 1];
    Node from = first.from;
    Node to = last.to;
    if (run.turned) {
      if (first.visit == kNone || last.visit == kNone || !problem_.Allowed(Opposite(first.visit)) ||
          !problem_.Allowed(Opposite(last.visit)))
        return kEndless;
      from = problem_.services[Opposite(last.visit)].from;
      to = problem_.services[Opposite(first.visit)].to;
    }
    weight += space_.Hop(std::exchange(at, to), from).weight + last.sum - slots[run.begin - 1].sum -
              first.hop.weight;
  }
  return table_.prices().Slope(edit.old.route) * (weight + space_.Hop(at, next.from).weight).real();
}

double RouteMoves::PullChange(const Edit& edit) const {
  double change = 0;
  for (const Run& run : edit.runs) {
    if (run.begin == run.end || run.route == edit.old.route) continue;
    const std::vector<RouteSlot>& slots = table_.route(run.route).slots;
    change -= slots[run.end - 1].pull - slots[run.begin - 1].pull;
    for (int i = run.begin; i < run.end; ++i)
      change += slots[i].visit != kNone ? table_.Pull(TaskOf(slots[i].visit), edit.old.route) : 0;
  }
  return change;
}

// Returns whether the route then keeps the rules, as far as it can tell without changing it.
bool RouteMoves::Lay(const Edit& edit, std::vector<RouteSlot>& slots) const {
  const Route& route = table_.route(edit.old.route);
  const RouteRules rules = table_.RulesOf(edit.old.route);
  Headway state = route.slots[edit.old.begin - 1].after;
  Node at = route.slots[edit.old.begin - 1].to;
  slots.clear();
  for (const Run& run : edit.runs) {
    for (int i = run.begin; i < run.end; ++i) {
      RouteSlot& slot = slots.emplace_back(
          table_.route(run.route).slots[run.turned ? run.begin + run.end - 1 - i : i]);
      if (run.turned && slot.visit != kNone) slot = RouteSlot::Of(problem_, Opposite(slot.visit));
      if (run.turned || i == run.begin) slot.hop = space_.Hop(at, slot.from);
      if (!rules.Serve(slot, slot.hop, state)) return false;
      at = slot.to;
    }
  }
  const RouteSlot& next = route.slots[edit.old.end];
  return rules.Joins(state, space_.Hop(at, next.from), next);
}

int RouteMoves::Attempt(std::initializer_list<Edit> edits, double threshold_s) {
  double least_s = 0;
  for (const Edit& edit : edits) least_s += LeastCost(edit);
  // Priorities may pay for a detour.
  const double leeway =
      problem_.job.priorities.empty() || !random_.Chance(0.1) ? 0 : 4 * space_.search().grain();
  const double per_weight_s = space_.vehicles()[0].per_weight_s;
  const Pulls& pulls = space_.search().pulls();
  if (!(least_s < threshold_s + per_weight_s * (leeway + pulls.slack()))) return 1;
  int effort = 2;
  if (pulls.any()) {
    for (const Edit& edit : edits) least_s += per_weight_s * PullChange(edit);
    if (least_s >= threshold_s + per_weight_s * leeway) return effort;
  }
  size_t count = 0;
  for (const Edit& edit : edits) {
    const bool fits = Lay(edit, slots_[count]);
    effort += static_cast<int>(slots_[count++].size()) / 6;
    if (!fits) return effort;
  }
  bool valid = true;
  count = 0;
  for (const Edit& edit : edits)
    valid = valid && table_.Splice(edit.old.route, edit.old.begin, edit.old.end, slots_[count++]);
  return effort + Judge(valid, threshold_s);
}

int RouteMoves::MoveStation(TaskId task, double threshold_s) {
  const auto [index, slot] = table_.place(task);
  if (index < 0) return 1;
  const Route& route = table_.route(index);
  // The nearest refill on one side is dropped, unless there is none or only one is added.
  const int step = random_.Chance(0.5) ? 1 : -1;
  int old = slot;
  while (route.slots[old].visit != kNone) old += step;
  const bool drops = route.slots[old].station != kNone && random_.Chance(0.95);
  if (!drops && !random_.Chance(0.1)) return 1;
  int position = step > 0 ? slot + 1 : slot;
  if (drops && random_.Chance(0.7))
    position = std::clamp(old + random_.Between(-6, 7), 1, route.end());
  const Site station = random_.Pick(space_.StationsNear(task, space_.vehicles()[index]));
  const int begin = drops ? std::min(old, position) : position;
  const int end = drops ? std::max(old + 1, position) : position;
  std::vector<RouteSlot>& slots = slots_[0];
  slots.clear();
  const bool adds = !drops || random_.Chance(0.8);
  for (int i = begin; i <= end; ++i) {
    if (i == position && adds) slots.push_back(RouteSlot::Of(problem_, station));
    if (i == end || (drops && i == old)) continue;
    slots.push_back(route.slots[i]);
    if (i == position || i == old + 1) slots.back().hop = Cost::Infinite();
  }
  return Judge(table_.Splice(index, begin, end, slots), threshold_s);
}

}  // namespace linecover
