#include "core/mission/schedule.h"

#include <algorithm>
#include <cmath>

#include "core/model/mission.h"

namespace linecover {
namespace {

Length LengthOf(const Network& network, const Step& step) {
  if (step.edge != kNone) return network.edge(step.edge).length;
  return FromMetres(
      DistanceM(network.frame(), network.position(step.from), network.position(step.to)));
}

template <typename Item>
double RelativeDeviation(const std::vector<Item>& items) {
  const auto count = static_cast<double>(items.size());
  double mean = 0;
  for (const Item& item : items) mean += static_cast<double>(item.length) / count;
  if (mean == 0) return 0;
  double variance = 0;
  for (const Item& item : items)
    variance += std::pow(static_cast<double>(item.length) - mean, 2) / count;
  return std::sqrt(variance) / mean;
}

// Times the region from its team's arrival.
void ScheduleRegion(const Job& job, Region& region) {
  const Crew& crew = job.teams[std::max(0, region.team)];
  std::ranges::stable_sort(region.tours, {}, &Tour::robot);
  std::vector<Shift> shifts(crew.robot_count);
  for (Tour& tour : region.tours) {
    Shift& shift = shifts[tour.robot];
    tour.start_s = job.setup_s + shift.Seconds(job, crew) + (shift.tours > 0 ? job.recharge_s : 0);
    shift.Add(MeasureTour(job, crew, tour).time);
  }
  std::ranges::sort(region.edges);
  region.edges.erase(std::unique(region.edges.begin(), region.edges.end()), region.edges.end());
  region.length = 0;
  for (const EdgeId edge : region.edges) region.length += job.network->edge(edge).length;
  if (region.tours.empty()) return;

  double longest = 0;
  double total = 0;
  for (const Shift& shift : shifts) {
    longest = std::max(longest, shift.Seconds(job, crew));
    total += shift.Seconds(job, crew);
  }
  region.duration_s = job.setup_s + longest;
  region.utilisation = longest > 0 ? total / crew.robot_count / longest : 1;
}

void ScheduleTeam(const Job& job, const Crew& crew, Itinerary& team, std::vector<Region>& regions) {
  double clock = 0;
  for (size_t i = 0; i < team.drives.size(); ++i) {
    Drive& drive = team.drives[i];
    drive.length = 0;
    for (Step& step : drive.steps) {
      drive.length += step.length = LengthOf(*job.network, step);
      step.duration_s = crew.DriveSeconds(step.length);
    }
    drive.start_s = clock;
    clock += drive.duration_s = crew.DriveSeconds(drive.length);
    if (i == team.regions.size()) break;
    Region& region = regions[team.regions[i]];
    region.arrival_s = clock;
    for (Tour& tour : region.tours) tour.start_s += clock;
    clock += region.duration_s;
  }
  team.finish_s = clock;
}

Metrics Summarise(const Plan& plan) {
  Metrics metrics = {.lower_bound_s = plan.metrics.lower_bound_s,
                     .distance_lower_bound = plan.metrics.distance_lower_bound,
                     .region_rsd = RelativeDeviation(plan.regions)};
  const auto region_count = static_cast<double>(plan.regions.size());
  for (const Region& region : plan.regions) {
    metrics.utilisation += region.utilisation / region_count;
    metrics.tour_rsd += RelativeDeviation(region.tours) / region_count;
    for (const Tour& tour : region.tours) {
      ++metrics.tour_count;
      metrics.total_distance += tour.length;
      metrics.cover_distance += tour.cover_length;
      metrics.longest_tour = std::max(metrics.longest_tour, tour.length);
    }
  }
  for (const Itinerary& team : plan.teams) {
    metrics.mission_time_s = std::max(metrics.mission_time_s, team.finish_s);
    for (const Drive& drive : team.drives) metrics.drive_distance += drive.length;
  }
  for (const SkippedEdge& skipped : plan.skipped) {
    metrics.skipped_length += plan.network->edge(skipped.edge).length;
  }
  return metrics;
}

}  // namespace

Cost MeasureTour(const Job& job, const Crew& crew, Tour& tour) {
  Cost total;
  tour.length = tour.cover_length = tour.load = 0;
  const Step* previous = nullptr;
  for (Step& step : tour.steps) {
    const bool cover = step.action == Action::kCover;
    tour.length += step.length = LengthOf(*job.network, step);
    Cost cost = Cost::Of(step.length);
    if (step.edge != kNone) {
      const Edge& edge = job.network->edge(step.edge);
      cost = job.costs.Spend(edge, step.backward, cover);
      if (previous != nullptr && previous->edge == step.edge &&
          previous->backward != step.backward) {
        cost.time += job.costs.u_turn;
      }
      if (cover) {
        tour.cover_length += edge.length;
        tour.load += edge.demand;
      }
    }
    step.duration_s = crew.RobotSeconds(cost.time);
    total += cost;
    previous = &step;
  }
  tour.duration_s = crew.RobotSeconds(total.time);
  tour.energy = total.energy;
  return total;
}

void Schedule(const Job& job, Plan& plan) {
  for (Region& region : plan.regions) ScheduleRegion(job, region);
  for (size_t team = 0; team < plan.teams.size(); ++team) {
    ScheduleTeam(job, job.teams[team], plan.teams[team], plan.regions);
  }
  plan.metrics = Summarise(plan);
}

}  // namespace linecover
