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
      if (!ended && !(finishes && clock < time_s - kMomentS)) break;
    }
    return count;
  }
};

// Adds `steps` to a trail, and keeps as much of it as `rules` can ask for.
void Extend(const TurnRules& rules, std::span<const Step> steps, std::vector<Pass>& trail) {
  for (const Step& step : steps) {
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

// Follows one team through the old plan.
class TeamFollower {
 public:
  TeamFollower(const Job& job, const Plan& old, int team, Seconds elapsed, Plan& rest)
      : job_(job),
        old_(old),
        team_(team),
        spec_(job.teams[team]),
        itinerary_(old.teams[team]),
        now_s_(elapsed.count()),
        rest_(rest),
        start_(StateAtStart(itinerary_)),
        tours_left_(itinerary_.regions.size()) {}

  void Follow(const Losses& losses) && {
    for (int number = 0; number < std::ssize(start_.robots); ++number) {
      RobotStart& robot = start_.robots[number];
      const auto loss = losses.find({team_, number});
      robot.orders_changed = false;
      if (IsInAction(robot)) {
        FollowRobot(number,
                    loss == losses.end() ? Cutoff{now_s_} : Cutoff{loss->second.count(), false});
      }
      if (loss != losses.end()) robot.status = RobotStatus::kLost;
    }
    Itinerary left = FollowTransport();
    start_.cut_off = start_.orders_changed = false;
    left.start = std::move(start_);
    rest_.teams.push_back(std::move(left));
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
  std::span<const Step> Run(const Tour& tour, const Cutoff& cutoff, RobotStart& robot) {
    double clock = tour.start_s;
    const auto made = std::span(tour.steps).first(cutoff.Made(tour.steps, clock));
    if (made.empty()) return tour.steps;
    if (!tour.resumed) robot.load = 0;
    Energy used;
    for (const Step& step : made) {
      used += ExpenseOf(job_, step).energy;
      if (step.action != Action::kCover) continue;
      rest_.done.push_back({step.edge, step.backward});
      robot.load += job_.network->edge(step.edge).demand;
    }
    robot.status = RobotStatus::kOut;
    robot.vertex = made.back().to;
    robot.start_s = clock;
    robot.charge = std::max(0.0, tour.start_charge - spec_.ShareOf(used));
    robot.last_step = made.back();
    Extend(job_.turns, made, robot.trail);
    if (made.size() == tour.steps.size()) Board(robot);
    return std::span(tour.steps).subspan(made.size());
  }

  void Board(RobotStart& robot) const {
    robot.status = RobotStatus::kAboard;
    robot.vertex = kNone;
    robot.trail.clear();
    robot.ready_s =
        Battery::Boarding(spec_, Seconds(robot.start_s), robot.charge).recharged.count();
    robot.load = 0;
  }

  void FollowRobot(int number, const Cutoff& cutoff) {
    RobotStart& robot = start_.robots[number];
    const bool lost = !cutoff.finishes;
    const bool too_soon = lost && robot.last_step && cutoff.time_s + kMomentS < robot.start_s;
    if (robot.status == RobotStatus::kOut && !HasResumedTour(number)) Board(robot);
    if (too_soon) TakeBackLastStep(robot);

    bool stopped = false;
    for (size_t stop = 0; stop < itinerary_.regions.size(); ++stop) {
      for (const Tour& tour : old_.regions[itinerary_.regions[stop]].tours) {
        if (tour.robot != number) continue;
        const std::span<const Step> left = stopped ? tour.steps : Run(tour, cutoff, robot);
        if (left.empty()) continue;
        const bool resumed = !std::exchange(stopped, true) && robot.status == RobotStatus::kOut;
        if (lost) continue;
        tours_left_[stop].push_back(
            {.robot = number, .steps = {left.begin(), left.end()}, .resumed = resumed});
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
    return !itinerary_.regions.empty() &&
           std::ranges::any_of(old_.regions[itinerary_.regions[0]].tours, [&](const Tour& tour) {
             return tour.resumed && tour.robot == number;
           });
  }

  // A region with no tours left is passed without a stop.
  Itinerary FollowTransport() {
    Itinerary left = {.base = itinerary_.base, .regions = {}, .drives = {Drive()}};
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
      if (tours_left_[stop].empty()) continue;
      stopped = true;
      left.regions.push_back(static_cast<int>(rest_.regions.size()));
      left.drives.emplace_back();
      rest_.regions.push_back({.depot = region.depot,
                               .edges = {},
                               .tours = std::move(tours_left_[stop]),
                               .team = team_});
    }
    start_.start_s = FromNow(start_.start_s);
    if (start_.set_up_s) start_.set_up_s = FromNow(*start_.set_up_s);
    return left;
  }

  const Job& job_;
  const Plan& old_;
  const int team_;
  const TeamSpec& spec_;
  const Itinerary& itinerary_;
  const double now_s_;
  Plan& rest_;
  TeamStart start_;                            // On the old plan's clock, until it is followed.
  std::vector<std::vector<Tour>> tours_left_;  // For each of its stops.
};

}  // namespace

TeamStart StateAtStart(const Itinerary& itinerary) {
  return itinerary.start.value_or(
      TeamStart{.robots = std::vector<RobotStart>(itinerary.robot_count)});
}

Plan RestOf(const Job& job, const Plan& old, Seconds elapsed, const Losses& losses) {
  Plan rest;
  rest.network = old.network;
  rest.done = old.done;
  for (int team = 0; team < std::ssize(old.teams); ++team) {
    TeamFollower(job, old, team, elapsed, rest).Follow(losses);
  }
  return rest;
}

void StartFrom(const Plan& rest, Job& job) {
  job.under_way = true;
  for (size_t team = 0; team < job.teams.size(); ++team) {
    const TeamStart start = StateAtStart(rest.teams[team]);
    TeamAtStart& state =
        job.starts[team] = {.time = Seconds(start.start_s), .trail = LegsOf(start.trail)};
    if (start.set_up_s) state.set_up = Seconds(*start.set_up_s);
    for (int number = 0; number < std::ssize(start.robots); ++number) {
      const RobotStart& robot = start.robots[number];
      if (!IsInAction(robot)) continue;
      state.robots.push_back({number, VertexIndex(robot.vertex), Seconds(robot.start_s),
                              Seconds(robot.ready_s), robot.charge, Demand(robot.load),
                              LegsOf(robot.trail)});
    }
    job.teams[team].robot_count = static_cast<int>(state.robots.size());
  }
}

}  // namespace linecover
