#pragma once

#include <vector>

#include "absl/status/status.h"
#include "core/model/patch.h"
#include "core/partition/outline.h"
#include "core/refine/first_mission.h"

namespace linecover {

// Adds regions to a mission, for the tasks that it did not hold at first.
class Placer {
 public:
  // `problem` and `context` must outlive it.
  Placer(const Problem& problem, Mission mission, const Context& context);

  const std::vector<bool>& taken() const { return taken_; }
  const Works& works() const { return works_; }
  bool IsOpen(LinkId link) const { return !OpenTasks({link}).empty(); }
  Seconds Finish(int team) const { return FinishOf(problem_, team, mission_[team]); }

  // Makes regions of `parts`, for `preferred` if that is a team and can cover them.
  absl::Status Place(const std::vector<LinkIds>& parts, int preferred);
  Mission Take() &&;

 private:
  std::vector<TaskId> OpenTasks(const LinkIds& links) const;
  int TeamFor(const RegionOutline& outline, int preferred) const;

  const Problem& problem_;
  const Context& context_;
  Mission mission_;
  std::vector<bool> taken_;
  Works works_;
};

// Leaves only the regions with resumed tours, and only those in them.
void KeepResumedTours(Mission& mission);

// How many regions a team needs to cover `energy` in one round of tours each.
int RoundsFor(const TeamSpec& team, double energy);

}  // namespace linecover
