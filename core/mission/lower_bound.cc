#include "core/mission/lower_bound.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/base/status_macros.h"
#include "core/graph/point_index.h"
#include "core/tours/circuit.h"

namespace linecover {
namespace {

// In free flight, travel leads from each site with an odd number of tasks to another such site.
int64_t FlightBound(const Problem& problem, std::span<const TaskId> tasks, bool by_length) {
  int64_t cover = 0;
  std::vector<bool> odd(problem.site_count());
  for (const TaskId task : tasks) {
    const Link& link = problem.links[problem.tasks[task].link];
    cover += by_length ? link.length : problem.tasks[task].work;
    odd[link.a].flip();
    odd[link.b].flip();
  }
  // An edge may be given a length below the distance between its ends, and be used for travel.
  const Network& network = *problem.job.network;
  const Frame frame = network.frame();
  double shortcut = 1;
  for (const Edge& edge : network.edges()) {
    const double line_m =
        DistanceM(frame, network.position(edge.source), network.position(edge.target));
    for (const bool backward : {false, true}) {
      const int64_t cost =
          by_length ? edge.length : problem.job.costs.Weigh(edge, backward, false).time;
      if (line_m > 0) shortcut = std::min(shortcut, ToMetres(cost + 1) / line_m);
    }
  }
  std::vector<Point> points;
  for (Site site = 0; site < problem.site_count(); ++site) {
    if (odd[site]) points.push_back(problem.robots.positions()[site]);
  }
  if (points.empty()) return cover;
  const PointIndex index(frame, points);
  double travel_m = 0;
  for (const Point point : points) {
    travel_m +=
        std::max(0.0, DistanceM(frame, point, points[index.Nearest(point, 2)[1]]) - 0.01) / 2;
  }
  return cover + FromMetres(shortcut * travel_m);
}

absl::StatusOr<int64_t> ClosedWalkBound(const Problem& problem, std::span<const TaskId> tasks,
                                        bool by_length, const Context& context) {
  if (problem.robots.straight()) return FlightBound(problem, tasks, by_length);
  std::vector<Site> sites(problem.site_count());
  std::iota(sites.begin(), sites.end(), 0);
  const std::optional<int64_t> bound =
      PostmanBound(PostmanProblemOf(problem, tasks, sites, by_length), context);
  RETURN_IF_ERROR(context.Check());
  if (!bound) return absl::InternalError("the network has no closed walks over its edges");
  return *bound;
}

bool TimesAreLengths(const Problem& problem) {
  return std::ranges::all_of(problem.links, [](const Link& link) {
    return link.cover[0].time == link.length && link.cover[1].time == link.length &&
           link.travel[0].time == link.length && link.travel[1].time == link.length;
  });
}

// The least true time for each unit of what the planner weighs.
double TimePerWeight(const Job& job) {
  double ratio = 1;
  if (!job.costs.by_length) return ratio;
  for (const Edge& edge : job.network->edges()) {
    for (int use = 0; use < 4 && edge.length > 0; ++use) {
      const auto time = static_cast<double>(job.costs.Spend(edge, use / 2 == 1, use % 2 == 1).time);
      ratio = std::min(ratio, time / static_cast<double>(edge.length));
    }
  }
  return ratio;
}

// Where covering is faster than travelling, a robot gets about faster by this factor at most.
double CoverShortcut(const Problem& problem, std::span<const TaskId> tasks) {
  double ratio = 1;
  for (const TaskId task : tasks) {
    const Link& link = problem.links[problem.tasks[task].link];
    for (const bool backward : {false, true}) {
      if (link.cover[backward].time >= link.travel[backward].time) continue;
      ratio = std::min(ratio, static_cast<double>(link.cover[backward].time) /
                                  static_cast<double>(link.travel[backward].time));
    }
  }
  return ratio;
}

// The least drives between the teams' ends and each site, in seconds, for any team.
struct Approaches {
  std::vector<double> out_s;
  std::vector<double> back_s;
  std::vector<double> overheads_s;  // For each team, its least drive by way of a depot, and set-up.
  double direct_s = 0;              // The longest drive from a base straight to its finish.
};

Approaches FindApproaches(const Problem& problem, const Context& context) {
  constexpr double kNever = std::numeric_limits<double>::infinity();
  Approaches found = {.out_s = std::vector<double>(problem.site_count(), kNever),
                      .back_s = std::vector<double>(problem.site_count(), kNever),
                      .overheads_s = {}};
  const auto workspace = problem.workspaces.Borrow();
  Station last;
  for (int team = 0; team < problem.team_count() && !context.stopped(); ++team) {
    const Crew& crew = problem.job.teams[team];
    const Station& station = problem.stations[team];
    const bool returns = station.finish != kNone;
    if (station.base != last.base) workspace->out.From(problem.transport, station.base);
    if (returns && station.finish != last.finish)
      workspace->back.To(problem.transport, station.finish);
    last = station;
    if (returns) {
      found.direct_s =
          std::max(found.direct_s, crew.DriveSeconds(workspace->out(station.finish).time));
    }
    double least_s = kNever;
    for (Site site = 0; site < problem.site_count(); ++site) {
      if (!problem.CanStop(team, site)) continue;
      const double out_s = crew.DriveSeconds(workspace->out(site).time);
      const double back_s = returns ? crew.DriveSeconds(workspace->back(site).time) : 0;
      found.out_s[site] = std::min(found.out_s[site], out_s);
      found.back_s[site] = std::min(found.back_s[site], back_s);
      least_s = std::min(least_s, out_s + back_s);
    }
    found.overheads_s.push_back(least_s + problem.job.setup_s);
  }
  return found;
}

// The time by which the teams can have done `metres` of work, each starting after its overhead.
double SharedWorkSeconds(const Job& job, const std::vector<double>& overheads_s, double metres) {
  std::vector<int> teams(overheads_s.size());
  std::iota(teams.begin(), teams.end(), 0);
  std::ranges::sort(teams, {}, [&](int team) { return overheads_s[team]; });
  double seconds = std::numeric_limits<double>::infinity();
  double rate = 0;
  for (const int team : teams) {
    if (overheads_s[team] >= seconds) break;
    const double own_rate = job.teams[team].robot_count * job.teams[team].travel_speed_mps;
    metres += own_rate * overheads_s[team];
    rate += own_rate;
    seconds = metres / rate;
  }
  return seconds;
}

// The most time that one task takes, from a base and back, if its robot moves at `speed`.
double HardestTaskSeconds(const Problem& problem, std::span<const TaskId> tasks,
                          const Approaches& approaches, double speed) {
  // The transport robot's seconds count as the distance that a coverage robot would travel in them.
  std::array<Dijkstra, 2> searches;
  const bool straight = problem.robots.straight();
  for (int back = 0; back < 2 && !straight; ++back) {
    searches[back].Start(problem.robots.graph(back == 1));
    for (Site site = 0; site < problem.site_count(); ++site) {
      if (!problem.IsDepot(site)) continue;
      const double seconds = (back == 1 ? approaches.back_s : approaches.out_s)[site];
      const auto lead = static_cast<int64_t>(std::min(seconds * speed * 1000, 1e17));
      searches[back].AddSource(back == 1 ? problem.Arrive(site) : problem.Leave(site),
                               Cost::Of(lead));
    }
    searches[back].Finish();
  }
  const TaskId longest =
      std::ranges::max(tasks, {}, [&](TaskId task) { return problem.tasks[task].work; });
  const auto workspace = problem.workspaces.Borrow();
  int64_t hardest = 0;
  for (const TaskId task : tasks) {
    // Several robots may share a link of many edges, but each of its ends has to be reached.
    if (const Link& link = problem.links[problem.tasks[task].link]; link.legs.size() > 1) {
      for (const Site end : {link.a, link.b}) {
        if (straight) break;
        hardest = std::max(hardest, searches[0].cost(problem.Arrive(end)).time +
                                        searches[1].cost(problem.Leave(end)).time);
      }
      continue;
    }
    int64_t least = kInfinite;
    for (const Visit visit : {VisitOf(task, false), VisitOf(task, true)}) {
      const Service& service = problem.services[visit];
      int64_t travel =
          straight ? 0 : searches[0].cost(service.from).time + searches[1].cost(service.to).time;
      // The way out and the way back may have been found from different depots, but a tour closes.
      if (task == longest && !straight && problem.job.costs.u_turn == 0) {
        workspace->hop.From(problem.robots, service.to);
        travel = std::max(travel, workspace->hop(service.from).time);
      }
      least = std::min(least, service.cost.time + travel);
    }
    hardest = std::max(hardest, least);
  }
  return problem.job.setup_s + ToMetres(hardest) / speed;
}

}  // namespace

absl::StatusOr<Bounds> FindBounds(const Problem& problem, std::span<const TaskId> tasks,
                                  const Context& context) {
  const Job& job = problem.job;
  const Approaches approaches = FindApproaches(problem, context);
  RETURN_IF_ERROR(context.Check());
  Bounds bounds = {.mission_s = approaches.direct_s};
  if (tasks.empty()) return bounds;

  ASSIGN_OR_RETURN(const int64_t weight, ClosedWalkBound(problem, tasks, false, context));
  bounds.travel = bounds.distance = weight;
  if (!TimesAreLengths(problem)) {
    ASSIGN_OR_RETURN(bounds.distance, ClosedWalkBound(problem, tasks, true, context));
  }
  const double ratio = TimePerWeight(job);
  const double shortcut = ratio * CoverShortcut(problem, tasks);
  bounds.mission_s = std::max(
      bounds.mission_s, SharedWorkSeconds(job, approaches.overheads_s, ratio * ToMetres(weight)));
  // A U-turn's penalty is a time, which the ratio for lengths does not fit.
  if (shortcut > 0 && !(job.costs.by_length && job.costs.u_turn > 0)) {
    const double speed = std::ranges::max(job.teams, {}, &Crew::travel_speed_mps).travel_speed_mps;
    bounds.mission_s = std::max(bounds.mission_s,
                                HardestTaskSeconds(problem, tasks, approaches, speed / shortcut));
  }
  return bounds;
}

}  // namespace linecover
