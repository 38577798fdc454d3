#include <algorithm>
#include <cmath>

#include "core/follow/given_plan.h"
#include "core/timeline/schedule.h"

namespace linecover {
namespace {

// A caller's time, unless it is `known` but for rounding.
double Unrounded(std::optional<double> given_s, double known_s) {
  return given_s && std::abs(*given_s - known_s) > kTableRoundingS ? *given_s : known_s;
}

// Gives measured steps the caller's durations, from `clock_s` on. Time to spare after a step
// becomes a wait if `waits`, and else a part of that step. Returns when they end.
double Retime(const GivenPlan::Times& times, bool waits, double clock_s, std::vector<Step>& steps) {
  std::vector<Step> timed;
  for (size_t i = 0; i < steps.size(); ++i) {
    Step& step = timed.emplace_back(steps[i]);
    step.duration_s = Unrounded(times[i].duration_s, step.duration_s);
    const double end_s = clock_s + step.duration_s;
    const double next_s = i + 1 < steps.size() ? Unrounded(times[i + 1].start_s, end_s) : end_s;
    if (next_s < end_s || (!waits && step.duration_s >= steps[i].duration_s))
      step.duration_s = std::max(0.0, step.duration_s + next_s - end_s);
    clock_s += step.duration_s;
    if (!waits || next_s <= end_s) continue;
    timed.push_back(Step::Pause(Action::kWait, steps[i].to, next_s - clock_s));
    clock_s = next_s;
  }
  steps = std::move(timed);
  return clock_s;
}

// The pauses of one robot's route through a day, where the caller gave no times.
class PauseMaker {
 public:
  PauseMaker(const Job& job, const TeamSpec& team, std::span<const Tour> tours, int robot)
      : job_(job), team_(team) {
    for (const Tour& tour : tours) {
      rested_ = rested_ || (tour.robot == robot &&
                            std::ranges::count(tour.steps, Action::kBreak, &Step::action) > 0);
    }
  }

  double Add(double clock_s, std::vector<Step>& steps) {
    std::vector<Step> all;
    const auto pause = [&](Action action, VertexId at, double seconds) {
      if (seconds > 0) clock_s += all.emplace_back(Step::Pause(action, at, seconds)).duration_s;
    };
    for (const Step& step : steps) {
      const Break& rule = team_.daily_break;
      const double ready_s = std::max(clock_s, OpensAt(step, clock_s));
      if (!rested_ && team_.vehicles_rest && step.action != Action::kRefill &&
          (ready_s + step.duration_s > rule.latest_s ||
           ready_s >= rule.earliest_s + rule.length_s)) {
        pause(Action::kWait, step.from, rule.earliest_s - clock_s);
        pause(Action::kBreak, step.from, rule.length_s);
        rested_ = true;
      }
      pause(Action::kWait, step.from, OpensAt(step, clock_s) - clock_s);
      clock_s += all.emplace_back(step).duration_s;
    }
    steps = std::move(all);
    return clock_s;
  }

 private:
  // When a cover's next window of that day opens. Zero if there is none.
  double OpensAt(const Step& step, double clock_s) const {
    if (step.action != Action::kCover) return 0;
    const double origin_s = job_.windows.StartOfDay(team_.day);
    for (const Duty& duty : job_.roles[step.edge].duties) {
      if (duty.window == 0 || duty.kerb != step.kerb) continue;
      const double end_s = origin_s + std::min(team_.day_end.count(), 8 * 86'400.0);
      for (const TimeSpan& span : job_.windows.SpansOf(duty.window, end_s)) {
        if (span.closes_s >= origin_s + clock_s + step.duration_s) return span.opens_s - origin_s;
      }
    }
    return 0;
  }

  const Job& job_;
  const TeamSpec& team_;
  bool rested_ = false;
};

// A route waits in steps of its own, which the timeline has to know of.
void AddPauses(const Job& job, const TeamSpec& team, bool timed,
               std::vector<GivenPlan::Times>& times, Region& region) {
  std::optional<PauseMaker> maker;
  double ready_s = 0;
  for (size_t i = 0; i < region.tours.size(); ++i) {
    Tour& tour = region.tours[i];
    if (i == 0 || tour.robot != region.tours[i - 1].robot) {
      maker.emplace(job, team, region.tours, tour.robot);
      ready_s = team.setup.count();
    }
    for (Step& step : tour.steps) {
      if (step.action == Action::kRefill) step.duration_s = team.refill.count();
      if (step.action == Action::kBreak) step.duration_s = team.daily_break.length_s;
    }
    if (!job.routed) continue;
    MeasureTour(job, team, tour);
    if (!timed) {
      ready_s = maker->Add(ready_s, tour.steps) + team.recharge.count();
      continue;
    }
    const double start_s = Unrounded(times[i][0].start_s, ready_s);
    const double end_s = Retime(times[i], true, start_s, tour.steps);
    // A wait before a refill is the last tour's.
    Tour& waiter = tour.steps[0].action == Action::kRefill && ready_s > 0 ? *(&tour - 1) : tour;
    if (start_s > ready_s) {
      const Step wait = Step::Pause(Action::kWait, tour.steps[0].from, start_s - ready_s);
      waiter.steps.insert(&waiter == &tour ? waiter.steps.begin() : waiter.steps.end(), wait);
      if (&waiter != &tour) times[i - 1].push_back({{}, wait.duration_s});
    }
    times[i].clear();
    for (const Step& step : tour.steps) times[i].push_back({{}, step.duration_s});
    times[i][0].start_s = &waiter == &tour ? std::min(start_s, ready_s) : start_s;
    ready_s = end_s + team.recharge.count();
  }
}

// Returns whether it has changed.
template <typename Walk>
bool TakeTimes(const GivenPlan::Times& times, Walk& walk) {
  if (times.empty()) return false;
  const std::vector<Step> before = walk.steps;
  const double start_s = Unrounded(times[0].start_s, walk.start_s);
  const double end_s = Retime(times, false, start_s, walk.steps);
  if (start_s == walk.start_s &&
      std::ranges::equal(before, walk.steps, {}, &Step::duration_s, &Step::duration_s))
    return false;
  walk.start_s = start_s;
  walk.duration_s = end_s - start_s;
  return true;
}

// Has a team's stops last from one drive to the next, or else until its robots are back.
void FitStops(const TeamSpec& team, Itinerary& itinerary, std::vector<Region>& regions) {
  double clock_s = 0;
  for (size_t i = 0; i < itinerary.drives.size(); ++i) {
    Drive& drive = itinerary.drives[i];
    Region* const last = i > 0 ? &regions[itinerary.regions[i - 1]] : nullptr;
    double leaves_s = last != nullptr ? clock_s + team.setup.count() : 0;
    for (size_t drop = 0; drop < i; ++drop) {
      const int own = itinerary.regions[drop];
      for (Tour& tour : regions[own].tours) {
        if ((tour.collect_region != kNone ? tour.collect_region : own) != itinerary.regions[i - 1])
          continue;
        tour.wait_s = std::max(0.0, clock_s - tour.start_s - tour.duration_s);
        leaves_s = std::max(leaves_s, tour.start_s + tour.duration_s);
      }
    }
    if (itinerary.pause && itinerary.pause_start_s >= clock_s &&
        itinerary.pause_start_s <= leaves_s)
      leaves_s = std::max(leaves_s, itinerary.pause_start_s + itinerary.pause->duration_s);
    if (drive.steps.empty()) drive.start_s = leaves_s;
    if (last != nullptr) last->duration_s = std::max(0.0, drive.start_s - last->arrival_s);
    clock_s = drive.start_s + drive.duration_s;
    if (i < itinerary.regions.size()) regions[itinerary.regions[i]].arrival_s = clock_s;
  }
  itinerary.finish_s = clock_s;
}

}  // namespace

void ScheduleGiven(const Job& job, GivenPlan given, Plan& plan) {
  plan.regions = std::move(given.regions);
  plan.teams = given.teams;
  for (size_t i = 0; i < plan.regions.size(); ++i) {
    Region& region = plan.regions[i];
    AddPauses(job, job.teams[plan.ItineraryOf(region)], given.timed, given.tour_times[i], region);
  }
  Schedule(job, plan);
  if (!given.timed) return;
  for (size_t team = 0; team < plan.teams.size(); ++team) {
    Itinerary& itinerary = plan.teams[team];
    const Itinerary& own = given.teams[team];
    itinerary.pause = own.pause;
    itinerary.pause_start_s = own.pause ? Unrounded(own.pause_start_s, itinerary.pause_start_s) : 0;
    bool changed = false;
    for (size_t i = 0; i < itinerary.drives.size(); ++i)
      changed = TakeTimes(given.drive_times[team][i], itinerary.drives[i]) || changed;
    for (const int region : itinerary.regions) {
      std::vector<Tour>& tours = plan.regions[region].tours;
      for (size_t i = 0; i < tours.size(); ++i)
        changed = TakeTimes(given.tour_times[region][i], tours[i]) || changed;
    }
    if (changed) FitStops(job.teams[team], itinerary, plan.regions);
  }
  SumUp(job, plan);
}

}  // namespace linecover
