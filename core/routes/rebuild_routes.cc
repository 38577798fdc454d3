// Ruin and recreate by strings (Christiaens and Vanden Berghe, 2020).

#include <algorithm>

#include "core/routes/route_moves.h"

namespace linecover {

bool RouteMoves::Ruin(TaskId seed) {
  constexpr int kLongestString = 8;
  const std::span<const Visit> near = space_.search().Near(VisitOf(seed, random_.Chance(0.5)));
  for (int strings = random_.Between(1, 3), tries = 0; strings > 0 && tries < 12; ++tries) {
    // With windows, what is far or at another time may be in the way.
    const TaskId task = tries == 0             ? seed
                        : random_.Chance(0.03) ? random_.Pick(table_.tasks())
                                               : TaskOf(random_.Pick(near));
    const auto [index, slot] = table_.place(task);
    if (index < 0) continue;
    --strings;
    const Route& route = table_.route(index);
    const int length = random_.Between(1, kLongestString);
    int begin = std::max(1, slot - random_.Below(length));
    int end = std::min(route.end(), begin + length);
    const int count = route.slots[end - 1].task_count - route.slots[begin - 1].task_count;
    const bool empties = count == route.figures.task_count && space_.vehicles()[index].fresh;
    if (empties) std::tie(begin, end) = std::pair(1, route.end());
    if (route.slots[end].station != kNone && route.slots[begin - 1].visit == kNone &&
        random_.Chance(0.8))
      ++end;
    std::vector<RouteSlot>& kept = slots_[0];
    kept.clear();
    for (int i = begin; i < end; ++i) {
      const RouteSlot& own = route.slots[i];
      const bool follows_refill = !kept.empty() || route.slots[begin - 1].visit == kNone;
      if (own.visit != kNone) {
        loose_.push_back(TaskOf(own.visit));
      } else if (!empties && random_.Chance(follows_refill ? 0.2 : 0.9)) {
        kept.push_back(RouteSlot::Of(problem_, own.station));
      }
    }
    if (!table_.Splice(index, begin, end, kept)) return false;
  }
  return true;
}

void RouteMoves::Order() {
  random_.Shuffle(loose_);
  const double kind = random_.Unit();
  if (kind < 0.25) {
    std::ranges::stable_sort(loose_, {}, [&](TaskId task) { return -problem_.tasks[task].work; });
  } else if (kind < 0.5) {
    std::ranges::stable_sort(loose_, {}, [&](TaskId task) {
      return std::pair(problem_.tasks[task].window == 0, problem_.tasks[task].level);
    });
  }
}

int RouteMoves::Rebuild(TaskId task, double threshold_s) {
  constexpr size_t kSmallTable = 24;
  // What a metre that is left out counts as while the table changes. One that is won always counts.
  constexpr double kLeftOutFactor = 30;
  const auto length_of = [&](TaskId own) { return problem_.LinkOf(own).length + Distance(1); };
  loose_.clear();
  if (!Ruin(task)) return Judge(false, 0);
  Distance left_out;
  const auto take_back = [&](TaskId own) {
    if (table_.place(own).route != RouteTable::kLeftOut) return;
    table_.TakeBack(own);
    loose_.push_back(own);
    left_out -= length_of(own);
  };
  take_back(task);
  for (int i = 0; i < 3 && !table_.left_out().empty(); ++i)
    take_back(TaskOf(random_.Pick(space_.search().Near(VisitOf(task, false)))));
  Order();
  const Distance most = -left_out;
  const bool small = table_.tasks().size() <= kSmallTable;
  // Among a few tasks, the cheapest place for each in turn leads to too few routes.
  const double blink = small ? std::max(0.0, 1.5 * random_.Unit() - 0.7) : 0;
  int effort = 0;
  for (const TaskId own : loose_) {
    table_.prices().Total();
    effort += static_cast<int>(space_.vehicles().size()) / 8;
    const Inserter::Outcome outcome =
        inserter_.Insert(own, random_.Chance(small ? 0.7 : 0.002), blink);
    if (outcome == Inserter::Outcome::kBroken) return effort + Judge(false, 0);
    if (outcome == Inserter::Outcome::kInserted) continue;
    table_.LeaveOut(own);
    left_out += length_of(own);
    // Where all had a place, all must have one again.
    if (left_out > Distance() && most == Distance()) return effort + Judge(false, 0);
  }
  if (left_out < Distance()) return effort + Judge(true, kEndless);
  return effort + Judge(true, threshold_s - kLeftOutFactor * space_.vehicles()[0].per_weight_s *
                                                left_out.real());
}

}  // namespace linecover
