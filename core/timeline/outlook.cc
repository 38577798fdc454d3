#include "core/timeline/outlook.h"

#include <cmath>

#include "core/timeline/battery.h"

namespace linecover {
namespace {

Distance DrivenIn(const TeamSpec& team, Seconds time) {
  return Distance(FromMetres(time.count() * team.transport_speed_mps));
}

Pace PaceOf(const TeamSpec& team) {
  return {team.RobotTime(Weight(1)), ChargingPerEnergy(team), team.recharge,
          team.range.real() * ChargingPerEnergy(team)};
}

// Follows the waits back from `tour`, for as long as it is its robot's battery that was waited for.
// The drives on the way cost no time, and where the wait is for charge, so does all energy used.
// Returns the stop at which that ends.
int FollowWaits(const TeamSpec& team, const Day& day, const DayTimes& times, int tour,
                Outlook& outlook) {
  Seconds slack{0};
  for (bool charging = false;; tour = times.tours[tour].previous) {
    const TourTimes& own = times.tours[tour];
    const int stop = day.tours[tour].collect;
    if (day.tours[tour].drop == TourDecision::kUnderWay) return stop;
    // What a robot leaves without has to be made up later, so that wait goes back to a full
    // battery.
    charging = own.wait == Wait::kCharge || (charging && own.start_charge < 1);
    if (own.wait == Wait::kStop && !charging) return stop;
    outlook.charges = outlook.charges || charging;

    slack = std::max(slack, own.start - times.stops[stop].set_up);
    const int before = own.previous != kNone ? day.tours[own.previous].collect : -1;
    for (int passed = std::max(0, before); passed <= stop; ++passed) {
      Outlook::AtStop& at = outlook.stops[passed];
      if (charging && before < stop) at.pace.spared = Seconds(0);
      if (passed > before) at.hidden = day.stops[passed].drive + DrivenIn(team, slack);
    }
    if (own.previous == kNone) return 0;
  }
}

}  // namespace

std::vector<Workload> WorkloadsOf(const TeamSpec& team, const DraftRegion& region) {
  std::vector<Workload> workloads(team.robot_count);
  for (const DraftTour& tour : region.tours) {
    if (tour.idle()) continue;
    workloads[tour.robot] = workloads[tour.robot] + Workload{tour.cost.weight, tour.cost.energy, 1};
  }
  return workloads;
}

bool IsOutlookExact(const Job& job, int team) {
  return !job.under_way && !job.daily_break && !job.transport_turns.forbids_any() &&
         !PaceOf(job.teams[team]).pauses();
}

Outlook OutlookOf(const Problem& problem, int team, const DraftItinerary& itinerary) {
  const TeamSpec& spec = problem.job.teams[team];
  const TeamAtStart& state = problem.job.starts[team];
  const Day day = DayOf(problem, team, itinerary);
  const DayTimes times = Replay(spec, state, day);
  Outlook outlook = {.finish = times.finish,
                     .stops = std::vector<Outlook::AtStop>(day.stops.size(), {PaceOf(spec), {}}),
                     .leads = {}};
  if (day.stops.empty()) return outlook;

  std::vector<int> last_back(day.stops.size(), kNone);
  for (int tour = 0; tour < std::ssize(day.tours); ++tour) {
    int& last = last_back[day.tours[tour].collect];
    if (last == kNone || times.tours[tour].end > times.tours[last].end) last = tour;
  }
  for (auto stop = std::ssize(day.stops) - 1; stop >= 0; --stop) {
    if (last_back[stop] != kNone) stop = FollowWaits(spec, day, times, last_back[stop], outlook);
  }

  const bool charging = outlook.charges && outlook.stops[0].pace.spared == Seconds(0);
  for (const RobotAtStart& robot : state.robots) {
    const Battery battery = Battery::Of(spec, robot);
    const Seconds free = robot.out() ? robot.time : battery.recharged;
    const Seconds owed = charging ? robot.time + (1 - robot.charge) * spec.charge_time : Seconds(0);
    outlook.leads.push_back(std::max({free, owed, times.stops[0].set_up}) - times.stops[0].set_up);
  }
  return outlook;
}

bool NeedsSecondCharge(const Problem& problem) {
  double needed = 0;
  for (const TaskId task : problem.tasks.ids()) needed += problem.LeastEnergy(task).real();
  double charged = 0;
  for (const TeamSpec& team : problem.job.teams) charged += team.robot_count * team.range.real();
  return kTypicalTourPerCover * needed > charged;
}

Rhythm::Rhythm(const Problem& problem, int team) : pace_(PaceOf(problem.job.teams[team])) {
  const TeamSpec& spec = problem.job.teams[team];
  Seconds pause = spec.recharge;
  if (spec.charge_time > spec.recharge && NeedsSecondCharge(problem)) {
    pace_.spared = Seconds(0);
    pause = std::max(pause, spec.range.real() / 2 * pace_.per_energy);
  }
  // Between two stops lies the pause, or the drive and the set-up if they take longer.
  overhead_ = spec.recharge + std::max(Seconds(0), spec.setup - pause);
  hidden_ = DrivenIn(spec, std::max(Seconds(0), pause - spec.setup));
}

Seconds Rhythm::Stay(std::span<const Workload> workloads) const {
  Seconds stay{0};
  for (const Workload& work : workloads) {
    if (work.tours > 0) stay = std::max(stay, overhead_ + pace_.Of(work));
  }
  return stay;
}

}  // namespace linecover
