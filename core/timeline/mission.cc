#include "core/timeline/mission.h"

#include <cmath>
#include <utility>

namespace linecover {
namespace {

void AddStop(const TeamSpec& team, Distance drive, const std::vector<DraftTour>& tours, Day& day) {
  const int stop = static_cast<int>(day.stops.size());
  day.stops.push_back({drive});
  for (const bool resumed : {true, false}) {
    for (int i = 0; i < std::ssize(tours); ++i) {
      const DraftTour& tour = tours[i];
      if (tour.idle() || tour.resumed != resumed) continue;
      day.tours.push_back({tour.robot, resumed ? TourDecision::kUnderWay : stop, stop + tour.span,
                           team.RobotTime(tour.cost.weight), tour.cost.energy, i});
    }
  }
}

// Gives `tours` the order and the robots that they have at a stop of `day`, from `next` on.
void Adopt(const Day& day, int stop, size_t& next, std::vector<DraftTour>& tours) {
  std::vector<DraftTour> given = std::exchange(tours, {});
  for (; next < day.tours.size() && day.tours[next].collect == stop; ++next) {
    tours.emplace_back(std::move(given[day.tours[next].tag])).robot = day.tours[next].robot;
  }
}

Score EvaluateRoutes(const Problem& problem, const Mission& mission) {
  const Job& job = problem.job;
  Score score;
  for (const Task& task : problem.tasks)
    score.skipped += problem.links[task.link].length + Distance(1);
  std::vector<Seconds> done(job.priorities.levels.size() + 1);
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = job.teams[team];
    Seconds latest{0};
    for (const DraftRoute& route : mission[team].routes) {
      latest = std::max(latest, route.finish);
      score.travel += route.weight;
      if (job.no_carrier) score.hours += route.finish - route.idle;
      score.unevenness += std::pow(route.finish.count(), 2);
      for (const DraftRoute::Stop& stop : route.stops) {
        if (stop.visit == kNone) continue;
        const Task& task = problem.tasks[TaskOf(stop.visit)];
        score.skipped -= problem.links[task.link].length + Distance(1);
        score.last_day = spec.day;
        const Seconds cover = spec.RobotTime(problem.services[stop.visit].cost.weight);
        done[task.level] = std::max(done[task.level], spec.day_start + stop.start + cover);
      }
    }
    if (!job.no_carrier) score.hours += latest;
    score.mission = std::max(score.mission, spec.MissionTime(latest));
  }
  score.Count(job.priorities, done);
  return score;
}

}  // namespace

int LastDayOf(const Problem& problem, const Mission& mission) {
  int team = problem.team_count() - 1;
  while (team > 0 && std::ranges::all_of(mission[team].regions, &DraftRegion::idle)) --team;
  return problem.job.teams[team].day;
}

int CountVisits(const Mission& mission, bool loose) {
  size_t count = 0;
  for (const DraftItinerary& itinerary : mission) {
    for (const DraftRegion& region : itinerary.regions) {
      for (const DraftTour& tour : region.tours)
        count += loose && region.frozen ? 0 : tour.visits.size();
    }
    for (const DraftRoute& route : itinerary.routes)
      count += std::ranges::count(route.stops, Site(), &DraftRoute::Stop::station);
  }
  return static_cast<int>(count);
}

std::vector<bool> CoveredTasks(const Problem& problem, const Mission& mission) {
  std::vector<bool> covered(problem.tasks.size());
  for (const DraftItinerary& itinerary : mission) {
    for (const DraftRegion& region : itinerary.regions) {
      for (const DraftTour& tour : region.tours) {
        for (const Visit visit : tour.visits) covered[TaskOf(visit)] = true;
      }
    }
    for (const DraftRoute& route : itinerary.routes) {
      for (const DraftRoute::Stop& stop : route.stops) {
        if (stop.visit != kNone) covered[TaskOf(stop.visit)] = true;
      }
    }
  }
  return covered;
}

std::vector<DraftRegion>::iterator AddRegion(const Problem& problem, DraftRegion region,
                                             std::vector<DraftRegion>& regions) {
  const bool any = problem.job.priorities.empty() || regions.empty();
  const auto twin = std::ranges::find(any ? regions.begin() : regions.end() - 1, regions.end(),
                                      region.depot, &DraftRegion::depot);
  if (twin == regions.end()) return regions.insert(twin, std::move(region));
  for (DraftTour& tour : region.tours) twin->tours.push_back(std::move(tour));
  twin->frozen = twin->frozen && region.frozen;
  return twin;
}

bool AreToursWithin(const Problem& problem, const Mission& mission) {
  for (int team = 0; team < problem.team_count(); ++team) {
    for (const DraftRegion& region : mission[team].regions) {
      for (const DraftTour& tour : region.tours) {
        const TourStart start = StartOf(problem, team, region.depot, tour);
        if (!IsWithin(start, tour) ||
            !StaysInSight(problem, start, (&region + tour.span)->depot, tour.visits))
          return false;
      }
    }
  }
  return true;
}

bool IsOnTime(const Problem& problem, int team, const DraftItinerary& itinerary) {
  const TeamSpec& spec = problem.job.teams[team];
  if (spec.max_wait == kNever && spec.day_end == kNever) return true;
  const DayTimes times = Replay(spec, problem.job.starts[team], DayOf(problem, team, itinerary));
  const auto covers = [](const DraftRegion& region) {
    return std::ranges::any_of(region.tours,
                               [](const DraftTour& tour) { return !tour.visits.empty(); });
  };
  return times.overdue == Seconds(0) && (times.finish <= spec.day_end + kRounding ||
                                         std::ranges::none_of(itinerary.regions, covers));
}

bool IsFeasible(const Problem& problem, const Mission& mission) {
  for (int team = 0; team < problem.team_count(); ++team) {
    if (!IsOnTime(problem, team, mission[team])) return false;
  }
  return AreToursWithin(problem, mission);
}

Day DayOf(const Problem& problem, int team, const DraftItinerary& itinerary) {
  Day day;
  day.drive_home = itinerary.drive_home;
  day.starts_in_place =
      !itinerary.regions.empty() && itinerary.regions[0].depot == problem.team_sites[team].base;
  for (const DraftRegion& region : itinerary.regions) {
    AddStop(problem.job.teams[team], region.drive, region.tours, day);
  }
  if (problem.job.drop_and_collect) std::ranges::stable_sort(day.tours, {}, &TourDecision::drop);
  return day;
}

Seconds FinishOf(const Problem& problem, int team, const DraftItinerary& itinerary) {
  const Job& job = problem.job;
  return Replay(job.teams[team], job.starts[team], DayOf(problem, team, itinerary)).finish;
}

DayTimes UnheldTimes(const Problem& problem, int team, const DraftItinerary& itinerary) {
  TeamSpec patient = problem.job.teams[team];
  const Seconds max_wait = std::exchange(patient.max_wait, kNever);
  DayTimes times = Replay(patient, problem.job.starts[team], DayOf(problem, team, itinerary));
  for (const TourTimes& tour : times.tours)
    times.overdue += std::max(Seconds(0), tour.boarding - tour.end - max_wait);
  return times;
}

Score Evaluate(const Problem& problem, const Mission& mission) {
  if (problem.job.routed) return EvaluateRoutes(problem, mission);
  Score score;
  for (int team = 0; team < problem.team_count(); ++team) {
    const TeamSpec& spec = problem.job.teams[team];
    const DayTimes times =
        Replay(spec, problem.job.starts[team], DayOf(problem, team, mission[team]));
    score.mission = std::max(score.mission, spec.MissionTime(times.finish));
    score.overdue += times.overdue_under_way;
    score.hours += times.finish;
    score.drive += mission[team].drive_home;
    for (const DraftRegion& region : mission[team].regions) {
      score.drive += region.drive;
      if (problem.job.drop_and_collect) score.tours += static_cast<int>(region.tours.size());
      std::vector<Weight> works(spec.robot_count);
      for (const DraftTour& tour : region.tours) works[tour.robot] += tour.cost.weight;
      for (const Weight work : works) {
        score.travel += work;
        score.unevenness += std::pow(spec.RobotTime(work).count(), 2);
      }
    }
  }
  return score;
}

void AssignRobots(const TeamSpec& team, std::vector<DraftTour>& tours) {
  Day day;
  AddStop(team, {}, tours, day);
  size_t next = 0;
  Adopt(AssignRobots(team, TeamAtStart::Fresh(team.robot_count), day, false), 0, next, tours);
}

void ReassignRobots(const Problem& problem, int team, DraftItinerary& itinerary) {
  const Job& job = problem.job;
  const Day day =
      AssignRobots(job.teams[team], job.starts[team], DayOf(problem, team, itinerary), true);
  size_t next = 0;
  for (int stop = 0; stop < std::ssize(itinerary.regions); ++stop) {
    Adopt(day, stop, next, itinerary.regions[stop].tours);
  }
}

}  // namespace linecover
