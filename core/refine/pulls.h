#pragma once

#include <span>

#include "core/refine/tuning.h"
#include "core/timeline/mission.h"

namespace linecover {

// What a task pays, as weight, for the tour or the route that it is in:
//   length · (keep price if that is not its owner's + territory · (distance from the centre / ρ)²)
// where ρ is about the radius that a compact tour would have.
class Pulls {
 public:
  // What that depends on.
  struct Host {
    int robot = kNone;  // A RobotKey.
    Point centre = {};
  };

  Pulls(const Problem& problem, const Tuning& tuning);

  bool any() const { return !tasks_.empty(); }
  // About what a move of a task or two may win.
  double slack() const { return slack_; }
  double Of(TaskId id, const Host& host) const {
    const Item& task = tasks_[id];
    const double x = task.at.x - host.centre.x;
    const double y = task.at.y - host.centre.y;
    const bool moved = task.owner != host.robot && task.owner != kNone;
    return task.length * ((moved ? keep_ : 0) + per_square_ * (x * x + y * y));
  }

  // `slots` have a `visit`, which may be none. Without any, the centre is `fallback`.
  template <typename Slots>
  Host HostOf(const Slots& slots, int robot, Point fallback) const {
    Point sum;
    double length = 0;
    for (const auto& slot : slots) {
      if (slot.visit == kNone) continue;
      const Item& task = tasks_[TaskOf(slot.visit)];
      sum = {sum.x + task.length * task.at.x, sum.y + task.length * task.at.y};
      length += task.length;
    }
    return {robot, length > 0 ? Point{sum.x / length, sum.y / length} : fallback};
  }

  double Total(const Mission& mission) const;

 private:
  struct Item {
    Point at;
    double length = 0;
    int owner = kNone;
  };

  const Problem& problem_;
  IdVector<TaskId, Item> tasks_;
  double keep_ = 0;
  double per_square_ = 0;
  double slack_ = 0;
};

}  // namespace linecover
