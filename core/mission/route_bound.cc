#include "core/mission/route_bound.h"

#include <algorithm>
#include <vector>

#include "core/base/status_macros.h"
#include "core/mission/travel_bound.h"

namespace linecover {
namespace {

Duration LeastCoverTime(const Problem& problem, TaskId task) {
  std::array<Duration, 2> times;
  for (const Leg& leg : problem.LinkOf(task).legs) {
    for (const bool backward : {false, true})
      times[backward] += problem.job.Spend(leg.edge.value(), leg.backward != backward, true).time;
  }
  return std::min(times[0], times[1]);
}

// The millimetres of level travel that all vehicles have time for, until `end` on the mission's
// clock.
double MostRouteWork(const Job& job, Seconds end) {
  double work = 0;
  for (size_t team = 0; team < job.teams.size(); ++team) {
    const TeamSpec& spec = job.teams[team];
    const double until_s = std::min(end - spec.day_start, spec.day_end).count();
    const Break& pause = spec.daily_break;
    for (const RobotAtStart& robot : job.starts[team].robots) {
      const bool rests =
          until_s > pause.latest_s && !robot.rested && robot.time.count() <= pause.latest_s;
      const double usable_s = rests ? std::max(pause.latest_s, until_s - pause.length_s) : until_s;
      work += 1000 * spec.travel_speed_mps * std::max(0.0, usable_s - robot.time.count());
    }
  }
  return work;
}

Seconds SharedRouteTime(const Job& job, double work) {
  Seconds early{0};
  Seconds late(1e13);
  for (int halvings = 0; halvings < 100; ++halvings) {
    const Seconds middle = (early + late) / 2;
    (MostRouteWork(job, middle) >= work * (1 - 1e-12) ? late : early) = middle;
  }
  return early;
}

// The soonest that a window is open in a working day, on the mission's clock.
Seconds SoonestInWindow(const Job& job, int window) {
  const int days = job.day_count();
  const double day_s = std::min(job.shift.count(), job.windows.horizon_s + 2 * 86'400);
  const std::vector<TimeSpan> spans =
      job.windows.SpansOf(window, job.windows.StartOfDay(days - 1) + day_s);
  for (int day = 0; day < days; ++day) {
    const TeamSpec& spec = job.teams[static_cast<size_t>(day) * job.teams_per_day()];
    const double origin_s = job.windows.StartOfDay(day);
    for (const TimeSpan& span : spans) {
      const double end_s = std::max(span.opens_s, origin_s);
      if (end_s <= std::min(span.closes_s, origin_s + spec.day_end.count()) + 1e-3)
        return spec.day_start + Seconds(end_s - origin_s - 1e-3);
    }
  }
  return {};
}

}  // namespace

absl::StatusOr<Bounds> BoundRoutes(const Problem& problem, const std::vector<bool>& covered,
                                   const Context& context) {
  const Job& job = problem.job;
  std::vector<TaskId> tasks = problem.tasks.ids().ToVector();
  std::erase_if(tasks, [&](TaskId task) { return !covered[task.value()]; });
  ASSIGN_OR_RETURN(Bounds bounds, FindTravelBounds(problem, tasks, context));
  if (tasks.empty()) return bounds;
  Duration covering;
  std::vector<bool> used(job.windows.hours.size());
  for (const TaskId task : tasks) {
    const Duration own = LeastCoverTime(problem, task);
    covering += own;
    // A day that takes no time is none of the mission's.
    if (own > Duration()) used[problem.tasks[task].window] = true;
  }
  // What is left of a day under way may go to the way home.
  const bool whole = job.goal.weighs_time() && !(job.under_way && job.has_shift());
  bounds.mission = SharedRouteTime(job, whole ? bounds.travel.real() : covering.real());
  for (int window = 1; window < std::ssize(used); ++window) {
    if (used[window]) bounds.mission = std::max(bounds.mission, SoonestInWindow(job, window));
  }
  return bounds;
}

}  // namespace linecover
