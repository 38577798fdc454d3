#pragma once

#include <optional>

#include "core/base/random.h"
#include "core/routes/route_table.h"

namespace linecover {

// Puts a task that has no place where it costs the least, with a refill before or after it if that
// is needed. It tries the gaps beside the task's neighbours and, if none will do or it is to be
// `thorough`, those of whole routes.
class Inserter {
 public:
  enum class Outcome { kInserted, kNoPlace, kBroken };  // After the last, only Undo may follow.

  Inserter(RouteTable& table, Random& random)
      : table_(table), space_(table.space()), problem_(space_.problem()), random_(random) {}

  // It overlooks the share `blink` of the places.
  Outcome Insert(TaskId task, bool thorough, double blink = 0);
  // About how many gaps were tried since it was last asked.
  int TakeEffort() { return std::exchange(effort_, 0); }

 private:
  struct Choice {
    double cost = kEndless;
    int route = kNone;
    int position = 0;
    Visit visit = {};
    std::array<Site, 2> stations = {};  // Before and after it.
  };

  void TryNear(TaskId task);
  void TryRoutes(TaskId task, bool all);
  void TryRoute(TaskId task, int index);
  void TryGap(Visit visit, int index, int position, bool with_stations);
  // Returns whether it keeps the rules.
  bool Try(const Choice& choice, std::span<const RouteSlot> slots);
  int SlotsOf(const Choice& choice, std::array<RouteSlot, 3>& slots) const;

  RouteTable& table_;
  const RouteSpace& space_;
  const Problem& problem_;
  Random& random_;
  Choice best_;
  std::vector<int> near_routes_;
  double blink_ = 0;
  int effort_ = 0;
};

}  // namespace linecover
