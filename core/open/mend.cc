#include "core/open/mend.h"

#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "core/open/chaining.h"

namespace linecover {
namespace {

// Where a list of events takes one more tour.
struct Opening {
  Seconds finish = kNever;  // On the mission's clock.
  int team = 0;
  EventList list = {};
};

Opening FindOpening(const SearchSpace& space, int team, const EventList& list,
                    const OpenTour& tour) {
  const Problem& problem = space.problem();
  const TeamSites& ends = problem.team_sites[team];
  // With no robot out, none is kept waiting.
  std::vector<std::pair<Distance, int>> idle;
  std::vector<std::pair<Distance, int>> busy;
  const int robots = problem.job.teams[team].robot_count;
  auto out = std::ranges::count_if(list.tours, &OpenTour::resumed);
  Site before = ends.base;
  for (int i = 0; i <= std::ssize(list.events); ++i) {
    const Site after = i < std::ssize(list.events) ? list.SiteOf(list.events[i]) : ends.finish;
    if (out < robots) {
      (out == 0 ? idle : busy)
          .emplace_back(space.Drive(before, tour.drop) + space.Drive(tour.collect, after) -
                            space.Drive(before, after),
                        i);
    }
    if (i < std::ssize(list.events)) out += list.events[i].drop ? 1 : -1;
    before = after;
  }
  Opening best;
  for (std::vector<std::pair<Distance, int>>* places : {&idle, &busy}) {
    std::ranges::sort(*places);
    for (size_t i = 0; i < places->size() && (i < 2 || (places == &idle && best.finish == kNever));
         ++i) {
      EventList longer = list;
      const int number = static_cast<int>(longer.tours.size());
      longer.tours.push_back(tour);
      longer.events.insert(longer.events.begin() + (*places)[i].second,
                           {{number, true}, {number, false}});
      const DraftItinerary itinerary = ItineraryOf(space, team, longer);
      if (!IsDrivable(itinerary) || !IsOnTime(problem, team, itinerary)) continue;
      const Seconds finish =
          problem.job.teams[team].MissionTime(FinishOf(problem, team, itinerary));
      if (finish < best.finish) best = {finish, team, std::move(longer)};
    }
  }
  return best;
}

// For a tour that starts with the first of `tasks`, and is as long as any team has time for.
Opening FindOpening(const SearchSpace& space, const OpenMission& mission, int day,
                    std::span<const TaskId> tasks, Weight most) {
  const int teams = space.problem().job.teams_per_day();
  Opening best;
  for (Weight limit = most; best.finish == kNever;) {
    Weight longest;
    for (int team = day * teams; team < (day + 1) * teams; ++team) {
      const std::optional<OpenTour> tour = ChainTour(space, team, tasks, limit);
      if (!tour) continue;
      if (tour->visits.size() > 1) longest = std::max(longest, std::min(limit, tour->cost.weight));
      Opening opening = FindOpening(space, team, mission[team], *tour);
      if (opening.finish < best.finish) best = std::move(opening);
    }
    if (longest == Weight()) break;
    limit = longest / 2;
  }
  return best;
}

// Of the tours that EventsOf lists, those that it drops and whose robots wait too long.
std::vector<int> OverdueTours(const Problem& problem, int team, const DraftItinerary& itinerary) {
  const TeamSpec& spec = problem.job.teams[team];
  std::vector<int> overdue;
  if (spec.max_wait == kNever) return overdue;
  const Day day = DayOf(problem, team, itinerary);
  const DayTimes times = Replay(spec, problem.job.starts[team], day);
  for (int i = 0; i < std::ssize(day.tours); ++i) {
    if (day.tours[i].drop != TourDecision::kUnderWay &&
        times.tours[i].boarding - times.tours[i].end > spec.max_wait + kRounding)
      overdue.push_back(i);
  }
  return overdue;
}

// Takes out the tours that wait too long, and others from the end of the day until it is on time.
void CutToTime(const SearchSpace& space, int team, EventList& list) {
  for (OpenTour& tour : list.tours) {
    while (!IsWithin(space.problem(), team, tour) && !tour.visits.empty()) {
      tour.visits.pop_back();
      MeasureTour(space, team, tour);
    }
  }
  const auto is_over = [&](const OpenTour& tour) { return !IsWithin(space.problem(), team, tour); };
  for (list.DropIdleTours();; list.DropIdleTours()) {
    const DraftItinerary itinerary = ItineraryOf(space, team, list);
    const bool possible = IsDrivable(itinerary) && std::ranges::none_of(list.tours, is_over);
    if (possible && IsOnTime(space.problem(), team, itinerary)) return;
    if (const std::vector<int> overdue =
            possible ? OverdueTours(space.problem(), team, itinerary) : std::vector<int>();
        !overdue.empty()) {
      list = EventsOf(space.problem(), team, itinerary);
      for (const int tour : overdue) list.tours[tour].visits.clear();
      continue;
    }
    if (std::ranges::none_of(list.events, &Event::drop)) {
      list = FetchRobots(space, team);
      return;
    }
    auto count = 1 + std::ssize(list.tours) / 16;
    for (auto event = list.events.rbegin(); event != list.events.rend() && count > 0; ++event) {
      if (!event->drop) continue;
      list.tours[event->tour].visits.clear();
      --count;
    }
  }
}

// Each new tour goes where it ends the mission soonest. The transport robot goes straight from its
// drop to its collect, so a valid mission stays valid.
void AddMissingTasks(const SearchSpace& space, OpenMission& mission, const Context& context) {
  const Problem& problem = space.problem();
  const std::vector<bool> covered = CoveredTasks(problem, MissionOf(space, mission));
  std::vector<TaskId> missing = problem.tasks.ids().ToVector();
  std::erase_if(missing, [&](TaskId task) { return covered[task]; });
  // A chain along one-way roads has to start where none of them leads.
  absl::flat_hash_set<Site> heads;
  for (const TaskId task : missing) {
    for (const bool backward : {false, true}) {
      if (!problem.Allowed(VisitOf(task, !backward)))
        heads.insert(problem.LinkOf(task).head(backward));
    }
  }
  std::stable_partition(missing.begin(), missing.end(), [&](TaskId task) {
    return !heads.contains(problem.LinkOf(task).tail(!problem.Allowed(VisitOf(task, false))));
  });
  int first_day = 0;
  for (int team = 0; team < problem.team_count(); ++team) {
    if (!mission[team].events.empty()) first_day = problem.job.teams[team].day;
  }
  const Energy range = std::ranges::max(problem.job.teams, {}, &TeamSpec::range).range;
  const Weight most = std::min(Weight::Unlimited(), problem.WeightLimitWithoutTurns(range));
  while (!missing.empty() && !context.cancel.stop_requested()) {
    Opening opening;
    const int since = first_day;
    for (int day = first_day; day < problem.job.day_count() && opening.finish == kNever; ++day) {
      opening = FindOpening(space, mission, day, missing, most);
      first_day = std::max(first_day, day - 1);
    }
    if (opening.finish == kNever) {
      // If the last day is in use, more days may help.
      if (problem.job.has_shift() &&
          LastDayOf(problem, MissionOf(space, mission)) + 1 == problem.job.day_count())
        return;
      missing.erase(missing.begin());
      first_day = since;
      continue;
    }
    RemoveTasks(opening.list.tours.back(), missing);
    mission[opening.team] = std::move(opening.list);
  }
}

}  // namespace

std::vector<int> FindTroubles(const SearchSpace& space, int team, const EventList& list) {
  const Problem& problem = space.problem();
  const DraftItinerary itinerary = ItineraryOf(space, team, list);
  if (!IsDrivable(itinerary)) return {};
  const std::vector<int> overdue = OverdueTours(problem, team, itinerary);
  const EventList sorted = EventsOf(problem, team, itinerary);
  std::vector<int> positions;
  for (int i = 0; i < std::ssize(sorted.events); ++i) {
    const auto [tour, drop] = sorted.events[i];
    if (drop &&
        (std::ranges::binary_search(overdue, tour) || !IsWithin(problem, team, sorted.tours[tour])))
      positions.push_back(i);
  }
  return positions;
}

Mission MendOpenTours(const SearchSpace& space, const Mission& mission, const Context& context) {
  OpenMission events = EventsOf(space.problem(), mission);
  for (int team = 0; team < std::ssize(events); ++team) CutToTime(space, team, events[team]);
  AddMissingTasks(space, events, context);
  return MissionOf(space, events);
}

}  // namespace linecover
