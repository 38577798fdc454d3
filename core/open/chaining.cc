#include "core/open/chaining.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "core/refine/tuning.h"

namespace linecover {
namespace {

std::optional<OpenTour> FirstVisit(const OpenSpace& open, int team, TaskId id) {
  const Problem& problem = open.problem();
  const Task& task = problem.tasks[id];
  for (const bool at_home : {false, true}) {
    for (const Visit visit : {VisitOf(id, false), VisitOf(id, true)}) {
      const Service& service = problem.services[visit];
      OpenTour tour = {{visit},
                       at_home ? task.home : open.DropFor(service.from),
                       !at_home                ? open.CollectFor(service.to)
                       : task.collect != kNone ? task.collect
                                               : task.home};
      if (!problem.Allowed(visit) || tour.drop == kNone || tour.collect == kNone) continue;
      MeasureTour(open.space(), team, tour);
      if (CanRunAlone(open.space(), team, tour)) return tour;
    }
  }
  return std::nullopt;
}

// The visit of a task in `left` that is reached soonest after `last`, or nearly so.
Visit NextVisit(const SearchSpace& space, Visit last, std::span<const TaskId> tasks,
                const absl::flat_hash_set<TaskId>& left) {
  const Problem& problem = space.problem();
  std::pair best(Weight::Infinite(), Visit());
  const auto offer = [&](Visit visit) {
    if (!problem.Allowed(visit) || !left.contains(TaskOf(visit))) return;
    const Weight way =
        space.travel()(problem.services[last].to, problem.services[visit].from).weight;
    if (way < best.first) best = {way, visit};
  };
  for (const Visit end : space.Near(Opposite(last))) offer(end);
  for (size_t i = 0;
       best.first.real() > tuning::kNearChainGrains * space.grain() && i < tasks.size(); ++i) {
    offer(VisitOf(tasks[i], false));
    offer(VisitOf(tasks[i], true));
  }
  return best.second;
}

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
Opening FindOpening(const OpenSpace& space, const OpenMission& mission, int day,
                    std::span<const TaskId> tasks, Weight most) {
  const int teams = space.problem().job.teams_per_day();
  Opening best;
  for (Weight limit = most; best.finish == kNever;) {
    Weight longest;
    for (int team = day * teams; team < (day + 1) * teams; ++team) {
      const std::optional<OpenTour> tour = ChainTour(space, team, tasks, limit);
      if (!tour) continue;
      if (tour->visits.size() > 1) longest = std::max(longest, std::min(limit, tour->cost.weight));
      Opening opening = FindOpening(space.space(), team, mission[team], *tour);
      if (opening.finish < best.finish) best = std::move(opening);
    }
    if (longest == Weight()) break;
    limit = longest / 2;
  }
  return best;
}

}  // namespace

bool CanRunAlone(const SearchSpace& space, int team, const OpenTour& tour) {
  const Problem& problem = space.problem();
  const TeamSpec& spec = problem.job.teams[team];
  if (!problem.CanStop(team, tour.drop) || !problem.CanStop(team, tour.collect) ||
      problem.StopRank(team, tour.drop) != problem.StopRank(team, tour.collect) ||
      !IsWithin(problem, team, tour)) {
    return false;
  }
  if (spec.max_wait == kNever && spec.day_end == kNever) return true;
  const TeamSites& ends = problem.team_sites[team];
  const auto drive = [&](Node from, Node to) { return spec.DriveTime(space.Drive(from, to)); };
  const Node drop = tour.drop == ends.base ? ends.start : problem.transport_nodes.Stop(tour.drop);
  const Node collect =
      tour.collect == tour.drop ? drop : problem.transport_nodes.Stop(tour.collect);
  const Seconds walk = spec.RobotTime(tour.cost.weight);
  const Seconds ride = drive(drop, collect);
  if (ride > walk + spec.max_wait + kRounding) return false;
  return spec.day_end == kNever ||
         drive(ends.start, drop) + spec.setup +
                 std::max(walk, drop == collect ? ride : ride + spec.setup) +
                 (ends.end != kNone ? drive(collect, ends.end) : Seconds(0)) <=
             spec.day_end + kRounding;
}

std::optional<OpenTour> ChainTour(const OpenSpace& open, int team, std::span<const TaskId> tasks,
                                  Weight most) {
  const SearchSpace& space = open.space();
  const Problem& problem = open.problem();
  std::optional<OpenTour> first = FirstVisit(open, team, tasks[0]);
  if (!first) return first;
  OpenTour& tour = *first;
  absl::flat_hash_set<TaskId> left(tasks.begin() + 1, tasks.end());
  while (!left.empty() && tour.cost.weight < most) {
    const Visit visit = NextVisit(space, tour.visits.back(), tasks, left);
    if (visit == kNone) break;
    const Node at = problem.services[tour.visits.back()].to;
    const Service& service = problem.services[visit];
    const Cost hop = space.travel()(at, service.from);
    OpenTour longer = {{}, tour.drop, open.CollectFor(service.to)};
    if (longer.collect == kNone || hop.weight.real() > tuning::kFarChainShare * most.real()) break;
    longer.cost = tour.cost - space.travel()(at, problem.Arrive(tour.collect)) + hop +
                  service.cost + space.travel()(service.to, problem.Arrive(longer.collect));
    longer.load = tour.load + problem.tasks[TaskOf(visit)].demand;
    if (!CanRunAlone(space, team, longer)) break;
    longer.visits = std::move(tour.visits);
    longer.visits.push_back(visit);
    tour = std::move(longer);
    left.erase(TaskOf(visit));
  }
  return first;
}

void RemoveTasks(const OpenTour& tour, std::vector<TaskId>& tasks) {
  absl::flat_hash_set<TaskId> covered;
  for (const Visit visit : tour.visits) covered.insert(TaskOf(visit));
  std::erase_if(tasks, [&](TaskId task) { return covered.contains(task); });
}

void SplitLongTours(const OpenSpace& open, int team, EventList& list) {
  const SearchSpace& space = open.space();
  const Problem& problem = open.problem();
  for (int number = 0; number < std::ssize(list.tours); ++number) {
    if (IsWithin(problem, team, list.tours[number])) continue;
    const OpenTour whole = list.tours[number];
    const auto size = std::ssize(whole.visits);
    for (auto count = size / 2; count > 0; count /= 2) {
      OpenTour head = whole;
      head.visits.resize(count);
      head.collect = open.CollectFor(problem.services[head.visits.back()].to);
      const OpenTour rest = {{whole.visits.begin() + count, whole.visits.end()},
                             open.DropFor(problem.services[whole.visits[count]].from),
                             whole.collect};
      if (head.collect == kNone || rest.drop == kNone || !problem.CanStop(team, head.collect) ||
          !problem.CanStop(team, rest.drop)) {
        continue;
      }
      EventList cut = list;
      const int other = static_cast<int>(cut.tours.size());
      MeasureTour(space, team, cut.tours[number] = std::move(head));
      MeasureTour(space, team, cut.tours.emplace_back(rest));
      const auto collect = std::ranges::find(cut.events, Event{number, false});
      const auto first = whole.resumed() ? cut.events.begin()
                                         : std::ranges::find(cut.events, Event{number, true}) + 1;
      collect->tour = other;
      cut.events.insert(first + (collect - first) * count / size, {{number, false}, {other, true}});
      if (!IsWithin(problem, team, cut.tours[number]) || !cut.tours.back().cost.finite() ||
          !IsDrivable(ItineraryOf(space, team, cut))) {
        continue;
      }
      list = std::move(cut);
      break;
    }
  }
}

void JoinTours(const SearchSpace& space, int team, EventList& list) {
  const Problem& problem = space.problem();
  const Seconds finish = FinishOf(problem, team, ItineraryOf(space, team, list));
  for (size_t i = 0; i + 1 < list.events.size(); ++i) {
    const Event collect = list.events[i];
    const Event drop = list.events[i + 1];
    if (collect.drop || !drop.drop || list.SiteOf(collect) != list.SiteOf(drop)) continue;
    OpenTour tour = list.tours[collect.tour];
    const OpenTour& next = list.tours[drop.tour];
    tour.visits.insert(tour.visits.end(), next.visits.begin(), next.visits.end());
    tour.collect = next.collect;
    MeasureTour(space, team, tour);
    if (!IsWithin(problem, team, tour)) continue;
    EventList joined = list;
    joined.tours[collect.tour] = std::move(tour);
    joined.tours[drop.tour].visits.clear();
    std::swap(joined.events[i], *std::ranges::find(joined.events, Event{drop.tour, false}));
    joined.DropIdleTours();
    const DraftItinerary itinerary = ItineraryOf(space, team, joined);
    if (!IsDrivable(itinerary) || !IsOnTime(problem, team, itinerary) ||
        FinishOf(problem, team, itinerary) > finish + kRounding)
      continue;
    list = std::move(joined);
    i = i > 1 ? i - 2 : 0;
  }
}

std::vector<TaskId> MissingTasks(const Problem& problem, const OpenMission& mission) {
  std::vector<bool> covered(problem.tasks.size());
  for (const EventList& list : mission) {
    for (const OpenTour& tour : list.tours) {
      for (const Visit visit : tour.visits) covered[TaskOf(visit)] = true;
    }
  }
  std::vector<TaskId> missing = problem.tasks.ids().ToVector();
  std::erase_if(missing, [&](TaskId task) { return covered[task]; });
  return missing;
}

bool AddMissingTasks(const OpenSpace& space, OpenMission& mission, const Context& context) {
  const Problem& problem = space.problem();
  std::vector<TaskId> missing = MissingTasks(problem, mission);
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
    for (int day = first_day; day < problem.job.day_count() && opening.finish == kNever; ++day) {
      opening = FindOpening(space, mission, day, missing, most);
      first_day = std::max(first_day, day - 1);
    }
    if (opening.finish == kNever) return false;
    RemoveTasks(opening.list.tours.back(), missing);
    mission[opening.team] = std::move(opening.list);
  }
  return missing.empty();
}

}  // namespace linecover
