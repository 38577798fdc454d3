#include "core/replan/placer.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/status_macros.h"
#include "core/transport/assemble.h"

namespace linecover {

Placer::Placer(const Problem& problem, Mission mission, const Context& context)
    : problem_(problem),
      context_(context),
      mission_(std::move(mission)),
      taken_(problem.tasks.size()) {
  for (int team = 0; team < problem.team_count(); ++team) {
    ConnectRegions(problem, team, mission_[team]);
    for (const DraftRegion& region : mission_[team].regions) {
      for (const DraftTour& tour : region.tours) {
        for (const Visit visit : tour.visits) taken_[TaskOf(visit)] = true;
      }
    }
  }
  works_ = WorksLeft(problem, taken_);
}

absl::Status Placer::Place(const std::vector<LinkIds>& parts, int preferred) {
  std::vector<RegionOutline> outlines;
  for (LinkIds part : parts) {
    std::erase_if(part,
                  [&](LinkId id) { return problem_.links[id].task_count > 0 && !IsOpen(id); });
    outlines.push_back({std::move(part)});
  }
  const Fitting fitting = {
      .range = preferred != kNone ? problem_.job.teams[preferred].range : Energy::Unlimited(),
      .medoid_searches = kQuickMedoid,
      .anchors = problem_.has_detours()};
  ASSIGN_OR_RETURN(outlines, FitRegions(problem_, std::move(outlines), fitting, context_));
  for (const RegionOutline& outline : outlines) {
    const int team = TeamFor(outline, preferred);
    ASSIGN_OR_RETURN(DraftRegion region, BuildRegion(problem_, team, outline.depot,
                                                     OpenTasks(outline.links), context_));
    AddRegion(std::move(region), mission_[team].regions);
  }
  return absl::OkStatus();
}

Mission Placer::Take() && {
  for (int team = 0; team < problem_.team_count(); ++team) {
    ConnectRegions(problem_, team, mission_[team]);
    ReassignRobots(problem_, team, mission_[team]);
  }
  return std::move(mission_);
}

std::vector<TaskId> Placer::OpenTasks(const LinkIds& links) const {
  std::vector<TaskId> tasks = TasksOf(problem_, links);
  std::erase_if(tasks, [&](TaskId task) { return taken_[task]; });
  return tasks;
}

int Placer::TeamFor(const RegionOutline& outline, int preferred) const {
  const auto can = [&](int team) {
    return problem_.CanStop(team, outline.depot) &&
           problem_.job.teams[team].range >= outline.energy;
  };
  if (preferred != kNone && can(preferred)) return preferred;
  std::pair best(Seconds::max(), kNone);
  for (int team = 0; team < problem_.team_count(); ++team) {
    if (can(team)) best = std::min(best, {Finish(team), team});
  }
  return best.second;
}

void KeepResumedTours(Mission& mission) {
  for (DraftItinerary& itinerary : mission) {
    std::erase_if(itinerary.regions, [](const DraftRegion& region) { return !region.pinned(); });
    for (DraftRegion& region : itinerary.regions) {
      std::erase_if(region.tours, [](const DraftTour& tour) { return !tour.resumed; });
      region.frozen = false;
    }
  }
}

int RoundsFor(const TeamSpec& team, double energy) {
  const double round = std::max(1.0, team.robot_count * team.range.real());
  return static_cast<int>(std::clamp<double>(std::ceil(energy / round), 1, kMaxRegions));
}

}  // namespace linecover
