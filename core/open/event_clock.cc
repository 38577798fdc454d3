#include "core/open/event_clock.h"

#include <algorithm>

#include "core/refine/soft_maximum.h"
#include "core/timeline/battery.h"

namespace linecover {

EventClock::EventClock(const SearchSpace& space, int team, double softness_s)
    : space_(&space),
      team_(team),
      softness_s_(softness_s),
      curvature_(0.25 / softness_s),
      pauses_(space.problem().job.teams[team]) {
  const Job& job = space.problem().job;
  const TeamSpec& spec = job.teams[team];
  const TeamAtStart& state = job.starts[team];
  per_weight_s_ = spec.RobotTime(Weight(1)).count();
  per_drive_s_ = spec.DriveTime(Distance(1)).count();

  setup_s_ = spec.setup.count();
  day_start_s_ = spec.day_start.count();
  max_wait_s_ = spec.max_wait.count();
  first_set_up_s_ = std::max(state.time, state.set_up.value_or(state.time + spec.setup)).count();
  for (const int robot : RobotsAboard(job, team)) {
    const Battery battery = Battery::Of(spec, state.robots[robot]);
    rests_.push_back(pauses_.RestOf(battery));
    boarded_s_ = std::max(boarded_s_, battery.since.count());
  }
  start_ = {.time_s = state.time.count(),
            .site = space.problem().team_sites[team].base,
            .end = static_cast<int>(rests_.size())};
  // Runs of different teams share their tours, and must not share their numbers.
  run_ = static_cast<uint64_t>(team + 1) << 40;
}

TimedTour EventClock::Timed(const OpenTour& tour) const {
  if (!tour.resumed()) return {tour.drop, tour.collect, tour.cost};
  const Job& job = space_->problem().job;
  const RobotAtStart& robot = job.starts[team_].robots[tour.resumed_robot];
  return {{}, tour.collect, tour.cost, true, robot.time.count(), pauses_.Owed(robot.charge)};
}

Node EventClock::NodeOf(const State& state) const {
  const Problem& problem = space_->problem();
  return state.moved ? problem.transport_nodes.Stop(state.site) : problem.team_sites[team_].start;
}

void EventClock::Follow(std::span<TimedEvent> events, std::span<TimedTour> tours, State& state,
                        Outcome& outcome) {
  if (rests_.size() < state.end + events.size()) rests_.resize(state.end + events.size());
  for (TimedEvent& event : events) {
    TimedTour& tour = tours[event.tour];
    const Site site = event.drop ? tour.drop : tour.collect;
    if (site != state.site) {
      const Site from = state.moved ? state.site : Site();
      if (event.from != from || event.to != site || !state.moved) {
        event.drive =
            space_->Drive(NodeOf(state), space_->problem().transport_nodes.Stop(site)).real();
        event.from = from;
        event.to = site;
      }
      outcome.drive += event.drive;
      outcome.riding_s += (state.end - state.first) * (event.drive * per_drive_s_ + setup_s_);
      state.arrival_s = std::max(state.time_s, boarded_s_) + event.drive * per_drive_s_;
      state.time_s = state.arrival_s + setup_s_;
      state.site = site;
      state.moved = state.stopped = true;
    } else if (!state.stopped) {
      state.arrival_s = std::exchange(state.time_s, first_set_up_s_);
      state.stopped = true;
    }

    if (event.drop ? state.first == state.end : !tour.out && tour.run != run_) {
      outcome.valid = false;
      return;
    }
    if (event.drop) {
      const Pauses::Rest& rest = rests_[state.first++];
      const double ready_s = pauses_.ReadyFor(rest, tour.cost.energy);
      state.time_s = pauses_.any() ? Later(state.time_s, ready_s) : std::max(state.time_s, ready_s);
      tour.start_s = state.time_s;
      tour.owed_s = rest.OwedAt(state.time_s);
      tour.run = run_;
      continue;
    }
    const double end_s = tour.start_s + tour.cost.weight.real() * per_weight_s_;
    const double boarding_s = std::max(end_s, state.arrival_s);
    outcome.overdue_s += std::max(0.0, boarding_s - end_s - max_wait_s_);
    outcome.lateness += Ramp(0, day_start_s_ + tour.start_s - tour.latest_s);
    rests_[state.end++] = pauses_.Boarding(boarding_s, tour.owed_s, tour.cost.energy);
    state.time_s = Later(state.time_s, end_s);
  }
}

void EventClock::Advance(std::span<TimedEvent> events, std::span<TimedTour> tours) {
  Outcome outcome;
  ++run_;
  Follow(events, tours, start_, outcome);
  for (const TimedEvent& event : events) tours[event.tour].out = true;
}

void EventClock::EndAfter(std::span<TimedEvent> events, std::span<TimedEvent> rest,
                          std::span<TimedTour> tours) {
  State state = start_;
  Outcome outcome;
  ++run_;
  Follow(events, tours, state, outcome);
  const double end_s = state.time_s;
  goes_home_ = rest.empty();
  std::vector<bool> later(tours.size());
  for (TimedEvent& event : rest) {
    Follow({&event, 1}, tours, state, outcome);
    if (event.drop) {
      later[event.tour] = true;
      const TimedTour& tour = tours[event.tour];
      later_slope_ += 2 * std::max(0.0, day_start_s_ + tour.start_s - tour.latest_s);
    }
    if (!later[event.tour]) pending_.push_back({event.tour, state.time_s - end_s});
  }
}

Outcome EventClock::Run(std::span<TimedEvent> events, std::span<TimedTour> tours) {
  State state = start_;
  Outcome outcome;
  ++run_;
  Follow(events, tours, state, outcome);
  const Node end = space_->problem().team_sites[team_].end;
  const double home = goes_home_ && end != kNone ? space_->Drive(NodeOf(state), end).real() : 0;
  outcome.finish_s = std::max(state.time_s, boarded_s_) + home * per_drive_s_;
  for (const auto& [index, after_s] : pending_) {
    const TimedTour& tour = tours[index];
    outcome.finish_s =
        Later(outcome.finish_s, tour.start_s + tour.cost.weight.real() * per_weight_s_ - after_s);
  }
  outcome.lateness += later_slope_ * outcome.finish_s;
  outcome.drive += home;
  outcome.riding_s += (state.end - state.first) * home * per_drive_s_;
  outcome.valid = outcome.valid && outcome.drive < Distance::Unlimited().real();
  return outcome;
}

}  // namespace linecover
