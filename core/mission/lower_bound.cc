#include "core/mission/lower_bound.h"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <tuple>
#include <vector>

#include "core/base/status_macros.h"
#include "core/mission/commute_bound.h"
#include "core/mission/travel_bound.h"
#include "core/timeline/battery.h"

namespace linecover {
namespace {

// What holds for every use of every edge, and for straight lines.
struct LeastRatios {
  double time_per_weight = 1;
  double energy_per_time = 1;
};

LeastRatios RatiosOf(const Job& job) {
  LeastRatios least;
  if (!job.goal.weighs_time())
    least.time_per_weight = job.costs.travel_pace.drift.least_air_factor();
  for (EdgeId id = 0; id < job.network->edge_count(); ++id) {
    const Edge& edge = job.network->edge(id);
    for (int use = 0; use < 4 && edge.length > 0; ++use) {
      const Expense expense = job.Spend(id, use / 2 == 1, use % 2 == 1);
      const Weight weight = job.goal.Weigh(Distance(edge.length), expense.time);
      if (weight > Weight())
        least.time_per_weight =
            std::min(least.time_per_weight, expense.time.real() / weight.real());
      if (expense.time > Duration())
        least.energy_per_time =
            std::min(least.energy_per_time, expense.energy.real() / expense.time.real());
    }
  }
  return least;
}

// Where covering is faster than travelling, a robot gets about faster by this factor at most.
double CoverShortcut(const Problem& problem, std::span<const TaskId> tasks) {
  double ratio = 1;
  for (const TaskId task : tasks) {
    const Link& link = problem.LinkOf(task);
    for (const bool backward : {false, true}) {
      if (link.cover[backward].weight >= link.travel[backward].weight) continue;
      ratio =
          std::min(ratio, link.cover[backward].weight.real() / link.travel[backward].weight.real());
    }
  }
  return ratio;
}

// The least times of the teams' drives.
struct Approaches {
  // For one team.
  struct Least {
    Seconds direct{0};  // From its base straight to its finish.
    // With one set-up: its way by a depot, and its ways to a first depot and from a last.
    Seconds overhead = kNever;
    Seconds ends = kNever;
  };

  // Between each site and the ends of any team.
  IdVector<Site, Seconds> out;
  IdVector<Site, Seconds> back;
  std::vector<Least> teams;
};

// A team that is under way may be set up already.
Seconds LeastSetup(const Job& job) { return job.under_way ? Seconds(0) : job.teams[0].setup; }

bool DrivesLikeTheOneBefore(const Problem& problem, int team) {
  const auto key = [&](int index) {
    const TeamSites& ends = problem.team_sites[index];
    const TeamSpec& spec = problem.job.teams[index];
    return std::tuple(ends.base, ends.finish, ends.zones, ends.absent, spec.robot_count > 0,
                      spec.transport_speed_mps, problem.job.starts[index].has_robots_out());
  };
  return key(team) == key(team - 1);
}

Approaches FindApproaches(const Problem& problem, const Context& context) {
  Approaches found = {IdVector<Site, Seconds>(problem.site_count(), kNever),
                      IdVector<Site, Seconds>(problem.site_count(), kNever),
                      {}};
  const auto workspace = problem.workspaces.Borrow();
  const Ways& ways =
      problem.transport_nodes.empty() ? problem.transport : problem.transport_without_turns;
  Node last_start;
  Node last_end;
  for (int team = 0; team < problem.team_count() && !context.stopped(); ++team) {
    const TeamSites& ends = problem.team_sites[team];
    if (team > 0 && DrivesLikeTheOneBefore(problem, team)) {
      found.teams.push_back(Approaches::Least(found.teams.back()));
      continue;
    }
    const bool returns = ends.finish != kNone;
    if (std::exchange(last_start, Node(ends.base)) != Node(ends.base))
      workspace->out.From(ways, Node(ends.base));
    if (returns && std::exchange(last_end, Node(ends.finish)) != Node(ends.finish))
      workspace->back.To(ways, Node(ends.finish));
    const auto time = [&](Spread& spread, Site site) {
      return problem.job.teams[team].DriveTime(spread(Node(site)).level_length());
    };

    Approaches::Least& least = found.teams.emplace_back();
    if (returns) least.direct = time(workspace->out, ends.finish);
    Seconds least_out = kNever;
    Seconds least_back = kNever;
    for (const Site site : problem.vertices.ids()) {
      if (!problem.CanStop(team, site)) continue;
      const Seconds out = time(workspace->out, site);
      const Seconds back = returns ? time(workspace->back, site) : Seconds(0);
      found.out[site] = std::min(found.out[site], out);
      found.back[site] = std::min(found.back[site], back);
      least.overhead = std::min(least.overhead, out + back + LeastSetup(problem.job));
      least_out = std::min(least_out, out);
      least_back = std::min(least_back, back);
    }
    least.ends = least_out + least_back + LeastSetup(problem.job);
    if (!problem.job.drop_and_collect) continue;
    // Robots that are out work while their transport robot drives.
    if (problem.job.starts[team].has_robots_out()) least.ends = least_back;
    least.overhead = least.ends;
  }
  return found;
}

// The time by which the teams can have done `work`, each starting after its overhead.
Seconds SharedWorkTime(const Job& job, const Approaches& approaches, double work) {
  std::vector<int> teams(job.teams.size());
  std::iota(teams.begin(), teams.end(), 0);
  std::ranges::sort(teams, {}, [&](int team) { return approaches.teams[team].overhead; });
  Seconds time = kNever;
  double metres = work / 1000;
  double rate = 0;
  for (const int team : teams) {
    const Seconds overhead = approaches.teams[team].overhead;
    if (overhead >= time) break;
    const double own_rate = job.teams[team].robot_count * job.teams[team].travel_speed_mps;
    metres += own_rate * overhead.count();
    rate += own_rate;
    time = Seconds(metres / rate);
  }
  return time;
}

// The most work that all robots can do by the time `end` of a day. Drives between depots can hide
// in their pauses, but not the first drive or the last.
double MostWorkInADay(const Job& job, const Approaches& approaches, double energy_per_time, int day,
                      Seconds end) {
  double work = 0;
  for (int team = day * job.teams_per_day(); team < (day + 1) * job.teams_per_day(); ++team) {
    const TeamSpec& spec = job.teams[team];
    const Approaches::Least& least = approaches.teams[team];
    if (end <= least.overhead) continue;
    const Seconds per_time = spec.RobotTime(Duration(1));
    for (const RobotAtStart& robot : job.starts[team].robots) {
      // What is left of the range is rounded, and the charge that it goes on from is not.
      const Energy rounding(spec.charge_time > Seconds(0) ? 1 : 0);
      const Energy first =
          robot.out() ? std::max(Energy(), spec.RangeAt(robot.charge) + rounding) : spec.range;
      const double energy = MostEnergy(spec, first, per_time / energy_per_time, end - least.ends);
      work += std::min((end - least.overhead) / per_time, energy / energy_per_time);
    }
  }
  return work;
}

// Likewise on the mission's clock. With a shift, the job's second day stands for all later ones.
double MostWork(const Job& job, const Approaches& approaches, double energy_per_time, Seconds end) {
  const auto in_day = [&](int day, Seconds time) {
    return MostWorkInADay(job, approaches, energy_per_time, day, time);
  };
  const Seconds first = job.shift - job.shift_used;
  if (end <= first) return in_day(0, end);
  const double whole_days = std::floor((end - first) / job.shift);
  return in_day(0, first) + whole_days * in_day(1, job.shift) +
         in_day(1, end - first - whole_days * job.shift);
}

// The same as SharedWorkTime, which gives no more than `unpaused`, with the pauses for recharging
// and charging, and the nights.
Seconds PausedWorkTime(const Job& job, const Approaches& approaches, double energy_per_time,
                       double work, Seconds unpaused) {
  // Rounding must not make work that just fits its last charge seem to need another.
  const auto suffices = [&](Seconds end) {
    return MostWork(job, approaches, energy_per_time, end) >= work * (1 - 1e-13);
  };
  if (energy_per_time == 0 || suffices(unpaused)) return unpaused;
  Seconds early = unpaused;
  Seconds late = 2 * unpaused + Seconds(1);
  for (int doublings = 0; !suffices(late); ++doublings, late *= 2) {
    if (doublings == 64) return unpaused;
  }
  for (int halvings = 0; halvings < 128 && late - early > late * 1e-15; ++halvings) {
    const Seconds middle = (early + late) / 2;
    (suffices(middle) ? late : early) = middle;
  }
  // That leeway is given back, so that a plan which meets the bound is not above it.
  return job.has_shift() ? early : late * (1 + 2e-13);
}

// The most time that one task takes, from a base and back, if its robot moves at `speed`.
Seconds HardestTaskTime(const Problem& problem, std::span<const TaskId> tasks,
                        const Approaches& approaches, double speed) {
  // The transport robot's seconds count as the distance that a coverage robot would travel in them.
  std::array<Dijkstra, 2> searches;
  const bool straight = problem.robots.straight();
  for (int back = 0; back < 2 && !straight; ++back) {
    searches[back].Start(problem.robots.graph(back == 1));
    for (const Site site : problem.vertices.ids()) {
      if (!problem.IsDepot(site)) continue;
      const Seconds drive = (back == 1 ? approaches.back : approaches.out)[site];
      const Weight lead(static_cast<int64_t>(std::min(drive.count() * speed * 1000, 1e17)));
      searches[back].AddSource(back == 1 ? problem.Arrive(site) : problem.Leave(site),
                               Cost::Level(lead));
    }
    searches[back].Finish();
  }
  const auto around = [&](Node from, Node to) {
    return straight ? Weight() : searches[0].cost(from).weight + searches[1].cost(to).weight;
  };

  const TaskId longest =
      std::ranges::max(tasks, {}, [&](TaskId task) { return problem.tasks[task].work; });
  const auto workspace = problem.workspaces.Borrow();
  Weight hardest;
  for (const TaskId task : tasks) {
    // Several robots may share a link of many edges, but each of its ends has to be reached.
    if (const Link& link = problem.LinkOf(task); link.legs.size() > 1) {
      for (const Site end : {link.a, link.b}) {
        hardest = std::max(hardest, around(problem.Arrive(end), problem.Leave(end)));
      }
      continue;
    }
    Weight least = Weight::Infinite();
    for (const Visit visit : {VisitOf(task, false), VisitOf(task, true)}) {
      const Service& service = problem.services[visit];
      Weight travel = around(service.from, service.to);
      // The way out and the way back may have been found from different depots, but a tour closes.
      if (task == longest && !straight && !problem.has_turns() && !problem.job.drop_and_collect) {
        workspace->hop.From(problem.robots, service.to);
        travel = std::max(travel, workspace->hop(service.from).weight);
      }
      least = std::min(least, service.cost.weight + travel);
    }
    hardest = std::max(hardest, least);
  }
  return LeastSetup(problem.job) + Seconds(ToMetres(hardest.count()) / speed);
}

// When a team can leave its base at the soonest, if travel takes `shortcut` times its weight.
Seconds SoonestDeparture(const Problem& problem, int team, double shortcut) {
  const TeamAtStart& state = problem.job.starts[team];
  const TeamSites& ends = problem.team_sites[team];
  const auto workspace = problem.workspaces.Borrow();
  workspace->back.To(problem.has_turns() ? problem.robots_without_turns : problem.robots,
                     Node(ends.base));
  Seconds soonest = state.time;
  for (size_t i = 0; i < state.robots.size(); ++i) {
    // A drone may cover an edge that is shorter than the line between its ends.
    // With drop and collect, a robot may be fetched on the way.
    if (state.robots[i].out() && problem.job.drop_and_collect) continue;
    const bool walks = state.robots[i].out() && !problem.robots.straight();
    const Weight way =
        walks ? workspace->back(Node(problem.sites[state.robots[i].vertex])).weight : Weight();
    soonest =
        std::max(soonest, state.robots[i].time + shortcut * problem.job.teams[team].RobotTime(way));
  }
  return soonest;
}

}  // namespace

absl::StatusOr<Bounds> FindBounds(const Problem& problem, std::span<const TaskId> tasks,
                                  const Context& context, BoundCare care) {
  if (problem.job.has_shift() && problem.job.day_count() == 1) {
    Problem days = problem;
    SetDays(2, days);
    return FindBounds(days, tasks, context, care);
  }
  const Job& job = problem.job;
  const Approaches approaches = FindApproaches(problem, context);
  RETURN_IF_ERROR(context.Check());
  const bool quick = care == BoundCare::kQuick;
  ASSIGN_OR_RETURN(Bounds bounds, quick ? QuickTravelBounds(problem, tasks)
                                        : FindTravelBounds(problem, tasks, context));
  const auto at_least = [&](Seconds time) { bounds.mission = std::max(bounds.mission, time); };

  const LeastRatios ratios = RatiosOf(job);
  const double shortcut = ratios.time_per_weight * CoverShortcut(problem, tasks);
  for (int team = 0; team < job.teams_per_day(); ++team) {
    at_least(SoonestDeparture(problem, team, shortcut) + approaches.teams[team].direct);
  }
  if (tasks.empty()) return bounds;

  const double work = ratios.time_per_weight * bounds.travel.real();
  at_least(PausedWorkTime(job, approaches, ratios.energy_per_time, work,
                          job.has_shift() ? Seconds(0) : SharedWorkTime(job, approaches, work)));
  if (quick) return bounds;
  if (job.goal.weighs_time()) {
    ASSIGN_OR_RETURN(const Seconds riding, TimeWithRides(problem, tasks, bounds.travel, context));
    at_least(riding);
  }
  // A robot that is out may be next to the hardest task, and one that turns back inside a link may
  // get round a forbidden turn sooner than the planner does.
  if (shortcut > 0 && job.turns.only_u_turns_matter() &&
      std::ranges::none_of(job.starts, &TeamAtStart::has_robots_out)) {
    const double speed =
        std::ranges::max(job.teams, {}, &TeamSpec::travel_speed_mps).travel_speed_mps;
    at_least(HardestTaskTime(problem, tasks, approaches, speed / shortcut));
  }
  return bounds;
}

}  // namespace linecover
