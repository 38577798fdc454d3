#include "core/mission/trace.h"

#include <utility>

namespace linecover {
namespace {

// Writes down one robot's movements.
class Tracer {
 public:
  Tracer(const Problem& problem, const Ways& ways, Action moving, Node start)
      : problem_(problem),
        ways_(ways),
        moving_(moving),
        workspace_(problem.workspaces.Borrow()),
        at_(start) {}

  void MoveTo(Node node) {
    const Node from = std::exchange(at_, node);
    if (from == node) return;
    if (ways_.straight()) {
      steps.push_back(
          {.from = problem_.vertices[from], .to = problem_.vertices[node], .action = moving_});
      return;
    }
    workspace_->hop.From(ways_, from);
    for (const int32_t tag : workspace_->hop.TagsTo(node)) Follow(tag / 2, tag % 2 == 1, moving_);
  }

  void Cover(Visit visit) {
    MoveTo(problem_.services[visit].from);
    Follow(problem_.tasks[TaskOf(visit)].link, IsBackward(visit), Action::kCover);
    at_ = problem_.services[visit].to;
  }

  std::vector<Step> steps;

 private:
  void Follow(LinkId link, bool backward, Action action) {
    const std::vector<Leg>& legs = problem_.links[link].legs;
    for (size_t i = 0; i < legs.size(); ++i) {
      const Leg& leg = legs[backward ? legs.size() - 1 - i : i];
      const Edge& edge = problem_.job.network->edge(leg.edge);
      const bool against = leg.backward != backward;
      steps.push_back({.edge = leg.edge,
                       .from = against ? edge.target : edge.source,
                       .to = against ? edge.source : edge.target,
                       .backward = against,
                       .action = action});
    }
  }

  const Problem& problem_;
  const Ways& ways_;
  const Action moving_;
  const Pool<Workspace>::Lease workspace_;
  Node at_;
};

}  // namespace

std::vector<Region> TraceDistricts(const Problem& problem, std::span<const District> districts) {
  std::vector<Region> regions;
  for (const District& district : districts) {
    Region& region = regions.emplace_back();
    region.depot = problem.vertices[district.depot];
    for (const LinkId link : district.links) {
      if (problem.links[link].task_count == 0) continue;
      for (const Leg& leg : problem.links[link].legs) region.edges.push_back(leg.edge);
    }
  }
  return regions;
}

std::vector<Region> TraceStops(const Problem& problem, std::span<const Stop> stops,
                               const Context& context) {
  std::vector<Region> regions(stops.size());
  context.ParallelFor(static_cast<int>(stops.size()), [&](int i) {
    const Stop& stop = stops[i];
    regions[i].depot = problem.vertices[stop.depot];
    for (const Route& route : stop.routes) {
      if (route.visits.empty() || context.cancel.stop_requested()) continue;
      Tracer tracer(problem, problem.robots, Action::kTravel, problem.Leave(stop.depot));
      for (const Visit visit : route.visits) tracer.Cover(visit);
      tracer.MoveTo(problem.Arrive(stop.depot));
      for (const Step& step : tracer.steps) {
        if (step.action == Action::kCover) regions[i].edges.push_back(step.edge);
      }
      regions[i].tours.push_back({.robot = route.robot, .steps = std::move(tracer.steps)});
    }
  });
  return regions;
}

void TraceOrders(const Problem& problem, const Orders& orders, const Context& context, Plan& plan) {
  plan.teams.resize(orders.size());
  context.ParallelFor(problem.team_count(), [&](int team) {
    const Station& station = problem.stations[team];
    Itinerary& itinerary = plan.teams[team];
    itinerary = {.base = problem.vertices[station.base],
                 .robot_count = problem.job.teams[team].robot_count,
                 .regions = orders[team],
                 .drives = {}};
    Tracer tracer(problem, problem.transport, Action::kDrive, station.base);
    const auto drive_to = [&](Site site) {
      if (site != kNone && !context.cancel.stop_requested()) tracer.MoveTo(site);
      itinerary.drives.push_back({.steps = std::exchange(tracer.steps, {})});
    };
    for (const int region : orders[team]) {
      plan.regions[region].team = team;
      drive_to(problem.sites[plan.regions[region].depot]);
    }
    drive_to(station.finish);
  });
}

void TraceMission(const Problem& problem, const Mission& mission, const Context& context,
                  Plan& plan) {
  std::vector<Stop> stops;
  Orders orders(mission.size());
  for (size_t team = 0; team < mission.size(); ++team) {
    for (const Stop& stop : mission[team].stops) {
      if (IsIdle(stop)) continue;
      orders[team].push_back(static_cast<int>(stops.size()));
      stops.push_back(stop);
    }
  }
  plan.regions = TraceStops(problem, stops, context);
  TraceOrders(problem, orders, context, plan);
}

}  // namespace linecover
