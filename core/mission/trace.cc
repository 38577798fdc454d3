#include "core/mission/trace.h"

#include <utility>

#include "core/transport/drives.h"

namespace linecover {
namespace {

// A team's stops, from one of them on.
using StopsFrom = std::pair<int, std::span<const DraftRegion>>;

Course CourseOf(const Problem& problem, int team, std::span<const DraftRegion> stops,
                const DraftTour& tour) {
  return {.team = team,
          .start = StartOf(problem, team, stops[0].depot, tour).node,
          .end = problem.Arrive(stops[tour.span].depot),
          .before = tour.resumed ? problem.job.starts[team].robots[tour.robot].last_leg() : Leg(),
          .resumed = tour.resumed};
}

// A region for the first of each of `drafts`. Leaves out tours with no steps, such as that of a
// robot which is out at the depot itself. With drop and collect, that robot may have to wait for
// its stop, so its tour stays. Each tour's `collect_region` is left as a position in its stops.
std::vector<Region> TraceStops(const Problem& problem, std::span<const StopsFrom> drafts,
                               const Smoothing& smoothing, const Context& context) {
  std::vector<Region> regions;
  std::vector<std::pair<size_t, const DraftTour*>> tours;  // With their regions.
  std::vector<Course> courses;
  for (const auto& [team, stops] : drafts) {
    for (const DraftTour& tour : stops[0].tours) {
      if (tour.idle()) continue;
      tours.emplace_back(regions.size(), &tour);
      courses.push_back(CourseOf(problem, team, stops, tour));
    }
    regions.emplace_back().depot = problem.VertexAt(stops[0].depot);
  }
  const int count = static_cast<int>(courses.size());
  context.ParallelFor(count, [&](int i) {
    if (!context.cancel.stop_requested())
      courses[i].strides = StridesOver(problem, courses[i], tours[i].second->visits);
  });
  Smooth(problem, smoothing, courses, context);
  std::vector<std::vector<Step>> steps(count);
  context.ParallelFor(
      count, [&](int i) { steps[i] = StepsOf(problem, courses[i].strides, Action::kTravel); });
  for (int i = 0; i < count; ++i) {
    if (steps[i].empty() && !problem.job.drop_and_collect) continue;
    const auto& [index, draft] = tours[i];
    const Tour& tour = regions[index].tours.emplace_back(
        Tour{.robot = problem.job.starts[courses[i].team].robots[draft->robot].number,
             .steps = std::move(steps[i]),
             .resumed = draft->resumed,
             .collect_region = draft->span > 0 ? draft->span : kNone});
    for (const Step& step : tour.steps) {
      if (step.action == Action::kCover) regions[index].edges.push_back(step.edge);
    }
  }
  return regions;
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
  std::vector<StopsFrom> stops;
  for (size_t i = 0; i < drafts.size(); ++i) stops.emplace_back(0, drafts.subspan(i));
  return TraceStops(problem, stops, {.keeps_regions = true}, context);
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
    const auto add_drive = [&](const std::vector<Stride>& strides) {
      itinerary.drives.push_back({.steps = StepsOf(problem, strides, Action::kDrive)});
    };
    if (!problem.transport.straight()) {
      for (const DriveArcs& tags : drives[team]) {
        std::vector<Stride> strides;
        AddStrides(problem, tags, strides);
        add_drive(strides);
      }
      return;
    }
    stops[team].push_back(ends.finish);
    Site at(ends.start);
    for (const Site site : stops[team]) {
      const bool stays = site == kNone || site == at;
      add_drive(stays ? std::vector<Stride>()
                      : std::vector<Stride>{{LinkId(), std::exchange(at, site), site}});
    }
  });
  // A team that is cut off spends every night where its first day ended.
  const int per_day = problem.job.teams_per_day();
  for (int team = per_day; team < std::ssize(plan.teams); ++team) {
    if (!problem.team_sites[team].absent) continue;
    const Itinerary& before = plan.teams[team - per_day];
    plan.teams[team].base =
        before.regions.empty() ? before.base : plan.regions[before.regions.back()].depot;
    plan.teams[team].start = TeamStart{.cut_off = true};
  }
}

void TraceMission(const Problem& problem, const Mission& mission, const Smoothing& smoothing,
                  const Context& context, Plan& plan) {
  std::vector<StopsFrom> drafts;
  for (int team = 0; team < problem.team_count(); ++team) {
    const std::span<const DraftRegion> stops = mission[team].regions;
    for (size_t i = 0; i < stops.size(); ++i) drafts.emplace_back(team, stops.subspan(i));
  }
  std::vector<Region> regions = TraceStops(problem, drafts, smoothing, context);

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
