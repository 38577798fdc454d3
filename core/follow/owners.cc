#include "core/follow/owners.h"

#include <algorithm>
#include <map>

namespace linecover {
namespace {

struct OwnedPass {
  Pass pass;
  int robot = kNone;
};

std::vector<OwnedPass> CoversOf(const Plan& plan) {
  std::vector<OwnedPass> covers;
  for (const Region& region : plan.regions) {
    for (const Tour& tour : region.tours) {
      for (const Step& step : tour.steps) {
        if (step.action == Action::kCover)
          covers.push_back(
              {{step.edge, step.backward, step.kerb}, RobotKey(region.team, tour.robot)});
      }
    }
  }
  std::ranges::sort(covers, {}, &OwnedPass::pass);
  return covers;
}

// Strikes off a cover that will do for `pass`, by `robot` if that is set, and returns its robot.
int TakeCover(std::vector<OwnedPass>& covers, Pass pass, bool either_way, int robot = kNone) {
  const auto edge_of = [](const OwnedPass& each) { return each.pass.edge; };
  for (OwnedPass& cover : std::span(std::ranges::lower_bound(covers, pass.edge, {}, edge_of),
                                    std::ranges::upper_bound(covers, pass.edge, {}, edge_of))) {
    if (cover.robot != kNone && (robot == kNone || cover.robot == robot) &&
        (either_way || cover.pass.backward == pass.backward) &&
        (cover.pass.kerb == pass.kerb || cover.pass.kerb == Kerb::kNone ||
         pass.kerb == Kerb::kNone))
      return std::exchange(cover.robot, kNone);
  }
  return kNone;
}

}  // namespace

void NameOwners(const Plan& kept, Problem& problem) {
  std::vector<OwnedPass> covers = CoversOf(kept);
  for (const TaskId id : problem.tasks.ids()) {
    Task& task = problem.tasks[id];
    const bool backward = !problem.Allowed(VisitOf(id, false));
    const bool either_way = !backward && problem.Allowed(VisitOf(id, true));
    std::map<int, Length> lengths;
    for (const Leg& leg : problem.LinkOf(id).legs) {
      const Pass pass = {leg.edge.value(), leg.backward != backward,
                         leg.backward ? Opposite(task.kerb) : task.kerb};
      // Turns may leave one direction of an edge that could be covered in either.
      const bool free = either_way || problem.job.roles[pass.edge].duties[0].way == Access::kBoth;
      lengths[TakeCover(covers, pass, free)] += problem.job.network->edge(pass.edge).length;
    }
    task.owner =
        std::ranges::max_element(lengths, {}, &std::pair<const int, Length>::second)->first;
  }
}

void MeasureChange(const Job& job, const Plan& kept, Plan& plan) {
  std::vector<OwnedPass> before = CoversOf(kept);
  std::vector<OwnedPass> now = CoversOf(plan);
  for (const bool same : {true, false}) {
    Length& sum = same ? plan.metrics.kept_length : plan.metrics.moved_length;
    sum = 0;
    for (auto& [pass, robot] : now) {
      const bool either_way = job.roles[pass.edge].duties[0].way == Access::kBoth;
      if (robot == kNone || TakeCover(before, pass, either_way, same ? robot : kNone) == kNone)
        continue;
      sum += job.network->edge(pass.edge).length;
      robot = kNone;
    }
  }
}

}  // namespace linecover
