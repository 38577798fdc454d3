#include "core/routes/first_routes.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/status_macros.h"
#include "core/model/legal_walks.h"
#include "core/replan/salvage.h"
#include "core/routes/insertion.h"
#include "core/routes/route_policy.h"
#include "core/tours/circuit.h"

namespace linecover {
namespace {

// Makes one route stop by stop, so that its vehicle can always still get home.
class RouteMaker {
 public:
  RouteMaker(const RouteSpace& space, const Vehicle& vehicle)
      : space_(&space), vehicle_(&vehicle), route_(Rules().Empty()) {
    route_.slots.pop_back();
  }

  const Vehicle& vehicle() const { return *vehicle_; }
  Node at() const { return route_.slots.back().to; }

  // With a refill before it if it needs one. Returns whether it is then home by `end_s`.
  bool Add(Visit visit, double end_s = kEndless) {
    const std::span<const Site> stations = space_->StationsNear(TaskOf(visit), *vehicle_);
    const size_t size = route_.slots.size();
    const auto fits = [&] {
      if (Push(RouteSlot::Of(space_->problem(), visit)) &&
          WayHome(stations).first <= std::min(end_s, vehicle_->limit_s))
        return true;
      route_.slots.resize(size);
      return false;
    };
    if (fits()) return true;
    if (!space_->needs_stations()) return false;
    std::vector<Site> order(stations.begin(), stations.end());
    std::ranges::stable_sort(order, {}, [&](Site station) {
      const RouteSlot slot = RouteSlot::Of(space_->problem(), station);
      return space_->Hop(at(), slot.from) +
             space_->Hop(slot.to, space_->problem().services[visit].from);
    });
    return std::ranges::any_of(order, [&](Site station) {
      return Push(RouteSlot::Of(space_->problem(), station)) && fits();
    });
  }

  // If it can still get home after it.
  void AddRefill(Site station) {
    if (!Push(RouteSlot::Of(space_->problem(), station))) return;
    if (!(WayHome({}).first <= vehicle_->limit_s)) route_.slots.pop_back();
  }

  Route Finish() && {
    const Problem& problem = space_->problem();
    std::vector<Site> stations;
    if (problem.job.stations.empty()) stations = {vehicle_->base};
    for (const VertexIndex station : problem.job.stations)
      stations.push_back(problem.sites[station]);
    if (const Site station = WayHome(stations).second; station != kNone)
      Push(RouteSlot::Of(problem, station));
    route_.slots.push_back({.from = vehicle_->end, .hop = space_->Hop(at(), vehicle_->end)});
    Rules().Label(route_, 1);
    return std::move(route_);
  }

 private:
  RouteRules Rules() const { return {*space_, *vehicle_}; }

  bool Push(RouteSlot slot) {
    slot.hop = space_->Hop(at(), slot.from);
    slot.after = route_.slots.back().after;
    if (!Rules().Serve(slot, slot.hop, slot.after)) return false;
    route_.slots.push_back(slot);
    return true;
  }

  // When it is home at the soonest, and by which of `stations` if it needs one. NaN if never.
  std::pair<double, Site> WayHome(std::span<const Site> stations) const {
    const RouteRules rules = Rules();
    const Headway& state = route_.slots.back().after;
    std::pair best(rules.Home(state, space_->Hop(at(), vehicle_->end)), Site());
    for (const Site station : best.first < kEndless ? std::span<const Site>() : stations) {
      const RouteSlot slot = RouteSlot::Of(space_->problem(), station);
      Headway refilled = state;
      if (rules.Serve(slot, space_->Hop(at(), slot.from), refilled))
        best = std::min(best, {rules.Home(refilled, space_->Hop(slot.to, vehicle_->end)), station});
    }
    if (best.first == kEndless) return {std::nan(""), {}};
    return best;
  }

  const RouteSpace* space_;
  const Vehicle* vehicle_;
  Route route_;
};

using RouteMakers = std::vector<RouteMaker>;

// In the order of postmen's walks, one for each part of the network, and then those on no circuit.
absl::StatusOr<std::vector<Visit>> AlongWalks(const Problem& problem, std::span<const TaskId> tasks,
                                              const Context& context) {
  std::map<int32_t, std::vector<TaskId>> zones;
  std::vector<Visit> others;
  for (const TaskId task : tasks) {
    const Link& link = problem.LinkOf(task);
    if (problem.robot_zones[link.a] == problem.robot_zones[link.b] && IsOnCircuit(problem, task)) {
      zones[problem.robot_zones[link.a]].push_back(task);
    } else {
      others.push_back(VisitOf(task, !problem.Allowed(VisitOf(task, false))));
    }
  }
  std::vector<Visit> visits;
  for (const auto& [zone, own] : zones) {
    const Site base = problem.team_sites[0].base;
    const Site start = problem.robot_zones[base] == zone ? base : problem.LinkOf(own[0]).a;
    ASSIGN_OR_RETURN(const Walk walk, BuildWalk(problem, start, own, 1, context));
    std::ranges::copy(walk.Visits(), std::back_inserter(visits));
  }
  visits.insert(visits.end(), others.begin(), others.end());
  return visits;
}

// Gives `visits` to the routes in turn, day by day, each as many as let it be home by `end_s` on
// the mission's clock. Returns how many found room.
size_t FillInTurn(const RouteSpace& space, std::span<const Visit> visits, double end_s,
                  RouteMakers& makers) {
  size_t next = 0;
  std::vector<size_t> waiting;
  for (size_t seen = 0; next < visits.size() && (seen < makers.size() || !waiting.empty());) {
    if (waiting.empty()) {
      for (const int day = makers[seen].vehicle().day;
           seen < makers.size() && makers[seen].vehicle().day == day;)
        waiting.push_back(seen++);
    }
    const Node from = space.problem().services[visits[next]].from;
    const auto nearest = std::ranges::min_element(
        waiting, {}, [&](size_t i) { return space.Hop(makers[i].at(), from); });
    RouteMaker& maker = makers[*nearest];
    waiting.erase(nearest);
    const double own_end_s = end_s - maker.vehicle().to_mission_s;
    while (next < visits.size() &&
           (maker.Add(visits[next], own_end_s) || maker.Add(Opposite(visits[next]), own_end_s)))
      ++next;
  }
  return next;
}

// With the soonest end at which as many find room as without any.
void FillEvenly(const RouteSpace& space, std::span<const Visit> visits, RouteMakers& makers) {
  const Job& job = space.problem().job;
  const RouteMakers before = makers;
  const size_t most = FillInTurn(space, visits, kEndless, makers);
  if ((!job.goal.minimises_time() || job.goal.sums_time()) && job.priorities.empty()) return;
  double early_s = 0;
  double late_s = 0;
  for (RouteMaker maker : makers) {
    const double shift_s = maker.vehicle().to_mission_s;
    late_s = std::max(late_s, std::move(maker).Finish().figures.finish_s + shift_s);
  }
  for (int halvings = 0; halvings < 12; ++halvings) {
    const double middle_s = (early_s + late_s) / 2;
    RouteMakers trial = before;
    const bool fits = FillInTurn(space, visits, middle_s, trial) >= most;
    (fits ? late_s : early_s) = middle_s;
    if (fits) makers = std::move(trial);
  }
}

void Follow(const RouteSpace& space, const Plan& old, RouteMakers& makers) {
  const Problem& problem = space.problem();
  const VisitFinder finder(problem);
  std::vector<bool> taken(problem.tasks.size());
  for (RouteMaker& maker : makers) {
    const Vehicle& vehicle = maker.vehicle();
    if (vehicle.team >= std::ssize(old.teams)) break;
    for (const int region : old.teams[vehicle.team].regions) {
      bool first = true;
      for (const Tour& tour : old.regions[region].tours) {
        if (tour.robot != problem.job.starts[vehicle.team].robots[vehicle.robot].number ||
            tour.steps.empty())
          continue;
        const bool refills =
            problem.job.no_carrier ? tour.steps[0].action == Action::kRefill : !first;
        const Site station = problem.SiteAt(tour.steps[0].from);
        first = false;
        if (refills && station != kNone) maker.AddRefill(station);
        for (const Visit visit : finder.VisitsOf(tour, taken))
          taken[TaskOf(visit)] = maker.Add(visit);
      }
    }
  }
}

}  // namespace

bool FitsAlone(const RouteSpace& space, TaskId task) {
  return std::ranges::any_of(space.vehicles(), [&](const Vehicle& vehicle) {
    if (vehicle.robot > 0 && vehicle.fresh && (&vehicle - 1)->fresh &&
        vehicle.ready_s >= (&vehicle - 1)->ready_s)
      return false;
    RouteMaker maker(space, vehicle);
    return maker.Add(VisitOf(task, false)) || maker.Add(VisitOf(task, true));
  });
}

int DaysToTry(const Problem& problem) {
  const Job& job = problem.job;
  if (!job.has_shift()) return 1;
  double metres = 0;
  for (const Task& task : problem.tasks) metres += ToMetres(task.work.count());
  double rate = 1e-9;
  for (int team = 0; team < job.teams_per_day(); ++team)
    rate += job.teams[team].robot_count * job.teams[team].travel_speed_mps;
  int days =
      2 + static_cast<int>(std::min<double>(kMaxTeamDays, 1.5 * metres / rate / job.shift.count()));
  // Each weekday gets its turn.
  const double week_s = std::min(job.windows.horizon_s, 8 * 86'400.0);
  while (!job.windows.empty() && days < 9 && job.windows.StartOfDay(days) < week_s) ++days;
  return days;
}

absl::StatusOr<FirstRoutes> BuildRoutes(const RouteSpace& space, const Plan* old,
                                        const Context& context) {
  const Problem& problem = space.problem();
  const Job& job = problem.job;
  RouteMakers makers;
  for (const Vehicle& vehicle : space.vehicles()) makers.emplace_back(space, vehicle);
  std::vector<Visit> visits;
  for (int level = 0; level < std::max<int>(1, job.priorities.levels.size()); ++level) {
    std::vector<TaskId> tasks = problem.tasks.ids().ToVector();
    std::erase_if(tasks, [&](TaskId task) {
      return problem.tasks[task].level != level || !FitsAlone(space, task);
    });
    ASSIGN_OR_RETURN(const std::vector<Visit> own, AlongWalks(problem, tasks, context));
    if (old == nullptr && job.windows.empty() && !own.empty()) FillEvenly(space, own, makers);
    visits.insert(visits.end(), own.begin(), own.end());
  }
  if (old != nullptr) Follow(space, *old, makers);

  std::vector<Route> routes;
  std::vector<int> all;
  for (RouteMaker& maker : makers) {
    all.push_back(static_cast<int>(routes.size()));
    routes.push_back(std::move(maker).Finish());
  }
  RouteTable table(space);
  table.Load(routes, all, {});
  std::ranges::stable_sort(visits, {}, [&](Visit visit) {
    const std::span<const TimeSpan> spans = space.SpansOf(problem.tasks[TaskOf(visit)].window);
    return spans.empty() ? kEndless : spans[0].closes_s;
  });
  Random random(job.options.seed);
  Inserter inserter(table, random);
  const double grain_s = job.teams[0].RobotTime(Weight(1)).count() * space.search().grain();
  table.prices().Aim(
      {.push = 0.5 / static_cast<double>(std::max<size_t>(1, makers.size() / job.day_count())),
       .soft_s = 10 * grain_s});
  FirstRoutes first;
  for (const Visit visit : visits) {
    if (table.place(TaskOf(visit)).route != kNone) continue;
    RETURN_IF_ERROR(context.Check());
    table.prices().Total();
    Inserter::Outcome outcome = inserter.Insert(TaskOf(visit), visits.size() < 100);
    if (outcome == Inserter::Outcome::kNoPlace) outcome = inserter.Insert(TaskOf(visit), true);
    outcome == Inserter::Outcome::kBroken ? table.Undo() : table.Keep();
    const bool timeless = problem.tasks[TaskOf(visit)].window == 0;
    if (outcome != Inserter::Outcome::kInserted &&
        (timeless || job.windows.StartOfDay(job.day_count()) < job.windows.horizon_s))
      first.wants_days = job.has_shift();
  }
  for (const int index : all) routes[index] = table.route(index);
  first.mission = MissionOf(space, routes);
  // Days beyond one that is idle would be idle too.
  const auto works = [&](int index) {
    return routes[index].figures.task_count > 0 &&
           space.vehicles()[index].day + 1 == job.day_count();
  };
  first.wants_days = first.wants_days && std::ranges::any_of(all, works);
  return first;
}

std::vector<std::pair<int, int>> FindStrandedVehicles(const Problem& problem) {
  const Job& job = problem.job;
  const auto workspace = problem.workspaces.Borrow();
  std::vector<std::pair<int, int>> stranded;
  for (int team = 0; team < job.teams_per_day(); ++team) {
    const TeamSites& sites = problem.team_sites[team];
    const Site end = job.no_carrier ? sites.finish : sites.base;
    if (end != kNone) workspace->back.To(problem.robots, problem.Arrive(end));
    const auto gets_home = [&](Node from, Energy range) {
      const Cost cost = end != kNone ? workspace->back(from) : Cost();
      return cost.finite() && cost.energy <= range;
    };
    std::vector<Site> stations;
    for (const VertexIndex station : job.stations) stations.push_back(problem.sites[station]);
    if (stations.empty()) stations = {sites.base};
    for (size_t i = 0; i < job.starts[team].robots.size(); ++i) {
      const RobotAtStart& robot = job.starts[team].robots[i];
      if (!robot.out()) continue;
      const TourStart& start = sites.resumes[i];
      if (gets_home(start.node, start.range) && !(job.refill_last && robot.load > Demand()))
        continue;
      workspace->out.From(problem.robots, start.node);
      if (std::ranges::none_of(stations, [&](Site station) {
            const Cost cost = workspace->out(problem.Arrive(station));
            return cost.finite() && cost.energy <= start.range &&
                   gets_home(problem.Leave(station), job.teams[team].range);
          }))
        stranded.emplace_back(team, robot.number);
    }
  }
  return stranded;
}

}  // namespace linecover
