#include "core/model/route_reach.h"

#include <algorithm>
#include <array>
#include <set>
#include <tuple>

#include "core/model/movement.h"

namespace linecover {
namespace {

// How near a team comes to covering a task, from the farthest.
enum class Nearness { kNoWay, kOverPayload, kBeyondRange, kBeyondShift, kCovers };

class RouteReach {
 public:
  RouteReach(const Problem& problem, int team) : problem_(problem), spec_(problem.job.teams[team]) {
    const Job& job = problem.job;
    const TeamSites& sites = problem.team_sites[team];
    const Site end = job.no_carrier ? sites.finish : sites.base;
    returns_ = end != kNone;
    for (const bool refills : {false, true}) {
      Dijkstra& out = out_[refills];
      Dijkstra& back = back_[refills];
      out.Start(problem.robots.graph(), problem.Leave(sites.base));
      back.Start(problem.robots.graph(true));
      if (returns_) back.AddSource(problem.Arrive(end));
      if (returns_ && job.has_shift()) out.AddSource(problem.Leave(end));
      std::vector<Site> stations = {sites.base};
      if (!job.stations.empty()) stations.clear();
      for (const VertexIndex station : job.stations) stations.push_back(problem.sites[station]);
      for (const Site station : stations) {
        if (!refills || !Around(false, problem.Arrive(station), problem.Leave(station)).finite())
          continue;
        out.AddSource(problem.Leave(station));
        back.AddSource(problem.Arrive(station));
      }
    }
  }

  Nearness Of(Visit visit) {
    const Service& service = problem_.services[visit];
    const Cost whole = service.cost + Around(false, service.from, service.to);
    if (!whole.finite()) return Nearness::kNoWay;
    if (problem_.tasks[TaskOf(visit)].demand > spec_.payload) return Nearness::kOverPayload;
    if (whole.energy > spec_.range &&
        (service.cost + Around(true, service.from, service.to)).energy > spec_.range)
      return Nearness::kBeyondRange;
    return spec_.setup + spec_.RobotTime(whole.weight) > problem_.job.shift + Seconds(1e-7)
               ? Nearness::kBeyondShift
               : Nearness::kCovers;
  }

 private:
  Cost Around(bool refills, Node from, Node to) {
    return out_[refills].Reach(from) + (returns_ ? back_[refills].Reach(to) : Cost());
  }

  const Problem& problem_;
  const TeamSpec& spec_;
  bool returns_ = true;
  // From and to the team's ends, and then those or any station.
  std::array<Dijkstra, 2> out_;
  std::array<Dijkstra, 2> back_;
};

}  // namespace

std::vector<std::optional<SkipReason>> FindBeyondRoutes(Problem& problem, const Context& context) {
  const Job& job = problem.job;
  for (const VertexIndex station : job.stations) problem.depot_ranges[problem.sites[station]] = {};
  IdVector<TaskId, Nearness> nearest(problem.tasks.size(), Nearness::kNoWay);
  std::set<std::tuple<Site, Site, Energy, Demand, double>> known;
  std::vector<Node> starts;
  std::vector<Node> ends;
  for (int team = 0; team < problem.team_count() && !context.stopped(); ++team) {
    const TeamSpec& spec = job.teams[team];
    const TeamSites& sites = problem.team_sites[team];
    if (spec.robot_count == 0 ||
        !known.emplace(sites.base, sites.finish, spec.range, spec.payload, spec.travel_speed_mps)
             .second)
      continue;
    starts.emplace_back(sites.base);
    ends.emplace_back(job.no_carrier && sites.finish != kNone ? sites.finish : sites.base);
    RouteReach reach(problem, team);
    for (const Visit visit : problem.services.ids()) {
      Nearness& own = nearest[TaskOf(visit)];
      if (own != Nearness::kCovers && problem.Allowed(visit)) own = std::max(own, reach.Of(visit));
    }
  }
  const Digraph sites = RobotSiteGraph(problem);
  const std::vector<bool> entered = Reachable(sites, starts);
  const std::vector<bool> left = Reachable(sites.Reversed(), ends);
  std::vector<std::optional<SkipReason>> reasons(problem.tasks.size());
  for (const TaskId task : problem.tasks.ids()) {
    const bool backward = !problem.Allowed(VisitOf(task, false));
    const Link& link = problem.LinkOf(task);
    const SkipReason no_way = !entered[link.tail(backward)] ? SkipReason::kUnreachable
                              : !left[link.head(backward)] || !job.turns.forbids_any()
                                  ? SkipReason::kNoWayBack
                                  : SkipReason::kNoLegalWalk;
    const std::array why = {no_way, SkipReason::kOverPayload, SkipReason::kBeyondRange,
                            SkipReason::kBeyondShift};
    if (nearest[task] != Nearness::kCovers) reasons[task] = why[static_cast<int>(nearest[task])];
  }
  return reasons;
}

}  // namespace linecover
