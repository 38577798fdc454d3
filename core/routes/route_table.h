#pragma once

#include <span>
#include <vector>

#include "core/routes/route_prices.h"

namespace linecover {

// Some of a mission's routes, and some of the tasks that no route has, for one thread to change.
// Changes are tentative until Keep or Undo.
class RouteTable {
 public:
  static constexpr int kLeftOut = -2;
  struct Place {
    int route = kNone;  // kNone if the task is another table's, or kLeftOut.
    int slot = 0;
  };

  explicit RouteTable(const RouteSpace& space);

  // Takes the routes numbered `own`, and counts the others as they are. `routes` has them all.
  void Load(std::span<const Route> routes, std::vector<int> own, std::span<const TaskId> left_out);

  const RouteSpace& space() const { return space_; }
  RoutePrices& prices() { return prices_; }
  RouteRules RulesOf(int route) const { return {space_, space_.vehicles()[route]}; }
  const std::vector<int>& own() const { return own_; }
  const Route& route(int index) const { return routes_[index]; }
  Place place(TaskId task) const { return places_[task]; }
  // What a task would pay in a route, as weight.
  double Pull(TaskId task, int route) const {
    return hosts_.empty() ? 0 : space_.search().pulls().Of(task, hosts_[route]);
  }
  // Ascending, with those that are left out.
  const std::vector<TaskId>& tasks() const { return tasks_; }
  const std::vector<TaskId>& left_out() const { return left_out_; }

  // Puts `slots` in the place of those from `begin` to before `end`. Returns whether the route then
  // keeps all rules; if not, only Undo may follow. The tasks that it takes out have no place until
  // they are put back or left out. Hops are found anew, except where `hop` is finite.
  bool Splice(int index, int begin, int end, std::span<const RouteSlot> slots);
  void LeaveOut(TaskId task);
  void TakeBack(TaskId task);

  void Keep();
  void Undo();
  // About how many slots were worked on since it was last asked.
  int TakeEffort() { return std::exchange(effort_, 0); }

 private:
  // What a route was, from one slot on.
  struct Backup {
    int index = 0;
    int from = 0;
    int first_from = 0;  // The slots before it were saved after a change.
    std::vector<RouteSlot> slots;
    RouteFigures figures;
    std::array<int, kMaxPriorities> last_of_level = {};
  };

  void Save(int index, int from);
  void NotePlaces(int index, int from);

  const RouteSpace& space_;
  RoutePrices prices_;
  std::vector<Route> routes_;
  std::vector<int> own_;
  std::vector<Pulls::Host> hosts_;  // For each route, if there are pulls.
  IdVector<TaskId, Place> places_;
  std::vector<TaskId> tasks_;
  std::vector<TaskId> left_out_;
  std::vector<Backup> backups_;
  size_t saved_ = 0;
  std::vector<std::pair<TaskId, bool>> exchanges_;  // With whether each was left out.
  int effort_ = 0;
};

}  // namespace linecover
