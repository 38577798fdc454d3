#include "core/replan/adopt.h"

#include <algorithm>
#include <cmath>

#include "core/model/legal_walks.h"
#include "core/tours/circuit.h"

namespace linecover {
namespace {

struct Adopter {
  int team = 0;
  DraftRegion* region = nullptr;
  DraftTour* tour = nullptr;
  Weight most;  // That it may grow to.
};

struct Adoption {
  Cost added = Cost::Infinite();
  int adopter = kNone;
  ptrdiff_t position = 0;
  Visit visit = {};
};

// Before or after `beside`.
void TryBeside(const SearchSpace& space, const Adopter& adopter, int index, TaskId beside,
               TaskId task, Adoption& best) {
  const Problem& problem = space.problem();
  const std::vector<Visit>& visits = adopter.tour->visits;
  const auto at = std::ranges::find(visits, beside, TaskOf) - visits.begin();
  for (const ptrdiff_t position : {at, at + 1}) {
    const Site depot = adopter.region->depot;
    const Node from =
        position > 0 ? problem.services[visits[position - 1]].to : problem.Leave(depot);
    const Node to = position < std::ssize(visits)
                        ? problem.services[visits[position]].from
                        : problem.Arrive(adopter.region[adopter.tour->span].depot);
    for (const Visit visit : {VisitOf(task, false), VisitOf(task, true)}) {
      const Service& service = problem.services[visit];
      const Cost way =
          space.travel()(from, service.from) + service.cost + space.travel()(service.to, to);
      if (!way.weight.limited()) continue;
      const Cost added = way - space.travel()(from, to);
      if (added.weight < best.added.weight &&
          adopter.tour->cost.weight + added.weight <= adopter.most)
        best = {added, index, position, visit};
    }
  }
}

}  // namespace

void AdoptTasks(const SearchSpace& space, Mission& mission) {
  constexpr double kMostGrowth = 1.3;
  const Problem& problem = space.problem();
  std::vector<Adopter> adopters;
  IdVector<TaskId, int> homes;
  homes.assign(problem.tasks.size(), kNone);
  for (int team = 0; team < std::ssize(mission); ++team) {
    for (DraftRegion& region : mission[team].regions) {
      for (DraftTour& tour : region.tours) {
        if (tour.resumed) continue;
        for (const Visit visit : tour.visits)
          homes[TaskOf(visit)] = static_cast<int>(adopters.size());
        adopters.push_back(
            {team, &region, &tour, Weight(std::llround(tour.cost.weight.real() * kMostGrowth))});
      }
    }
  }
  std::vector<TaskId> missing = problem.tasks.ids().ToVector();
  const std::vector<bool> covered = CoveredTasks(problem, mission);
  std::erase_if(missing, [&](TaskId task) { return covered[task.value()]; });
  const auto adopt = [&](TaskId task) {
    Adoption best;
    for (const bool backward : {false, true}) {
      for (const Visit near : space.Near(VisitOf(task, backward))) {
        if (const int home = homes[TaskOf(near)]; home != kNone)
          TryBeside(space, adopters[home], home, TaskOf(near), task, best);
      }
    }
    if (best.adopter == kNone) return false;
    const Adopter& adopter = adopters[homes[task] = best.adopter];
    adopter.tour->visits.insert(adopter.tour->visits.begin() + best.position, best.visit);
    adopter.tour->cost += best.added;
    adopter.tour->load += problem.tasks[task].demand;
    adopter.region->frozen = false;
    return true;
  };
  // Each wave reaches further into a new part of the map.
  for (int wave = 0; wave < 8 && std::erase_if(missing, adopt) > 0; ++wave)
    std::ranges::reverse(missing);
}

void RewalkTours(const Problem& problem, Mission& mission, const Context& context) {
  // A walk knows nothing of due times or of the radius.
  if (!problem.job.priorities.empty() || problem.job.max_radius_m) return;
  std::vector<Adopter> touched;
  for (int team = 0; team < std::ssize(mission); ++team) {
    for (DraftRegion& region : mission[team].regions) {
      for (DraftTour& tour : region.tours) {
        if (!region.frozen && !tour.resumed) touched.push_back({team, &region, &tour, {}});
      }
    }
  }
  context.ParallelFor(static_cast<int>(touched.size()), [&](int i) {
    DraftTour& tour = *touched[i].tour;
    const Site depot = touched[i].region->depot;
    std::vector<TaskId> tasks;
    for (const Visit visit : tour.visits) {
      const TaskId task = tasks.emplace_back(TaskOf(visit));
      const Link& link = problem.LinkOf(task);
      if (problem.robot_zones[link.a] != problem.robot_zones[depot] ||
          problem.robot_zones[link.b] != problem.robot_zones[depot] || !IsOnCircuit(problem, task))
        return;
    }
    const absl::StatusOr<Circuit> circuit =
        BuildCircuit(problem, depot, tasks, problem.job.teams[touched[i].team].range, 0.5, context);
    std::vector<DraftTour> parts;
    if (circuit.ok() && circuit->size() > 0) circuit->AddTours(0, circuit->size(), parts);
    if (parts.size() != 1 || !parts[0].cost.finite() || parts[0].cost.weight >= tour.cost.weight)
      return;
    tour.visits = std::move(parts[0].visits);
    tour.cost = parts[0].cost;
  });
}

}  // namespace linecover
