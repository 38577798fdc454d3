#include "core/open/chaining.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"

namespace linecover {
namespace {

std::optional<OpenTour> FirstVisit(const SearchSpace& space, int team, TaskId id) {
  const Problem& problem = space.problem();
  const Task& task = problem.tasks[id];
  for (const bool at_home : {false, true}) {
    for (const Visit visit : {VisitOf(id, false), VisitOf(id, true)}) {
      const Service& service = problem.services[visit];
      OpenTour tour = {{visit},
                       at_home ? task.home : space.DropFor(service.from),
                       !at_home                ? space.CollectFor(service.to)
                       : task.collect != kNone ? task.collect
                                               : task.home};
      if (!problem.Allowed(visit) || tour.drop == kNone || tour.collect == kNone) continue;
      MeasureTour(space, team, tour);
      if (CanRunAlone(space, team, tour)) return tour;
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
  // The near ends are near along the streets, which one-way streets can make a long way.
  constexpr double kNearGrains = 10;
  for (size_t i = 0; best.first.real() > kNearGrains * space.grain() && i < tasks.size(); ++i) {
    offer(VisitOf(tasks[i], false));
    offer(VisitOf(tasks[i], true));
  }
  return best.second;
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

std::optional<OpenTour> ChainTour(const SearchSpace& space, int team, std::span<const TaskId> tasks,
                                  Weight most) {
  const Problem& problem = space.problem();
  std::optional<OpenTour> first = FirstVisit(space, team, tasks[0]);
  if (!first) return first;
  OpenTour& tour = *first;
  absl::flat_hash_set<TaskId> left(tasks.begin() + 1, tasks.end());
  while (!left.empty() && tour.cost.weight < most) {
    const Visit visit = NextVisit(space, tour.visits.back(), tasks, left);
    if (visit == kNone) break;
    const Node at = problem.services[tour.visits.back()].to;
    const Service& service = problem.services[visit];
    const Cost hop = space.travel()(at, service.from);
    OpenTour longer = {{}, tour.drop, space.CollectFor(service.to)};
    if (longer.collect == kNone || hop.weight > most / 10) break;
    longer.cost = tour.cost - space.travel()(at, problem.Arrive(tour.collect)) + hop +
                  service.cost + space.travel()(service.to, problem.Arrive(longer.collect));
    longer.load = tour.load + problem.tasks[TaskOf(visit)].demand;
    longer.visits = std::move(tour.visits);
    longer.visits.push_back(visit);
    if (!CanRunAlone(space, team, longer)) {
      longer.visits.pop_back();
      tour.visits = std::move(longer.visits);
      break;
    }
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

void SplitLongTours(const SearchSpace& space, int team, EventList& list) {
  const Problem& problem = space.problem();
  for (int number = 0; number < std::ssize(list.tours); ++number) {
    if (IsWithin(problem, team, list.tours[number])) continue;
    const OpenTour whole = list.tours[number];
    const auto size = std::ssize(whole.visits);
    for (auto count = size / 2; count > 0; count /= 2) {
      OpenTour head = whole;
      head.visits.resize(count);
      head.collect = space.CollectFor(problem.services[head.visits.back()].to);
      const OpenTour rest = {{whole.visits.begin() + count, whole.visits.end()},
                             space.DropFor(problem.services[whole.visits[count]].from),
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

Site NearestStop(const Problem& problem, int team, int robot) {
  const TourStart& start = problem.team_sites[team].resumes[robot];
  const auto workspace = problem.workspaces.Borrow();
  workspace->hop.From(problem.robots, start.node);
  std::pair best(Cost::Infinite(), Site());
  Weight limit = problem.WeightLimit(start.range);
  const Site own = problem.SiteOf(start.node);
  const auto offer = [&](Site site) {
    if (!problem.CanStop(team, site)) return;
    const Cost cost = workspace->hop(problem.Arrive(site), limit);
    if (cost.finite() && cost.energy <= start.range) best = std::min(best, {cost, site});
    limit = std::min(limit, best.first.weight);
  };
  offer(own);
  for (const Site site : problem.vertices.ids()) offer(site);
  return best.second;
}

EventList FetchRobots(const SearchSpace& space, int team) {
  const Problem& problem = space.problem();
  EventList list;
  for (int robot = 0; robot < problem.job.teams[team].robot_count; ++robot) {
    if (!problem.job.starts[team].robots[robot].out()) continue;
    list.events.push_back({static_cast<int>(list.tours.size()), false});
    MeasureTour(
        space, team,
        list.tours.emplace_back(OpenTour{{}, {}, NearestStop(problem, team, robot), robot}));
  }
  std::ranges::stable_sort(list.events, {}, [&](Event event) {
    const Site site = list.SiteOf(event);
    return std::pair(problem.StopRank(team, site),
                     space.Drive(problem.team_sites[team].base, site));
  });
  return list;
}

}  // namespace linecover
