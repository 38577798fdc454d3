#include "core/routes/route_space.h"

#include <algorithm>

#include "core/graph/point_index.h"
#include "core/transport/assemble.h"

namespace linecover {
namespace {

// What a team's robots have in common.
Vehicle VehicleOfTeam(const Problem& problem, int team) {
  const Job& job = problem.job;
  const TeamSpec& spec = job.teams[team];
  const TeamSites& sites = problem.team_sites[team];
  const TeamAtStart& state = job.starts[team];
  Vehicle vehicle = {.team = team, .day = spec.day, .start = problem.Leave(sites.base)};
  vehicle.base = sites.base;
  if (const Site end = job.no_carrier ? sites.finish : sites.base; end != kNone)
    vehicle.end = problem.Arrive(end);
  vehicle.range = spec.range;
  vehicle.payload = spec.payload;
  vehicle.per_weight_s = spec.RobotTime(Weight(1)).count();
  vehicle.origin_s = job.windows.StartOfDay(spec.day);
  vehicle.to_mission_s = spec.day_start.count() - vehicle.origin_s;
  if (!job.no_carrier && sites.finish != kNone && sites.finish != sites.base) {
    DraftItinerary day = {{{sites.base}}};
    ConnectRegions(problem, team, day);
    vehicle.drive_home_s = spec.DriveTime(day.regions[0].drive + day.drive_home).count();
  }
  vehicle.limit_s = vehicle.origin_s + spec.day_end.count() - vehicle.drive_home_s;
  vehicle.refill_s = (spec.refill + spec.recharge).count();
  const Seconds set_up = std::max(state.time, state.set_up.value_or(state.time + spec.setup));
  vehicle.ready_s = vehicle.origin_s + set_up.count();
  vehicle.refills_from_s = vehicle.origin_s + std::max(state.time, set_up - spec.recharge).count();
  return vehicle;
}

}  // namespace

RouteSpace::RouteSpace(const SearchSpace& search) : search_(search) {
  const Problem& problem = search.problem();
  const Job& job = problem.job;
  needs_stations_ = job.refill_last;
  for (int team = 0; team < problem.team_count(); ++team) {
    if (problem.team_sites[team].absent) continue;
    const Vehicle common = VehicleOfTeam(problem, team);
    const TeamSpec& spec = job.teams[team];
    needs_stations_ = needs_stations_ || spec.range.limited() || spec.payload.limited();
    for (int number = 0; number < std::ssize(job.starts[team].robots); ++number) {
      const RobotAtStart& robot = job.starts[team].robots[number];
      Vehicle& own = vehicles_.emplace_back(common);
      own.robot = number;
      own.ready_s =
          std::max(own.ready_s, own.origin_s + std::max(robot.time, robot.recharged).count());
      if (robot.out()) {
        const TourStart& resume = problem.team_sites[team].resumes[number];
        own.start = resume.node;
        own.fresh = false;
        own.used = spec.range.limited() ? spec.range - resume.range : Energy();
        own.load = robot.load;
        own.ready_s = own.origin_s + robot.time.count();
      }
      if (const Break& pause = spec.daily_break;
          !robot.rested && robot.time.count() <= pause.latest_s) {
        own.break_s = pause.length_s;
        own.break_from_s = own.origin_s + pause.earliest_s;
        own.break_until_s = own.origin_s + pause.latest_s;
      }
    }
  }
  const double end_s = job.windows.StartOfDay(job.day_count() - 1) + job.shift.count();
  for (int window = 0; window < std::ssize(job.windows.hours); ++window)
    spans_.push_back(window == 0 ? std::vector<TimeSpan>() : job.windows.SpansOf(window, end_s));
  for (const VertexIndex station : job.stations) stations_.push_back(problem.sites[station]);
  if (stations_.size() > kNearStations) FindNearStations();
}

// The nearest to the task, and the one nearest to the first base, for the way home.
void RouteSpace::FindNearStations() {
  const Problem& problem = search_.problem();
  std::vector<Point> points;
  points.reserve(stations_.size());
  for (const Site station : stations_) points.push_back(problem.layout[station]);
  const PointIndex index(Frame::kPlanar, points);
  const Site home = stations_[index.Nearest(problem.layout[problem.team_sites[0].base], 1)[0]];
  for (const TaskId task : problem.tasks.ids()) {
    for (const int near : index.Nearest(problem.layout[problem.LinkOf(task).a], kNearStations - 1))
      near_stations_.push_back(stations_[near]);
    near_stations_.push_back(home);
  }
}

}  // namespace linecover
