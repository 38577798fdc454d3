#include "core/replan/fleet_state.h"

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "core/timeline/battery.h"
#include "core/timeline/schedule.h"

namespace linecover {
namespace {

// Times are sums of many terms, so a step that ends at the very moment counts as made.
constexpr double kMomentS = 1e-6;

// Which steps have been made by a moment.
struct Cutoff {
  double time_s = 0;
  bool finishes = true;  // Whether a step that is under way counts.

  // How many of `steps`, which start at `clock`. Moves that to the end of the last.
  size_t Made(std::span<const Step> steps, double& clock) const {
    size_t count = 0;
    for (; count < steps.size() && time_s > 0; clock += steps[count++].duration_s) {
      const bool ended = clock + steps[count].duration_s <= time_s + kMomentS;
      // Nobody has to finish a wait.
      if (!ended &&
          !(finishes && steps[count].action != Action::kWait && clock < time_s - kMomentS))
        break;
    }
    return count;
  }
};

// Adds `steps` to a trail, and keeps as much of it as `rules` can ask for.
void Extend(const TurnRules& rules, std::span<const Step> steps, std::vector<Pass>& trail) {
  for (const Step& step : steps) {
    if (step.action == Action::kWait || step.action == Action::kBreak) continue;
    if (step.edge == kNone) {
      trail.clear();
    } else {
      trail.push_back({step.edge, step.backward});
    }
  }
  trail.erase(trail.begin(),
              trail.end() - static_cast<ptrdiff_t>(std::min(rules.memory(), trail.size())));
}

std::vector<Leg> LegsOf(const std::vector<Pass>& trail) {
  std::vector<Leg> legs(trail.size());
  std::ranges::transform(trail, legs.begin(), Leg::Of);
  return legs;
}

// Follows one team through one day of the old plan.
class TeamFollower {
 public:
  // `robots` are as they start that day. `elapsed` is on the mission's clock.
  TeamFollower(const Job& job, const Plan& old, int index, std::vector<RobotStart> robots,
               Seconds elapsed, Plan& rest)
      : job_(job),
        old_(old),
        team_(index % old.team_count()),
        spec_(job.teams[team_]),
        itinerary_(old.teams[index]),
        now_s_(std::max(0.0, elapsed.count() - itinerary_.day_start_s)),
        rest_(rest),
        start_(StateAtStart(itinerary_)),
        tours_left_(itinerary_.regions.size()),
        awaited_(itinerary_.regions.size()) {
    start_.robots = std::move(robots);
  }

  // Adds the regions that are left to the rest, and returns their itinerary.
  Itinerary Follow(const Losses& losses) && {
    for (int number = 0; number < std::ssize(start_.robots); ++number) {
      RobotStart& robot = start_.robots[number];
      const auto loss = losses.find({team_, number});
      robot.orders_changed = false;
      // One that is lost on a later day still has this one.
      const double lost_s =
          loss == losses.end() ? 0 : loss->second.count() - itinerary_.day_start_s;
      const bool lost = loss != losses.end() &&
                        !(lost_s > itinerary_.finish_s && itinerary_.day + 1 < old_.day_count());
      if (IsInAction(robot)) {
        FollowRobot(number, lost ? Cutoff{lost_s, false} : Cutoff{now_s_});
      } else if (robot.last_step) {
        // One that is stranded still has that step to finish.
        if (lost && lost_s + kMomentS < robot.start_s) TakeBackLastStep(robot);
        robot.start_s = lost ? 0 : FromNow(robot.start_s);
        if (robot.start_s == 0) robot.last_step.reset();
      }
      if (lost) robot.status = RobotStatus::kLost;
    }
    Itinerary left = FollowTransport();
    start_.cut_off = start_.orders_changed = false;
    left.start = std::move(start_);
    return left;
  }

 private:
  double FromNow(double time_s) const { return std::max(0.0, time_s - now_s_); }

  // A robot that is lost on the step that it had when the old plan began never finished it.
  void TakeBackLastStep(RobotStart& robot) {
    const Step& step = robot.last_step.value();
    robot.vertex = step.from;
    robot.trail.clear();
    if (step.action != Action::kCover) return;
    const auto pass = std::ranges::find_if(rest_.done, [&](const Pass& each) {
      return each.edge == step.edge && each.backward == step.backward;
    });
    if (pass != rest_.done.end()) rest_.done.erase(pass);
  }

  // Makes the steps of a tour that the cutoff allows, and returns the others.
  // `collected_s` is when its transport robot gets to where it ends.
  std::span<const Step> Run(const Tour& tour, double collected_s, const Cutoff& cutoff,
                            RobotStart& robot) {
    const auto end = [&] {
      if (job_.no_carrier) return;
      if (job_.drop_and_collect && collected_s > cutoff.time_s + kMomentS) return;
      robot.start_s = std::max(robot.start_s, collected_s);
      Board(robot);
    };
    if (tour.steps.empty()) end();
    double clock = tour.start_s;
    const auto made = std::span(tour.steps).first(cutoff.Made(tour.steps, clock));
    // One that has only waited at its base has not left it.
    const bool left = tour.resumed || std::ranges::any_of(made, [](const Step& step) {
                        return step.action != Action::kWait && step.action != Action::kBreak;
                      });
    robot.rested = robot.rested || std::ranges::count(made, Action::kBreak, &Step::action) > 0;
    if (!made.empty() && !left) robot.start_s = robot.ready_s = clock;
    if (made.empty() || !left) return std::span(tour.steps).subspan(made.size());
    if (!tour.resumed) robot.load = 0;
    if (!tour.resumed && job_.max_radius_m) robot.drop = made[0].from;
    Energy used;
    for (const Step& step : made) {
      used += ExpenseOf(job_, step).energy;
      if (step.action != Action::kCover) continue;
      rest_.done.push_back({step.edge, step.backward, step.kerb});
      robot.load += job_.DemandOf(step.edge).count();
    }
    robot.status = RobotStatus::kOut;
    robot.vertex = made.back().to;
    robot.start_s = clock;
    robot.charge = std::max(0.0, tour.start_charge - spec_.ShareOf(used));
    robot.last_step = made.back();
    Extend(job_.turns, made, robot.trail);
    if (made.size() == tour.steps.size()) end();
    return std::span(tour.steps).subspan(made.size());
  }

  void Board(RobotStart& robot) const {
    robot.status = RobotStatus::kAboard;
    robot.vertex = robot.drop = kNone;
    robot.trail.clear();
    robot.ready_s =
        Battery::Boarding(spec_, Seconds(robot.start_s), robot.charge).recharged.count();
    robot.load = 0;
  }

  void FollowRobot(int number, const Cutoff& cutoff) {
    RobotStart& robot = start_.robots[number];
    const bool lost = !cutoff.finishes;
    const bool too_soon = lost && robot.last_step && cutoff.time_s + kMomentS < robot.start_s;
    if (robot.status == RobotStatus::kOut && !HasResumedTour(number) && !job_.no_carrier)
      Board(robot);
    if (too_soon) TakeBackLastStep(robot);

    bool stopped = false;
    for (size_t stop = 0; stop < itinerary_.regions.size(); ++stop) {
      for (const Tour& tour : old_.regions[itinerary_.regions[stop]].tours) {
        if (tour.robot != number) continue;
        const size_t collect = tour.collect_region == kNone
                                   ? stop
                                   : std::ranges::find(itinerary_.regions, tour.collect_region) -
                                         itinerary_.regions.begin();
        const double collected_s = old_.regions[itinerary_.regions[collect]].arrival_s;
        const std::span<const Step> left =
            stopped ? tour.steps : Run(tour, collected_s, cutoff, robot);
        if (left.empty() && (robot.status != RobotStatus::kOut || job_.no_carrier)) continue;
        const bool resumed = !std::exchange(stopped, true) && robot.status == RobotStatus::kOut;
        if (lost) continue;
        awaited_[collect] = true;
        tours_left_[resumed ? collect : stop].push_back(
            {.robot = number,
             .steps = StepsLeft(tour, left.size()),
             .resumed = resumed,
             .collect_region = resumed || collect == stop ? kNone : static_cast<int>(collect)});
      }
    }
    robot.orders_changed = lost && stopped;

    if (robot.status == RobotStatus::kAboard && robot.start_s <= cutoff.time_s) {
      const Battery battery = {Seconds(robot.start_s), robot.charge, Seconds(robot.ready_s)};
      robot.charge = battery.ChargeAt(spec_, Seconds(cutoff.time_s));
      robot.last_step.reset();
    }
    if (lost) robot.last_step.reset();
    robot.start_s = lost ? 0 : FromNow(robot.start_s);
    robot.ready_s = robot.status == RobotStatus::kAboard && !lost ? FromNow(robot.ready_s) : 0;
  }

  bool HasResumedTour(int number) const {
    return std::ranges::any_of(itinerary_.regions, [&](int region) {
      return std::ranges::any_of(old_.regions[region].tours, [&](const Tour& tour) {
        return tour.resumed && tour.robot == number;
      });
    });
  }

  // A region with no tours left is passed without a stop.
  Itinerary FollowTransport() {
    Itinerary left = {.base = itinerary_.base, .regions = {}, .drives = {Drive()}};
    std::vector<int> numbers(itinerary_.regions.size());  // Of the stops' regions in the rest.
    bool stopped = false;
    for (size_t stop = 0; stop < itinerary_.drives.size(); ++stop) {
      const Drive& drive = itinerary_.drives[stop];
      double clock = drive.start_s;
      const size_t made = stopped ? 0 : Cutoff{now_s_}.Made(drive.steps, clock);
      if (made > 0) {
        left.base = drive.steps[made - 1].to;
        start_.start_s = clock;
        start_.set_up_s.reset();
        Extend(job_.transport_turns, std::span(drive.steps).first(made), start_.trail);
      }
      stopped = stopped || made < drive.steps.size();
      std::vector<Step>& steps = left.drives.back().steps;
      steps.insert(steps.end(), drive.steps.begin() + static_cast<ptrdiff_t>(made),
                   drive.steps.end());
      if (stop == itinerary_.regions.size()) break;

      const Region& region = old_.regions[itinerary_.regions[stop]];
      if (!stopped && !start_.set_up_s && region.arrival_s <= now_s_ + kMomentS) {
        start_.set_up_s = region.arrival_s + spec_.setup.count();
      }
      if (tours_left_[stop].empty() && !awaited_[stop]) continue;
      stopped = true;
      left.regions.push_back(numbers[stop] = static_cast<int>(rest_.regions.size()));
      left.drives.emplace_back();
      rest_.regions.push_back({.depot = region.depot,
                               .edges = {},
                               .tours = std::move(tours_left_[stop]),
                               .team = team_});
    }
    for (const int region : left.regions) {
      for (Tour& tour : rest_.regions[region].tours) {
        if (tour.collect_region != kNone) tour.collect_region = numbers[tour.collect_region];
      }
    }
    if (itinerary_.pause && itinerary_.pause_start_s < now_s_ - kMomentS) {
      start_.rested = true;
      start_.start_s =
          std::max(start_.start_s, itinerary_.pause_start_s + itinerary_.pause->duration_s);
    }
    start_.start_s = FromNow(start_.start_s);
    if (start_.set_up_s) start_.set_up_s = FromNow(*start_.set_up_s);
    return left;
  }

  // The last `count`, less what is over of a wait.
  std::vector<Step> StepsLeft(const Tour& tour, size_t count) const {
    std::vector<Step> steps(tour.steps.end() - static_cast<ptrdiff_t>(count), tour.steps.end());
    if (steps.empty() || steps[0].action != Action::kWait) return steps;
    double over_s = now_s_ - tour.start_s;
    for (const Step& step : std::span(tour.steps).first(tour.steps.size() - count))
      over_s -= step.duration_s;
    steps[0].duration_s -= std::clamp(over_s, 0.0, steps[0].duration_s);
    return steps;
  }

  const Job& job_;
  const Plan& old_;
  const int team_;
  const TeamSpec& spec_;
  const Itinerary& itinerary_;
  const double now_s_;
  Plan& rest_;
  TeamStart start_;  // On the old plan's clock, until it is followed.
  // For each of its stops. Tours name the stops that collect them in place of regions.
  std::vector<std::vector<Tour>> tours_left_;
  std::vector<bool> awaited_;
};

}  // namespace

std::vector<RobotStart> AfterANight(std::vector<RobotStart> robots) {
  for (RobotStart& robot : robots)
    robot = {.status = IsInAction(robot) ? RobotStatus::kAboard : robot.status};
  return robots;
}

TeamStart StateAtStart(const Itinerary& itinerary) {
  return itinerary.start.value_or(
      TeamStart{.robots = std::vector<RobotStart>(itinerary.robot_count)});
}

Plan RestOf(const Job& job, const Plan& old, Seconds elapsed, const Losses& losses) {
  Plan rest;
  rest.network = old.network;
  rest.done = old.done;
  int today = 0;
  if (job.has_shift()) {
    const double days =
        std::floor((old.shift_used_s + elapsed.count() + kMomentS) / job.shift.count());
    rest.shift_used_s =
        std::max(0.0, old.shift_used_s + elapsed.count() - days * job.shift.count());
    today = static_cast<int>(std::min<double>(days, old.day_count() - 1));
  }
  std::vector<std::vector<RobotStart>> robots(old.team_count());
  for (int index = 0; index < std::ssize(old.teams); ++index) {
    const int day = old.teams[index].day;
    std::vector<RobotStart>& own = robots[index % old.team_count()];
    own = day == 0 ? StateAtStart(old.teams[index]).robots : AfterANight(std::move(own));
    // A day that is over was driven to its end, even if that was late.
    const Seconds now = day < today ? kNever : elapsed;
    Itinerary left = TeamFollower(job, old, index, own, now, rest).Follow(losses);
    own = StateAtStart(left).robots;
    if (day < today) continue;
    left.day = day - today;
    for (const int region : left.regions) rest.regions[region].day = left.day;
    rest.teams.push_back(std::move(left));
  }
  for (int team = 0; team < old.team_count(); ++team) {
    for (const auto& [name, time] : losses) {
      if (name.first == team)
        rest.teams[team].start.value().robots[name.second].status = RobotStatus::kLost;
    }
  }
  return rest;
}

void StartFrom(const Plan& rest, Job& job) {
  job.under_way = true;
  job.shift_used = Seconds(rest.shift_used_s);
  if (job.windows.calendar) job.windows.calendar->set_shift_used_s(rest.shift_used_s);
  for (size_t team = 0; team < job.teams.size(); ++team) {
    const TeamStart start = StateAtStart(rest.teams[team]);
    TeamAtStart& state = job.starts[team] = {
        .time = Seconds(start.start_s), .trail = LegsOf(start.trail), .rested = start.rested};
    if (start.set_up_s) state.set_up = Seconds(*start.set_up_s);
    for (int number = 0; number < std::ssize(start.robots); ++number) {
      const RobotStart& robot = start.robots[number];
      if (!IsInAction(robot)) continue;
      state.robots.push_back({number, VertexIndex(robot.vertex), Seconds(robot.start_s),
                              Seconds(robot.ready_s), robot.charge, Demand(robot.load),
                              LegsOf(robot.trail),
                              job.plans_heights() && robot.status == RobotStatus::kOut &&
                                  !(robot.last_step && Lands(*robot.last_step)),
                              robot.rested});
    }
    job.teams[team].robot_count = static_cast<int>(state.robots.size());
  }
}

}  // namespace linecover
