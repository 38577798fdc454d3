#include "core/timeline/schedule.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/timeline/priority_results.h"
#include "core/timeline/timeline.h"

namespace linecover {
namespace {

Length LengthOf(const Network& network, const Step& step) {
  if (step.edge != kNone) return network.edge(step.edge).length;
  if (step.path) return LengthOfPath(network.frame(), *step.path);
  return FromMetres(
      DistanceM(network.frame(), network.position(step.from), network.position(step.to)));
}

// Null for a step along an edge whose heights are not planned.
std::shared_ptr<FlightPath> PathOf(const Job& job, const Step& step, Airspace::Ends ends) {
  const Airspace& airspace = *job.costs.airspace;
  const Network& network = *job.network;
  if (step.edge != kNone && !airspace.band()) return nullptr;
  return std::make_shared<FlightPath>(
      step.edge != kNone
          ? airspace.Along(network.Line(step.edge, step.backward))
          : airspace.Between(network.position(step.from), network.position(step.to), ends));
}

// Shares the step's time out among its legs.
void TimePath(const Job& job, const Step& step, FlightPath& path) {
  const FlightPace& pace =
      step.action == Action::kCover ? job.costs.cover_pace : job.costs.travel_pace;
  const Frame frame = job.network->frame();
  const double per_air_s =
      step.duration_s / std::max(1.0, static_cast<double>(pace.Of(frame, path)));
  for (size_t i = 1; i < path.size(); ++i)
    path[i].time_s =
        path[i - 1].time_s + per_air_s * static_cast<double>(pace.Of(frame, path[i - 1], path[i]));
}

template <typename Item>
double RelativeDeviation(const std::vector<Item>& items) {
  const auto count = static_cast<double>(items.size());
  double mean = 0;
  for (const Item& item : items) mean += static_cast<double>(item.length) / count;
  if (mean == 0) return 0;
  double variance = 0;
  for (const Item& item : items) {
    variance += std::pow(static_cast<double>(item.length) - mean, 2) / count;
  }
  return std::sqrt(variance) / mean;
}

// A team's part of a plan.
struct TeamPlan {
  const TeamSpec& spec;
  const TeamAtStart& state;
  std::vector<Region*> regions;
  std::span<Drive> drives = {};              // None for a region that has no team yet.
  absl::flat_hash_map<int, int> stops = {};  // For each region, by its position in the plan.

  Distance AtFullSpeed(const Drive& drive) const {
    return Distance(FromMetres(drive.duration_s * spec.transport_speed_mps));
  }

  // Tours are tagged with their positions in their regions.
  Day Decide() const {
    Day day;
    day.starts_in_place = drives.empty() || drives[0].steps.empty();
    if (!drives.empty()) day.drive_home = AtFullSpeed(drives.back());
    for (int stop = 0; stop < std::ssize(regions); ++stop) {
      day.stops.push_back({drives.empty() ? Distance() : AtFullSpeed(drives[stop])});
      for (int i = 0; i < std::ssize(regions[stop]->tours); ++i) {
        const Tour& tour = regions[stop]->tours[i];
        day.tours.push_back({state.Find(tour.robot), tour.resumed ? TourDecision::kUnderWay : stop,
                             tour.collect_region == kNone ? stop : stops.at(tour.collect_region),
                             Seconds(tour.duration_s), Energy(tour.energy), i});
      }
    }
    std::ranges::stable_sort(day.tours, {}, &TourDecision::drop);
    return day;
  }

  Tour& TourOf(const TourDecision& tour) const {
    return regions[tour.listed_at()]->tours[tour.tag];
  }

  void DealOut(bool if_sooner) const {
    const Day day = AssignRobots(spec, state, Decide(), if_sooner);
    std::vector<std::vector<Tour>> given;
    given.reserve(regions.size());
    for (Region* region : regions) given.push_back(std::exchange(region->tours, {}));
    for (const TourDecision& tour : day.tours) {
      regions[tour.collect]->tours.emplace_back(std::move(given[tour.collect][tour.tag])).robot =
          state.robots[tour.robot].number;
    }
  }
};

TeamPlan PartOf(const Job& job, int team, Plan& plan) {
  TeamPlan part = {job.teams[team], job.starts[team], {}, plan.teams[team].drives};
  for (const int region : plan.teams[team].regions) {
    part.stops[region] = static_cast<int>(part.regions.size());
    part.regions.push_back(&plan.regions[region]);
  }
  return part;
}

void MeasureRegion(const Job& job, int team, Region& region) {
  std::ranges::stable_sort(region.tours, {},
                           [](const Tour& tour) { return std::pair(tour.robot, !tour.resumed); });
  for (Tour& tour : region.tours) {
    const int robot = tour.resumed ? job.starts[team].Find(tour.robot) : kNone;
    const RobotAtStart& start = robot != kNone ? job.starts[team].robots[robot] : RobotAtStart();
    MeasureTour(job, job.teams[team], tour, start.last_leg(), start.airborne);
  }
  std::ranges::sort(region.edges);
  region.edges.erase(std::unique(region.edges.begin(), region.edges.end()), region.edges.end());
  region.length = 0;
  for (const EdgeId edge : region.edges) region.length += job.network->edge(edge).length;
}

void MeasureDrive(const Job& job, const TeamSpec& team, Drive& drive) {
  drive.length = 0;
  Distance whole;
  for (Step& step : drive.steps) {
    drive.length += step.length = LengthOf(*job.network, step);
    const Distance own = step.edge == kNone
                             ? Distance(step.length)
                             : job.costs.Drive(*job.network, step.edge, step.backward);
    whole += own;
    step.duration_s = team.DriveTime(own).count();
  }
  drive.duration_s = team.DriveTime(whole).count();
}

// Mean robot time over longest robot time, each from the robot's first start to its last end.
double Utilisation(const Region& region, int robot_count) {
  double longest = 0;
  double total = 0;
  for (auto first = region.tours.begin(), last = first; last != region.tours.end(); ++last) {
    if (last + 1 != region.tours.end() && (last + 1)->robot == last->robot) continue;
    const double busy = last->start_s - first->start_s + last->duration_s;
    longest = std::max(longest, busy);
    total += busy;
    first = last + 1;
  }
  return longest > 0 ? total / robot_count / longest : 1;
}

DayTimes WriteTimes(const TeamPlan& part) {
  const Day day = part.Decide();
  DayTimes times = Replay(part.spec, part.state, day);
  for (size_t i = 0; i < day.tours.size(); ++i) {
    Tour& tour = part.TourOf(day.tours[i]);
    const TourTimes& own = times.tours[i];
    tour.start_s = own.start.count();
    // A tour that is held so as not to wait comes back on time but for rounding.
    tour.wait_s = own.boarding - own.end > Seconds(1e-7) ? (own.boarding - own.end).count() : 0;

    tour.start_charge = own.start_charge;
    tour.end_charge = own.end_charge;
    tour.charging_s = (own.charging_end - own.charging_start).count();
    tour.charging_start_s = tour.charging_s > 0 ? own.charging_start.count() : 0;
  }
  for (size_t stop = 0; stop < part.regions.size(); ++stop) {
    Region& region = *part.regions[stop];
    region.arrival_s = times.stops[stop].arrival.count();
    region.duration_s = (times.stops[stop].departure - times.stops[stop].arrival).count();
    region.utilisation = Utilisation(region, part.spec.robot_count);
    if (!part.drives.empty()) part.drives[stop].start_s = times.stops[stop].drive_start.count();
  }
  if (!part.drives.empty()) part.drives.back().start_s = times.drive_home_start.count();
  return times;
}

void PlaceBreak(const TeamSpec& spec, const DayTimes& times, Itinerary& itinerary) {
  itinerary.pause.reset();
  itinerary.pause_start_s = times.break_start.value_or(Seconds(0)).count();
  if (!times.break_start) return;
  VertexId at = itinerary.base;
  for (const Drive& drive : itinerary.drives) {
    if (!drive.steps.empty() && drive.start_s < itinerary.pause_start_s) at = drive.steps.back().to;
  }
  itinerary.pause = Step::Pause(Action::kBreak, at, spec.daily_break.length_s);
}

// Of the vehicles of one team's day, each from its first move.
double VehicleTime(const Region& region) {
  double total_s = 0;
  int moved = kNone;
  for (const Tour& tour : region.tours) {
    for (const Step& step : tour.steps) {
      if (!IsPause(step.action)) moved = tour.robot;
      if (moved == tour.robot) total_s += step.duration_s;
    }
  }
  return total_s;
}

double OverlapOf(const Plan& plan) {
  struct Meeting {
    int ends = 0;
    int robot = kNone;
    bool shared = false;
  };
  std::vector<Meeting> meetings(plan.network->vertex_count());
  std::vector<bool> counted(plan.network->edge_count());
  for (const Region& region : plan.regions) {
    for (const Tour& tour : region.tours) {
      const int robot = RobotKey(region.team, tour.robot);
      for (const Step& step : tour.steps) {
        if (step.action != Action::kCover || step.edge == kNone) continue;
        for (const VertexId end : {step.from, step.to}) {
          Meeting& meeting = meetings[end];
          meeting = {meeting.ends + (counted[step.edge] ? 0 : 1), robot,
                     meeting.shared || (meeting.robot != kNone && meeting.robot != robot)};
        }
        counted[step.edge] = true;
      }
    }
  }
  std::erase_if(meetings, [](const Meeting& meeting) { return meeting.ends < 3; });
  return static_cast<double>(std::ranges::count(meetings, true, &Meeting::shared)) /
         std::max(1.0, static_cast<double>(meetings.size()));
}

Metrics TotalsOf(const Plan& plan) {
  Metrics metrics = {.lower_bound_s = plan.metrics.lower_bound_s,
                     .distance_lower_bound = plan.metrics.distance_lower_bound,
                     .region_rsd = RelativeDeviation(plan.regions)};
  const auto region_count = static_cast<double>(plan.regions.size());
  for (const Region& region : plan.regions) {
    metrics.utilisation += region.utilisation / region_count;
    metrics.tour_rsd += RelativeDeviation(region.tours) / region_count;
    if (plan.request.fleet.no_carrier) metrics.total_time_s += VehicleTime(region);
    for (const Tour& tour : region.tours) {
      ++metrics.tour_count;
      if (tour.collect_region != kNone) ++metrics.open_tour_count;
      metrics.longest_wait_s = std::max(metrics.longest_wait_s, tour.wait_s);
      metrics.total_distance += tour.length;
      metrics.cover_distance += tour.cover_length;
      metrics.longest_tour = std::max(metrics.longest_tour, tour.length);
    }
  }
  for (const Itinerary& team : plan.teams) {
    if (!plan.request.fleet.no_carrier) metrics.total_time_s += team.finish_s;
    if (team.finish_s > 0)
      metrics.mission_time_s = std::max(metrics.mission_time_s, team.day_start_s + team.finish_s);
    for (const Drive& drive : team.drives) metrics.drive_distance += drive.length;
  }
  for (const SkippedEdge& skipped : plan.skipped) {
    metrics.skipped_length += plan.network->edge(skipped.edge).length;
  }
  return metrics;
}

}  // namespace

Expense ExpenseOf(const Job& job, const Step& step, const Leg& last) {
  if (IsPause(step.action)) return {};
  if (step.edge == kNone) return job.costs.Fly(*job.network, step.from, step.to, step.path.get());
  Expense expense = job.Spend(step.edge, step.backward, step.action == Action::kCover);
  expense.time += job.turns.Penalty(last, {EdgeIndex(step.edge), step.backward});
  return expense;
}

void MeasureTour(const Job& job, const TeamSpec& team, Tour& tour, Leg last, bool airborne) {
  Duration time;
  double pauses_s = 0;
  double waited_s = 0;
  tour.length = tour.cover_length = tour.energy = tour.load = 0;
  for (Step& step : tour.steps) {
    if (IsPause(step.action)) {
      pauses_s += step.duration_s;
      if (step.action == Action::kWait) waited_s += step.duration_s;
      continue;
    }
    const std::shared_ptr<FlightPath> path =
        job.costs.airspace
            ? PathOf(job, step,
                     {!airborne && &step == tour.steps.data(), &step == &tour.steps.back()})
            : nullptr;
    step.path = path;
    Expense expense = ExpenseOf(job, step);
    const Leg leg = {EdgeIndex(step.edge), step.backward};
    expense.time += team.TurnAfter(std::exchange(waited_s, 0),
                                   job.turns.Penalty(std::exchange(last, leg), leg));
    time += expense.time;
    step.duration_s = team.RobotTime(expense.time).count();
    if (path) TimePath(job, step, *path);
    tour.energy += expense.energy.count();
    tour.length += step.length = LengthOf(*job.network, step);
    if (step.action != Action::kCover || step.edge == kNone) continue;
    tour.cover_length += step.length;
    tour.load += job.DemandOf(step.edge).count();
  }
  tour.duration_s = team.RobotTime(time).count() + pauses_s;
}

void AssignRobots(const TeamSpec& team, Region& region) {
  TeamPlan{team, TeamAtStart::Fresh(team.robot_count), {&region}}.DealOut(false);
}

void ReassignRobots(const Job& job, Plan& plan) {
  for (int team = 0; team < std::ssize(plan.teams); ++team) PartOf(job, team, plan).DealOut(true);
}

void Schedule(const Job& job, Plan& plan) {
  for (Region& region : plan.regions) {
    MeasureRegion(job, plan.ItineraryOf(region), region);
    if (plan.teams.empty() && !region.tours.empty()) {
      WriteTimes({job.teams[0], job.starts[0], {&region}});
    }
  }
  for (int team = 0; team < std::ssize(plan.teams); ++team) {
    for (Drive& drive : plan.teams[team].drives) MeasureDrive(job, job.teams[team], drive);
    plan.teams[team].day_start_s = job.teams[team].day_start.count();
    const DayTimes times = WriteTimes(PartOf(job, team, plan));
    plan.teams[team].finish_s = times.finish.count();
    PlaceBreak(job.teams[team], times, plan.teams[team]);
  }
  SumUp(job, plan);
}

void SumUp(const Job& job, Plan& plan) {
  plan.metrics = TotalsOf(plan);
  if (!plan.teams.empty()) plan.metrics.overlap = OverlapOf(plan);
  plan.metrics.priorities = PriorityResultsOf(job, plan);
}

}  // namespace linecover
