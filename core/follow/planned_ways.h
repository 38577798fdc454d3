#pragma once

#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// What a plan has each robot do, as a hint to where its track went.
class PlannedWays {
 public:
  struct Use {
    bool covers = false;
    bool travels = false;
    bool any() const { return covers || travels; }
  };

  PlannedWays() = default;
  explicit PlannedWays(const Plan& plan) {
    for (const Region& region : plan.regions) {
      for (const Tour& tour : region.tours) {
        Add(RobotKey(region.team, tour.robot), tour);
        Add(kNone, tour);
      }
    }
  }

  bool empty() const { return uses_.empty(); }
  // `robot` is a RobotKey, or kNone for any.
  Use UseOf(int robot, Pass pass) const {
    const auto found = uses_.find({robot, NumberOf(pass)});
    return found != uses_.end() ? found->second : Use();
  }
  bool Turns(int robot, Pass from, Pass to) const {
    return turns_.contains({robot, NumberOf(from), NumberOf(to)});
  }

 private:
  void Add(int robot, const Tour& tour) {
    int last = kNone;
    for (const Step& step : tour.steps) {
      if (step.edge == kNone) continue;
      const int number = NumberOf({step.edge, step.backward});
      Use& use = uses_[{robot, number}];
      (step.action == Action::kCover ? use.covers : use.travels) = true;
      turns_.insert({robot, std::exchange(last, number), number});
    }
  }

  absl::flat_hash_map<std::pair<int, int>, Use> uses_;
  absl::flat_hash_set<std::tuple<int, int, int>> turns_;
};

}  // namespace linecover
