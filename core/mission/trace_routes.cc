#include "core/mission/trace_routes.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/mission/trace.h"
#include "core/smooth/course.h"
#include "core/timeline/schedule.h"

namespace linecover {
namespace {

// Turns one robot's route into tours, with a step for each pause.
class RouteTracer {
 public:
  RouteTracer(const Problem& problem, int team, int robot)
      : problem_(problem),
        job_(problem.job),
        spec_(job_.teams[team]),
        sites_(problem.team_sites[team]),
        state_(job_.starts[team]),
        robot_(state_.robots[robot]),
        at_(robot_.out() ? sites_.resumes[robot].node : problem.Leave(sites_.base)),
        last_(robot_.last_leg()),
        clock_(robot_.time) {
    tours_.push_back({.robot = robot_.number, .steps = {}, .resumed = robot_.out()});
    if (!robot_.out()) clock_ = std::max({clock_, robot_.recharged, SetUp()});
  }

  std::vector<Tour> Trace(const DraftRoute& route) && {
    for (int i = 0; i <= std::ssize(route.stops); ++i) {
      const bool ends = i == std::ssize(route.stops);
      const DraftRoute::Stop stop = ends ? DraftRoute::Stop() : route.stops[i];
      const Site place = !ends ? stop.station : job_.no_carrier ? sites_.finish : sites_.base;
      const Node to = stop.visit != kNone ? problem_.services[stop.visit].from
                      : place != kNone    ? problem_.Arrive(place)
                                          : at_;
      if (route.break_at == 2 * i) Rest();
      const bool timed = stop.visit != kNone && problem_.tasks[TaskOf(stop.visit)].window != 0;
      const std::vector<Step> way = WayTo(to);
      const std::vector<Step> cover =
          stop.visit != kNone ? CoverOf(stop.visit) : std::vector<Step>();
      // The wait for a first window is spent where the day starts.
      if (timed && i == 0 && route.break_at != 1 && !way.empty())
        WaitUntil(stop.start - TimeOf(way) -
                  spec_.RobotTime(job_.turns.Penalty(LegOf(way.back()), LegOf(cover[0]))));
      Take(way, to);
      if (route.break_at == 2 * i + 1) Rest();
      if (timed) WaitUntil(stop.start);
      if (stop.visit != kNone) Take(cover, problem_.services[stop.visit].to);
      if (stop.station != kNone) Refill(stop.station);
    }
    std::erase_if(tours_, [](const Tour& tour) { return tour.steps.empty(); });
    return std::move(tours_);
  }

 private:
  Seconds SetUp() const {
    return std::max(state_.time, state_.set_up.value_or(state_.time + spec_.setup));
  }
  VertexId Here() const { return problem_.VertexAt(problem_.SiteOf(at_)); }

  std::vector<Step> WayTo(Node to) const {
    return StepsOf(problem_, StridesOver(problem_, {.start = at_, .end = to}, {}), Action::kTravel);
  }

  std::vector<Step> CoverOf(Visit visit) const {
    const Task& task = problem_.tasks[TaskOf(visit)];
    const Link& link = problem_.links[task.link];
    const bool backward = IsBackward(visit);
    const Stride stride = {task.link, link.tail(backward), link.head(backward), backward, true};
    std::vector<Step> steps = StepsOf(problem_, {&stride, 1}, Action::kTravel);
    for (Step& step : steps)
      step.kerb = step.backward == backward ? task.kerb : Opposite(task.kerb);
    return steps;
  }

  static Leg LegOf(const Step& step) { return {EdgeIndex(step.edge), step.backward}; }

  // Of the steps that come next.
  Seconds TimeOf(const std::vector<Step>& steps) const {
    Duration time = spec_.TurnAfter(waited_s_, job_.turns.Penalty(last_, LegOf(steps[0])));
    Leg last;
    for (const Step& step : steps)
      time += ExpenseOf(job_, step, std::exchange(last, LegOf(step))).time;
    return spec_.RobotTime(time);
  }

  void Take(const std::vector<Step>& steps, Node to) {
    at_ = to;
    if (steps.empty()) return;
    clock_ += TimeOf(steps);
    waited_s_ = 0;
    last_ = LegOf(steps.back());
    tours_.back().steps.insert(tours_.back().steps.end(), steps.begin(), steps.end());
  }

  void Pause(Action action, Seconds duration) {
    tours_.back().steps.push_back(Step::Pause(action, Here(), duration.count()));
    clock_ += duration;
    if (action == Action::kWait) waited_s_ += duration.count();
  }
  void WaitUntil(Seconds time) {
    if (time > clock_ + Seconds(1e-6)) Pause(Action::kWait, time - clock_);
  }
  void Rest() {
    WaitUntil(Seconds(spec_.daily_break.earliest_s));
    Pause(Action::kBreak, Seconds(spec_.daily_break.length_s));
  }

  void Refill(Site station) {
    const bool boards = !tours_.back().steps.empty() || tours_.back().resumed;
    tours_.push_back({.robot = robot_.number, .steps = {}});
    at_ = problem_.Leave(station);
    last_ = {};
    if (job_.no_carrier) return Pause(Action::kRefill, spec_.refill);
    // On board, where the timeline has the pause.
    if (boards) clock_ = std::max(SetUp(), std::max(clock_, state_.time) + spec_.recharge);
  }

  const Problem& problem_;
  const Job& job_;
  const TeamSpec& spec_;
  const TeamSites& sites_;
  const TeamAtStart& state_;
  const RobotAtStart& robot_;
  Node at_;
  Leg last_;
  Seconds clock_;
  double waited_s_ = 0;  // Since its last move.
  std::vector<Tour> tours_;
};

void ListLeftOut(const Problem& problem, const Mission& mission, Plan& plan) {
  constexpr size_t kMostWarnings = 5;
  const Job& job = problem.job;
  const std::vector<bool> covered = CoveredTasks(problem, mission);
  struct Work {
    Distance length;
    Weight skipped;
    Weight all;
  };
  std::vector<Work> windows(job.windows.hours.size());
  for (const TaskId id : problem.tasks.ids()) {
    const Task& task = problem.tasks[id];
    windows[task.window].all += task.work;
    if (covered[id.value()]) continue;
    windows[task.window].length += problem.links[task.link].length;
    windows[task.window].skipped += task.work;
    const SkipReason reason = task.window != 0  ? SkipReason::kOutsideWindow
                              : job.has_shift() ? SkipReason::kBeyondShift
                                                : SkipReason::kBeyondRange;
    for (const Leg& leg : problem.links[task.link].legs)
      plan.skipped.push_back(
          {leg.edge.value(), reason, leg.backward ? Opposite(task.kerb) : task.kerb});
  }
  const auto key = [](const SkippedEdge& each) { return std::pair(each.edge, each.kerb); };
  std::ranges::stable_sort(plan.skipped, {}, key);
  const auto same = [&](const SkippedEdge& a, const SkippedEdge& b) { return key(a) == key(b); };
  plan.skipped.erase(std::unique(plan.skipped.begin(), plan.skipped.end(), same),
                     plan.skipped.end());

  std::multimap<Distance, int, std::greater<>> worst;
  for (int window = 1; window < std::ssize(windows); ++window) {
    if (windows[window].skipped > Weight()) worst.emplace(windows[window].length, window);
  }
  size_t count = 0;
  for (const auto& [length, window] : worst) {
    if (++count > kMostWarnings) {
      return plan.warnings.push_back(absl::StrFormat(
          "and %d more windows are too full or out of reach", worst.size() - kMostWarnings));
    }
    plan.warnings.push_back(absl::StrFormat(
        "the window \"%s\" is too full, or outside the working days, by %.0f m: that is %.0f s of "
        "its %.0f s of covering",
        job.windows.hours[window].text, ToMetres(length.count()),
        job.teams[0].RobotTime(windows[window].skipped).count(),
        job.teams[0].RobotTime(windows[window].all).count()));
  }
}

}  // namespace

void TraceRoutes(const Problem& problem, const Mission& mission, const Context& context,
                 Plan& plan) {
  std::vector<Region> regions(mission.size());
  context.ParallelFor(problem.team_count(), [&](int team) {
    Region& region = regions[team];
    region.depot = problem.VertexAt(problem.team_sites[team].base);
    for (int robot = 0; robot < std::ssize(mission[team].routes); ++robot) {
      for (Tour& tour : RouteTracer(problem, team, robot).Trace(mission[team].routes[robot])) {
        for (const Step& step : tour.steps) {
          if (step.action == Action::kCover) region.edges.push_back(step.edge);
        }
        region.tours.push_back(std::move(tour));
      }
    }
  });
  plan.regions.clear();
  const int per_day = problem.job.teams_per_day();
  Assignment assignment(per_day);
  for (int team = 0; team < problem.team_count(); ++team) {
    if (regions[team].tours.empty()) continue;
    assignment.resize(static_cast<size_t>(team / per_day + 1) * per_day);
    assignment[team] = {static_cast<int>(plan.regions.size())};
    plan.regions.push_back(std::move(regions[team]));
  }
  TraceItineraries(problem, assignment, context, plan);
  for (Itinerary& itinerary : plan.teams) {
    if (problem.job.no_carrier) itinerary.drives.assign(itinerary.drives.size(), {});
  }
  ListLeftOut(problem, mission, plan);
}

}  // namespace linecover
