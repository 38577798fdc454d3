#include "core/routes/route_table.h"

#include <algorithm>

namespace linecover {

RouteTable::RouteTable(const RouteSpace& space)
    : space_(space), prices_(space), routes_(space.vehicles().size()) {}

void RouteTable::Load(std::span<const Route> routes, std::vector<int> own,
                      std::span<const TaskId> left_out) {
  own_ = std::move(own);
  places_.assign(space_.problem().tasks.size(), {});
  for (int index = 0; index < std::ssize(routes); ++index)
    prices_.Set(index, routes[index].figures);
  for (const int index : own_) {
    routes_[index] = routes[index];
    if (const Pulls& pulls = space_.search().pulls(); pulls.any()) {
      const Vehicle& vehicle = space_.vehicles()[index];
      hosts_.resize(routes.size());
      hosts_[index] =
          pulls.HostOf(routes[index].slots, space_.problem().job.KeyOf(vehicle.team, vehicle.robot),
                       space_.problem().layout[vehicle.base]);
    }
    NotePlaces(index, 1);
    prices_.Set(index, routes_[index].figures);
  }
  left_out_.clear();
  for (const TaskId task : left_out) LeaveOut(task);
  tasks_.clear();
  for (const TaskId task : places_.ids()) {
    if (places_[task].route != kNone) tasks_.push_back(task);
  }
  Keep();
}

void RouteTable::NotePlaces(int index, int from) {
  Route& route = routes_[index];
  double pull = route.slots[from - 1].pull;
  for (int i = from; i < route.end(); ++i) {
    if (const Visit visit = route.slots[i].visit; visit != kNone) {
      places_[TaskOf(visit)] = {index, i};
      pull += Pull(TaskOf(visit), index);
    }
    route.slots[i].pull = pull;
  }
  route.figures.pull = pull;
}

void RouteTable::Save(int index, int from) {
  const auto known =
      std::ranges::find(backups_.begin(), backups_.begin() + saved_, index, &Backup::index);
  const std::vector<RouteSlot>& slots = routes_[index].slots;
  if (known != backups_.begin() + saved_) {
    if (from >= known->from) return;
    known->slots.insert(known->slots.begin(), slots.begin() + from, slots.begin() + known->from);
    known->from = from;
    return;
  }
  if (saved_ == backups_.size()) backups_.emplace_back();
  Backup& backup = backups_[saved_++];
  backup.index = index;
  backup.first_from = backup.from = from;
  backup.figures = routes_[index].figures;
  backup.last_of_level = routes_[index].last_of_level;
  backup.slots.assign(slots.begin() + from, slots.end());
}

bool RouteTable::Splice(int index, int begin, int end, std::span<const RouteSlot> slots) {
  Save(index, begin);
  Route& route = routes_[index];
  std::vector<RouteSlot>& own = route.slots;
  for (int i = begin; i < end; ++i) {
    const Visit visit = own[i].visit;
    if (visit != kNone && places_[TaskOf(visit)].route == index)
      places_[TaskOf(visit)].route = kNone;
  }
  const int count = static_cast<int>(slots.size());
  if (count < end - begin) own.erase(own.begin() + begin + count, own.begin() + end);
  if (count > end - begin) own.insert(own.begin() + end, count - (end - begin), {});
  std::ranges::copy(slots, own.begin() + begin);
  for (int i = begin; i <= begin + count; ++i) {
    if (i == begin || i == begin + count || !own[i].hop.finite())
      own[i].hop = space_.Hop(own[i - 1].to, own[i].from);
  }
  effort_ += route.end() + 1 - begin / 2;
  if (!RulesOf(index).Label(route, begin)) return false;
  NotePlaces(index, begin);
  prices_.Set(index, route.figures);
  return true;
}

void RouteTable::LeaveOut(TaskId task) {
  places_[task] = {kLeftOut, static_cast<int>(left_out_.size())};
  left_out_.push_back(task);
  exchanges_.emplace_back(task, true);
}

void RouteTable::TakeBack(TaskId task) {
  const int at = places_[task].slot;
  places_[left_out_[at] = left_out_.back()].slot = at;
  left_out_.pop_back();
  places_[task] = {};
  exchanges_.emplace_back(task, false);
}

void RouteTable::Keep() {
  saved_ = 0;
  exchanges_.clear();
}

void RouteTable::Undo() {
  for (auto i = std::ssize(exchanges_) - 1; i >= 0; --i) {
    const auto [task, was_left_out] = exchanges_[i];
    was_left_out ? TakeBack(task) : LeaveOut(task);
  }
  for (const Backup& backup : std::span(backups_).first(saved_)) {
    Route& route = routes_[backup.index];
    route.slots.resize(backup.from);
    route.slots.insert(route.slots.end(), backup.slots.begin(), backup.slots.end());
    route.figures = backup.figures;
    route.last_of_level = backup.last_of_level;
    // The labels that look ahead may have changed further back, too.
    RulesOf(backup.index).LabelBackward(route, backup.from, backup.first_from);
    NotePlaces(backup.index, backup.from);
    prices_.Set(backup.index, route.figures);
    effort_ += route.end() / 2;
  }
  Keep();
}

}  // namespace linecover
