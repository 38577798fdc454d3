#include "core/timeline/timeline.h"

#include <algorithm>
#include <span>
#include <utility>

#include "core/timeline/battery.h"

namespace linecover {
namespace {

// Holding one tour back can make the robot of another wait. If that has not ended after so many
// passes, it hardly ever does.
constexpr int kMostHoldPasses = 40;

// A team on its way through a day, one event at a time.
class TeamClock {
 public:
  TeamClock(const TeamSpec& team, const TeamAtStart& state, const Day& day,
            Seconds break_start = kNever)
      : team_(&team), state_(&state), break_start_(break_start) {
    stop_.departure = state.time;
    std::vector<bool> under_way(state.robots.size());
    for (const TourDecision& tour : day.tours) {
      if (tour.drop == TourDecision::kUnderWay) under_way[tour.robot] = true;
    }
    for (const RobotAtStart& robot : state.robots) {
      if (!under_way[batteries_.size()]) boarded_ = std::max(boarded_, robot.time);
      batteries_.push_back(Battery::Of(team, robot));
    }
  }

  const StopTimes& stop() const { return stop_; }
  // When the transport robot can drive on.
  Seconds departure() const { return std::max(stop_.departure, boarded_); }

  // The start of something that lasts `duration`, and that the break may not fall into.
  Seconds AroundBreak(Seconds start, Seconds duration = Seconds(0)) const {
    return start + duration > break_start_ + kRounding
               ? std::max(start, break_start_ + Seconds(team_->daily_break.length_s))
               : start;
  }

  // `in_place`: the team has not moved yet, so robots need not have boarded.
  void Arrive(const Stop& stop, bool in_place, bool busy) {
    stop_.drive_start =
        in_place ? state_->time : AroundBreak(departure(), team_->DriveTime(stop.drive));
    stop_.set_up = stop_.arrival = stop_.drive_start + team_->DriveTime(stop.drive);
    if (busy) {
      stop_.set_up = in_place && state_->set_up ? std::max(stop_.arrival, *state_->set_up)
                                                : stop_.arrival + team_->setup;
    }
    stop_.departure = stop_.set_up;
  }

  Seconds EarliestStart(int robot, Energy energy) const {
    return std::max(stop_.set_up, batteries_[robot].ReadyFor(*team_, energy));
  }

  TourTimes Drop(const TourDecision& tour, Seconds not_before = Seconds(0)) {
    const Battery& battery = batteries_[tour.robot];
    TourTimes times = {.start = battery.since, .start_charge = battery.charge};
    if (tour.drop != TourDecision::kUnderWay) {
      times.start = AroundBreak(std::max(not_before, EarliestStart(tour.robot, tour.energy)));
      times.start_charge = battery.ChargeAt(*team_, times.start);
      times.charging_start = battery.since;
      times.charging_end = std::min(times.start, battery.FullAt(*team_));
      times.wait = times.start <= stop_.set_up        ? Wait::kStop
                   : times.start <= battery.recharged ? Wait::kRecharge
                                                      : Wait::kCharge;
      stop_.departure = std::max(stop_.departure, times.start);
    }
    times.end = times.start + tour.duration;
    times.end_charge = std::max(0.0, times.start_charge - team_->ShareOf(tour.energy));
    return times;
  }

  void Collect(const TourDecision& tour, TourTimes& times) {
    times.boarding = std::max(times.end, stop_.arrival);
    batteries_[tour.robot] = Battery::Boarding(*team_, times.boarding, times.end_charge);
    stop_.departure = std::max(stop_.departure, times.boarding);
  }

  // Of a closed tour, or one that is under way to this stop.
  void Run(const TourDecision& tour) {
    TourTimes times = Drop(tour);
    Collect(tour, times);
  }

 private:
  const TeamSpec* team_;
  const TeamAtStart* state_;
  Seconds break_start_;
  std::vector<Battery> batteries_;
  Seconds boarded_{0};  // When the robots that were about to board at the start have.
  StopTimes stop_;
};

// Runs the tours of one stop, giving each but those under way to a robot anew.
void DealOut(std::span<TourDecision> tours, int robot_count, TeamClock& clock) {
  std::ranges::stable_sort(tours, [](const TourDecision& a, const TourDecision& b) {
    return std::tuple(a.drop, -a.duration, -a.energy) < std::tuple(b.drop, -b.duration, -b.energy);
  });
  for (TourDecision& tour : tours) {
    Seconds soonest = Seconds::max();
    for (int robot = 0; robot < robot_count && tour.drop != TourDecision::kUnderWay; ++robot) {
      const Seconds start = clock.EarliestStart(robot, tour.energy);
      if (start >= soonest) continue;
      soonest = start;
      tour.robot = robot;
    }
    clock.Run(tour);
  }
}

// `not_before` has a time for each tour, or none.
DayTimes RunDay(const TeamSpec& team, const TeamAtStart& state, const Day& day,
                std::span<const Seconds> not_before, Seconds break_start) {
  TeamClock clock(team, state, day, break_start);
  DayTimes times;
  times.tours.reserve(day.tours.size());
  std::vector<int> last_tours(state.robots.size(), kNone);
  // For each stop, the tours that it collects and another dropped.
  std::vector<std::vector<int>> awaited(day.stops.size());

  const auto drops_at = [&](int stop) {
    return times.tours.size() < day.tours.size() && day.tours[times.tours.size()].drop == stop;
  };
  const auto drop_all = [&](int stop) {
    while (drops_at(stop)) {
      const int index = static_cast<int>(times.tours.size());
      const TourDecision& tour = day.tours[index];
      TourTimes& own = times.tours.emplace_back(
          clock.Drop(tour, not_before.empty() ? Seconds(0) : not_before[index]));
      own.previous = std::exchange(last_tours[tour.robot], index);
      if (tour.collect == stop) {
        clock.Collect(tour, own);
      } else {
        awaited[tour.collect].push_back(index);
      }
    }
  };

  drop_all(TourDecision::kUnderWay);
  for (int stop = 0; stop < std::ssize(day.stops); ++stop) {
    clock.Arrive(day.stops[stop], stop == 0 && day.starts_in_place,
                 drops_at(stop) || !awaited[stop].empty());
    for (const int tour : awaited[stop]) clock.Collect(day.tours[tour], times.tours[tour]);
    drop_all(stop);
    times.stops.push_back(clock.stop());
    times.stops.back().departure = clock.departure();
  }
  times.drive_home_start = clock.AroundBreak(clock.departure(), team.DriveTime(day.drive_home));
  times.finish = times.drive_home_start + team.DriveTime(day.drive_home);
  if (break_start == kNever) return times;
  times.break_start = break_start;
  for (size_t stop = 0; stop < times.stops.size(); ++stop) {
    times.stops[stop].departure =
        stop + 1 < times.stops.size() ? times.stops[stop + 1].drive_start : times.drive_home_start;
  }
  return times;
}

// In a day as it would be without one: the start that holds up the next drop or drive the least.
Seconds BestBreakStart(const TeamSpec& team, const TeamAtStart& state, const Day& day,
                       const DayTimes& times) {
  std::vector<std::pair<Seconds, Seconds>> busy = {{times.drive_home_start, times.finish}};
  for (const StopTimes& stop : times.stops) busy.emplace_back(stop.drive_start, stop.arrival);
  for (size_t i = 0; i < day.tours.size(); ++i) {
    if (day.tours[i].drop != TourDecision::kUnderWay)
      busy.emplace_back(times.tours[i].start, times.tours[i].start);
  }
  std::ranges::sort(busy);
  std::pair best(kNever, kNever);
  Seconds free = std::max(state.time, Seconds(team.daily_break.earliest_s));
  for (const auto& [from, until] : busy) {
    if (free.count() > team.daily_break.latest_s) break;
    if (until > free + kRounding) best = std::min(best, {free - from, free});
    free = std::max(free, until);
  }
  return std::min(best.second, Seconds(team.daily_break.latest_s));
}

DayTimes RunWithHolds(const TeamSpec& team, const TeamAtStart& state, const Day& day,
                      Seconds break_start) {
  if (team.max_wait == kNever) return RunDay(team, state, day, {}, break_start);
  std::vector<Seconds> not_before(day.tours.size());
  for (int pass = 1;; ++pass) {
    DayTimes times = RunDay(team, state, day, not_before, break_start);
    for (size_t i = 0; i < day.tours.size(); ++i) {
      const TourTimes& own = times.tours[i];
      const Seconds excess = own.boarding - own.end - team.max_wait;
      if (excess <= kRounding) continue;
      (day.tours[i].drop == TourDecision::kUnderWay ? times.overdue_under_way : times.overdue) +=
          excess;
      not_before[i] = own.start + excess;
    }
    if (times.overdue == Seconds(0) || pass == kMostHoldPasses) return times;
  }
}

}  // namespace

DayTimes Replay(const TeamSpec& team, const TeamAtStart& state, const Day& day) {
  DayTimes times = RunWithHolds(team, state, day, kNever);
  if (times.finish.count() <= team.daily_break.latest_s + kRounding.count() || state.rested ||
      state.time.count() > team.daily_break.latest_s || team.vehicles_rest)
    return times;
  return RunWithHolds(team, state, day, BestBreakStart(team, state, day, times));
}

Day AssignRobots(const TeamSpec& team, const TeamAtStart& state, const Day& day, bool if_sooner) {
  const auto is_open = [](const TourDecision& tour) {
    return std::max(0, tour.drop) != tour.collect;
  };
  if (std::ranges::any_of(day.tours, is_open)) return day;
  Day dealt = day;
  TeamClock clock(team, state, day);
  auto next = dealt.tours.begin();
  for (int stop = 0; stop < std::ssize(day.stops); ++stop) {
    const auto first = next;
    while (next != dealt.tours.end() && next->collect == stop) ++next;
    clock.Arrive(day.stops[stop], stop == 0 && day.starts_in_place, first != next);

    TeamClock kept = clock;
    const std::vector<TourDecision> given(first, next);
    for (const TourDecision& tour : given) kept.Run(tour);
    DealOut({first, next}, team.robot_count, clock);
    if (if_sooner && kept.departure() < clock.departure() + kRounding) {
      clock = std::move(kept);
      std::ranges::copy(given, first);
    }
  }
  if (!if_sooner) return dealt;
  const Seconds finish = team.daily_break.length_s > 0
                             ? Replay(team, state, dealt).finish
                             : clock.departure() + team.DriveTime(day.drive_home);
  return Replay(team, state, day).finish < finish + kRounding ? day : dealt;
}

}  // namespace linecover
