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

// Leaves out tours with no steps, such as that of a robot which is out at the depot itself.
Region TraceRegion(const Problem& problem, int team, const DraftRegion& draft,
                   const Context& context) {
  Region region;
  region.depot = problem.VertexAt(draft.depot);
  for (const DraftTour& tour : draft.tours) {
    if (tour.idle() || context.cancel.stop_requested()) continue;
    Tracer tracer(problem, problem.robots, Action::kTravel,
                  StartOf(problem, team, draft.depot, tour).node);
    for (const Visit visit : tour.visits) tracer.Cover(visit);
    tracer.MoveTo(problem.Arrive(draft.depot));
    if (tracer.steps.empty()) continue;
    for (const Step& step : tracer.steps) {
      if (step.action == Action::kCover) region.edges.push_back(step.edge);
    }
    region.tours.push_back({.robot = problem.job.starts[team].robots[tour.robot].number,
                            .steps = std::move(tracer.steps),
                            .resumed = tour.resumed});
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
  context.ParallelFor(static_cast<int>(drafts.size()),
                      [&](int i) { regions[i] = TraceRegion(problem, 0, drafts[i], context); });
  return regions;
}

void TraceItineraries(const Problem& problem, const Assignment& assignment, const Context& context,
                      Plan& plan) {
  plan.teams.resize(assignment.size());
  context.ParallelFor(problem.team_count(), [&](int team) {
    const TeamSites& ends = problem.team_sites[team];
    Itinerary& itinerary = plan.teams[team];
    itinerary = {.base = problem.VertexAt(ends.base),
                 .robot_count = problem.job.teams[team].robot_count,
                 .regions = assignment[team],
                 .drives = {}};
    if (ends.cut_off) itinerary.start = TeamStart{.cut_off = true};
    std::vector<Site> depots;
    for (const int region : assignment[team]) {
      plan.regions[region].team = team;
      depots.push_back(problem.SiteAt(plan.regions[region].depot));
    }
    Tracer tracer(problem, problem.transport, Action::kDrive, ends.start);
    const auto end_drive = [&] {
      itinerary.drives.push_back({.steps = std::exchange(tracer.steps, {})});
    };
    if (!problem.transport.straight()) {
      for (const std::vector<int32_t>& tags : FindDrives(problem, team, depots, context)) {
        tracer.MoveAlong(tags);
        end_drive();
      }
      return;
    }
    depots.push_back(ends.finish);
    for (const Site site : depots) {
      if (site != kNone) tracer.MoveTo(Node(site));
      end_drive();
    }
  });
}

void TraceMission(const Problem& problem, const Mission& mission, const Context& context,
                  Plan& plan) {
  std::vector<std::pair<int, const DraftRegion*>> drafts;
  for (int team = 0; team < problem.team_count(); ++team) {
    for (const DraftRegion& region : mission[team].regions) drafts.emplace_back(team, &region);
  }
  std::vector<Region> regions(drafts.size());
  context.ParallelFor(static_cast<int>(drafts.size()), [&](int i) {
    regions[i] = TraceRegion(problem, drafts[i].first, *drafts[i].second, context);
  });

  plan.regions.clear();
  Assignment assignment(mission.size());
  for (size_t i = 0; i < regions.size(); ++i) {
    if (regions[i].tours.empty()) continue;
    assignment[drafts[i].first].push_back(static_cast<int>(plan.regions.size()));
    plan.regions.push_back(std::move(regions[i]));
  }
  TraceItineraries(problem, assignment, context, plan);
}

}  // namespace linecover
