#include "core/mission/handover.h"

#include <algorithm>
#include <utility>

#include "core/timeline/battery.h"
#include "core/timeline/schedule.h"

namespace linecover {
namespace {

void AddToTrail(const TurnRules& rules, const std::vector<Step>& steps, std::vector<Leg>& trail) {
  for (const Step& step : steps) {
    if (step.edge != kNone) trail.push_back({EdgeIndex(step.edge), step.backward});
  }
  trail.erase(trail.begin(),
              trail.end() - static_cast<ptrdiff_t>(std::min(rules.memory(), trail.size())));
}

// Cuts off the way back of a tour, if it has covers, and leaves its robot there. `before` is the
// robot at the start.
void LeaveOut(const Job& job, const TeamSpec& team, const RobotAtStart& before, Tour& tour,
              RobotAtStart& robot) {
  const auto last =
      std::ranges::find(tour.steps.rbegin(), tour.steps.rend(), Action::kCover, &Step::action);
  if (last == tour.steps.rend() || last->to == tour.steps.back().to) return;
  tour.steps.erase(last.base(), tour.steps.end());
  robot = {.number = robot.number, .vertex = VertexIndex(tour.steps.back().to)};
  if (tour.resumed) {
    robot.load = before.load;
    robot.trail = before.trail;
  }
  MeasureTour(job, team, tour, robot.last_leg());
  robot.time = Seconds(tour.start_s + tour.duration_s);
  robot.charge = std::max(0.0, tour.start_charge - team.ShareOf(Energy(tour.energy)));
  robot.load += Demand(tour.load);
  if (job.travel == Travel::kOnNetwork) AddToTrail(job.turns, tour.steps, robot.trail);
}

void HandOverTeam(const Job& job, bool leave_out, Plan& plan, Itinerary& itinerary, TeamSpec& team,
                  TeamAtStart& state) {
  itinerary.drives.pop_back();
  team.base = VertexIndex(itinerary.base);
  if (itinerary.regions.empty()) return;
  const TeamAtStart before = state;
  std::vector<Tour*> last_tours(state.robots.size());
  for (const int region : itinerary.regions) {
    for (Tour& tour : plan.regions[region].tours) {
      const int robot = state.Find(tour.robot);
      const Battery battery = Battery::Boarding(
          team, Seconds(tour.start_s + tour.duration_s + tour.wait_s), tour.end_charge);
      state.robots[robot] = {tour.robot, {}, battery.since, battery.recharged, battery.charge};
      last_tours[robot] = region == itinerary.regions.back() ? &tour : nullptr;
    }
  }
  const Region& stop = plan.regions[itinerary.regions.back()];
  team.base = VertexIndex(stop.depot);
  state.time = Seconds(stop.arrival_s);
  if (!before.set_up || itinerary.regions.size() > 1 || !itinerary.drives[0].steps.empty())
    state.set_up = state.time + team.setup;
  for (const Drive& drive : itinerary.drives)
    AddToTrail(job.transport_turns, drive.steps, state.trail);
  for (size_t robot = 0; robot < last_tours.size() && leave_out; ++robot) {
    if (last_tours[robot] != nullptr)
      LeaveOut(job, team, before.robots[robot], *last_tours[robot], state.robots[robot]);
  }
}

// Adds the tours of `next` to the region at the same stop.
void JoinStops(Region& region, Region next) {
  for (Tour& tour : next.tours) {
    const auto begun =
        std::ranges::find(region.tours.rbegin(), region.tours.rend(), tour.robot, &Tour::robot);
    if (tour.resumed && begun != region.tours.rend()) {
      begun->steps.insert(begun->steps.end(), tour.steps.begin(), tour.steps.end());
    } else {
      region.tours.push_back(std::move(tour));
    }
  }
}

}  // namespace

void HandOver(bool leave_out, Plan& plan, Job& job) {
  const int teams = plan.team_count();
  const int day = plan.day_count() - 1;
  const Job days = WithDays(job, day + 1);
  for (int team = 0; team < teams; ++team) {
    job.starts[team] = days.starts[day * teams + team];
    HandOverTeam(job, leave_out, plan, plan.teams[day * teams + team], job.teams[team],
                 job.starts[team]);
  }
  if (day > 0) job.shift_used = {};
  job.under_way = true;
  // A fixed depot whose work is done must not stand in the way.
  if (job.depot_rule == DepotRule::kFixed) job.depot_rule = DepotRule::kCandidates;
}

void Continue(Plan& plan, Plan next) {
  const int teams = next.team_count();
  const int today = plan.day_count() - 1;
  for (int index = 0; index < std::ssize(next.teams); ++index) {
    Itinerary& more = next.teams[index];
    if (today * teams + index == std::ssize(plan.teams))
      plan.teams.push_back({.base = more.base,
                            .robot_count = more.robot_count,
                            .regions = {},
                            .drives = {},
                            .day = today + more.day});
    Itinerary& own = plan.teams[today * teams + index];
    own.start = more.start;
    const bool joins =
        !own.regions.empty() && !more.regions.empty() && more.drives[0].steps.empty();
    // The regions of one itinerary are numbered in a row, so all move by as much.
    const int offset = more.regions.empty() ? 0
                                            : static_cast<int>(plan.regions.size()) -
                                                  more.regions[0] - (joins ? 1 : 0);
    for (size_t stop = 0; stop < more.regions.size(); ++stop) {
      Region& region = next.regions[more.regions[stop]];
      region.day = own.day;
      for (Tour& tour : region.tours) {
        if (tour.collect_region != kNone) tour.collect_region += offset;
      }
      if (stop == 0 && joins) {
        JoinStops(plan.regions[own.regions.back()], std::move(region));
        continue;
      }
      own.drives.push_back(std::move(more.drives[stop]));
      own.regions.push_back(static_cast<int>(plan.regions.size()));
      plan.regions.push_back(std::move(region));
    }
    if (more.drives.size() > more.regions.size())
      own.drives.push_back(std::move(more.drives.back()));
  }
  for (Region& region : plan.regions) {
    region.edges.clear();
    for (const Tour& tour : region.tours) {
      for (const Step& step : tour.steps) {
        if (step.action == Action::kCover) region.edges.push_back(step.edge);
      }
    }
  }
}

void CoverInPassing(const Job& job, Plan& plan, std::vector<EdgeRole>& needs) {
  for (const Region& region : plan.regions) {
    for (const Tour& tour : region.tours) {
      for (const Step& step : tour.steps) {
        if (step.action == Action::kCover) needs[step.edge].Cover(step.backward);
      }
    }
  }
  for (Region& region : plan.regions) {
    for (Tour& tour : region.tours) {
      for (Step& step : tour.steps) {
        if (step.action != Action::kTravel || step.edge == kNone) continue;
        const Edge& edge = job.network->edge(step.edge);
        const Expense pass = job.Spend(step.edge, step.backward, false);
        const Expense cover = job.Spend(step.edge, step.backward, true);
        // A robot that is out, or is left out, plans with the payload that it has.
        const bool fits = edge.demand == 0 || !job.payload.limited();
        if (fits && cover.time == pass.time && cover.energy == pass.energy &&
            needs[step.edge].Cover(step.backward))
          step.action = Action::kCover;
      }
    }
  }
}

}  // namespace linecover
