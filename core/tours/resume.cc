#include "core/tours/resume.h"

#include <utility>

namespace linecover {

std::optional<DraftTour> ResumeTour(const Problem& problem, const TourStart& start, Site depot,
                                    int robot, std::span<const Visit> visits) {
  const auto workspace = problem.workspaces.Borrow();
  workspace->back.To(problem.robots, problem.Arrive(depot));
  std::optional<DraftTour> best;
  size_t best_count = 0;
  DraftTour tour = {.visits = {}, .robot = robot, .resumed = true};
  Node at = start.node;
  for (size_t count = 0; tour.cost.finite() && IsWithin(start, tour); ++count) {
    DraftTour closed = tour;
    closed.cost += workspace->back(at);
    if (closed.cost.finite() && IsWithin(start, closed) &&
        StaysInSight(problem, start, depot, visits.first(count))) {
      best = std::move(closed);
      best_count = count;
    }
    if (count == visits.size()) break;
    const Service& service = problem.services[visits[count]];
    workspace->hop.From(problem.robots, std::exchange(at, service.to));
    tour.cost += workspace->hop(service.from) + service.cost;
    tour.load += problem.tasks[TaskOf(visits[count])].demand;
  }
  if (best)
    best->visits.assign(visits.begin(), visits.begin() + static_cast<ptrdiff_t>(best_count));
  return best;
}

}  // namespace linecover
