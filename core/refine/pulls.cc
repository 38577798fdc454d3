#include "core/refine/pulls.h"

#include <algorithm>

namespace linecover {

Pulls::Pulls(const Problem& problem, const Tuning& tuning)
    : problem_(problem), keep_(problem.job.keep_price) {
  const Job& job = problem.job;
  const double territory =
      (job.routed ? tuning.route_territory : tuning.territory) * job.options.territory.value_or(0);
  if (keep_ + territory == 0) return;
  std::vector<DraftRoute::Stop> all;
  double length = 1;
  double work = 0;
  for (const TaskId id : problem.tasks.ids()) {
    const Link& link = problem.LinkOf(id);
    const Point a = problem.layout[link.tail(false)];
    const Point b = problem.layout[link.head(false)];
    tasks_.push_back(
        {{(a.x + b.x) / 2, (a.y + b.y) / 2}, link.length.real(), problem.tasks[id].owner});
    all.push_back({VisitOf(id, false)});
    length += link.length.real();
    work += kTypicalTourPerCover * problem.tasks[id].work.real();
  }
  double tours = 0;
  double longest = 1;
  for (const TeamSpec& team : std::span(job.teams).first(job.teams_per_day())) {
    tours += team.robot_count;
    const double day = 1000 * team.travel_speed_mps * job.shift.count();
    longest = std::max(longest, job.routed ? day : std::min(day, team.range.real()));
  }
  per_square_ = 1;
  const Host whole = HostOf(all, kNone, {});
  double squares = 1;
  for (const TaskId id : problem.tasks.ids()) squares += Of(id, {tasks_[id].owner, whole.centre});
  per_square_ = territory * std::max(tours, work / longest) * length / squares;
  slack_ = 2 * (keep_ + territory) * length / std::max(1, problem.task_count());
}

double Pulls::Total(const Mission& mission) const {
  double total = 0;
  const auto add = [&](const std::vector<DraftRoute::Stop>& stops, int team, int robot) {
    const Host host = HostOf(stops, problem_.job.KeyOf(team, robot), {});
    for (const DraftRoute::Stop& stop : stops)
      total += stop.visit != kNone ? Of(TaskOf(stop.visit), host) : 0;
  };
  for (int team = 0; any() && team < std::ssize(mission); ++team) {
    for (int robot = 0; robot < std::ssize(mission[team].routes); ++robot)
      add(mission[team].routes[robot].stops, team, robot);
    for (const DraftRegion& region : mission[team].regions) {
      for (const DraftTour& tour : region.tours) {
        std::vector<DraftRoute::Stop> stops;
        stops.reserve(tour.visits.size());
        for (const Visit visit : tour.visits) stops.push_back({visit});
        add(stops, team, tour.robot);
      }
    }
  }
  return total;
}

}  // namespace linecover
