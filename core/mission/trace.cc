#include "core/mission/trace.h"

#include <utility>

#include "core/transport/drives.h"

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
      steps.push_back({.from = problem_.VertexAt(Site(from)),
                       .to = problem_.VertexAt(Site(node)),
                       .action = moving_});
      return;
    }
    workspace_->hop.From(ways_, from);
    MoveAlong(workspace_->hop.TagsTo(node));
  }

  void MoveAlong(const std::vector<int32_t>& tags) {
    for (const int32_t tag : tags) Follow(LinkId(tag / 2), tag % 2 == 1, moving_);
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
      const Edge& edge = problem_.job.network->edge(leg.edge.value());
      const bool against = leg.backward != backward;
      steps.push_back({.edge = leg.edge.value(),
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

// Leaves out tours with no steps, such as that of a robot which is out at the depot itself. With
// drop and collect, that robot may have to wait for its stop, so its tour stays.
// `stops` starts with its own, and each tour's `collect_region` is left as a position in that.
Region TraceRegion(const Problem& problem, int team, std::span<const DraftRegion> stops,
                   const Context& context) {
  const DraftRegion& draft = stops[0];
  Region region;
  region.depot = problem.VertexAt(draft.depot);
  for (const DraftTour& tour : draft.tours) {
    if (tour.idle() || context.cancel.stop_requested()) continue;
    Tracer tracer(problem, problem.robots, Action::kTravel,
                  StartOf(problem, team, draft.depot, tour).node);
    for (const Visit visit : tour.visits) tracer.Cover(visit);
    tracer.MoveTo(problem.Arrive(stops[tour.span].depot));
    if (tracer.steps.empty() && !problem.job.drop_and_collect) continue;
    for (const Step& step : tracer.steps) {
      if (step.action == Action::kCover) region.edges.push_back(step.edge);
    }
    region.tours.push_back({.robot = problem.job.starts[team].robots[tour.robot].number,
                            .steps = std::move(tracer.steps),
                            .resumed = tour.resumed,
                            .collect_region = tour.span > 0 ? tour.span : kNone});
  }
  return region;
}

}  // namespace

std::vector<Region> TraceOutlines(const Problem& problem, std::span<const RegionOutline> outlines) {
  std::vector<Region> regions;
  for (const RegionOutline& outline : outlines) {
    Region& region = regions.emplace_back();
    region.depot = problem.VertexAt(outline.depot);
    for (const LinkId link : outline.links) {
      if (problem.links[link].task_count == 0) continue;
      for (const Leg& leg : problem.links[link].legs) region.edges.push_back(leg.edge.value());
    }
  }
  return regions;
}

std::vector<Region> TraceRegions(const Problem& problem, std::span<const DraftRegion> drafts,
                                 const Context& context) {
  std::vector<Region> regions(drafts.size());
  context.ParallelFor(static_cast<int>(drafts.size()), [&](int i) {
    regions[i] = TraceRegion(problem, 0, drafts.subspan(i), context);
  });
  return regions;
}

void TraceItineraries(const Problem& problem, const Assignment& assignment, const Context& context,
                      Plan& plan) {
  plan.teams.resize(assignment.size());
  std::vector<std::vector<Site>> stops(assignment.size());
  for (size_t team = 0; team < assignment.size(); ++team) {
    for (const int region : assignment[team])
      stops[team].push_back(problem.SiteAt(plan.regions[region].depot));
  }
  const auto drives = problem.transport.straight() ? std::vector<std::vector<DriveArcs>>()
                                                   : FindDrives(problem, stops, context);
  context.ParallelFor(static_cast<int>(assignment.size()), [&](int team) {
    const TeamSites& ends = problem.team_sites[team];
    Itinerary& itinerary = plan.teams[team];
    itinerary = {.base = problem.VertexAt(ends.base),
                 .robot_count = problem.job.teams[team].robot_count,
                 .regions = assignment[team],
                 .drives = {},
                 .day = problem.job.teams[team].day};
    if (ends.cut_off) itinerary.start = TeamStart{.cut_off = true};
    for (const int region : assignment[team]) {
      plan.regions[region].team = team % problem.job.teams_per_day();
      plan.regions[region].day = itinerary.day;
    }
    Tracer tracer(problem, problem.transport, Action::kDrive, ends.start);
    const auto end_drive = [&] {
      itinerary.drives.push_back({.steps = std::exchange(tracer.steps, {})});
    };
    if (!problem.transport.straight()) {
      for (const DriveArcs& tags : drives[team]) {
        tracer.MoveAlong(tags);
        end_drive();
      }
      return;
    }
    stops[team].push_back(ends.finish);
    for (const Site site : stops[team]) {
      if (site != kNone) tracer.MoveTo(Node(site));
      end_drive();
    }
  });
}

void TraceMission(const Problem& problem, const Mission& mission, const Context& context,
                  Plan& plan) {
  std::vector<std::pair<int, std::span<const DraftRegion>>> drafts;
  for (int team = 0; team < problem.team_count(); ++team) {
    const std::span<const DraftRegion> stops = mission[team].regions;
    for (size_t i = 0; i < stops.size(); ++i) drafts.emplace_back(team, stops.subspan(i));
  }
  std::vector<Region> regions(drafts.size());
  context.ParallelFor(static_cast<int>(drafts.size()), [&](int i) {
    regions[i] = TraceRegion(problem, drafts[i].first, drafts[i].second, context);
  });

  // With open tours no stop is left out, so that their spans hold.
  const bool open = std::ranges::any_of(regions, [](const Region& region) {
    return std::ranges::count(region.tours, kNone, &Tour::collect_region) <
           std::ssize(region.tours);
  });
  plan.regions.clear();
  const int per_day = problem.job.teams_per_day();
  Assignment assignment(per_day);
  for (size_t i = 0; i < regions.size(); ++i) {
    if (regions[i].tours.empty() && !open) continue;
    const int index = static_cast<int>(plan.regions.size());
    const int team = drafts[i].first;
    assignment.resize(static_cast<size_t>(team / per_day + 1) * per_day);
    assignment[team].push_back(index);
    for (Tour& tour : plan.regions.emplace_back(std::move(regions[i])).tours) {
      if (tour.collect_region != kNone) tour.collect_region += index;
    }
  }
  TraceItineraries(problem, assignment, context, plan);
}

}  // namespace linecover
