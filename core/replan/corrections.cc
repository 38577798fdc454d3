#include "core/replan/corrections.h"

#include <algorithm>
#include <set>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/model/lookup.h"
#include "core/timeline/battery.h"

namespace linecover {
namespace {

std::string RobotField(size_t index, const char* member) {
  return absl::StrCat("situation.robots[", index, "].", member);
}

int RobotNumbers(const Itinerary& team) {
  return team.start ? static_cast<int>(team.start->robots.size()) : team.robot_count;
}

bool NamesTeam(const Plan& plan, int team) { return team >= 1 && team <= plan.team_count(); }

bool NamesRobot(const Plan& plan, const RobotState& state) {
  return NamesTeam(plan, state.team) && state.robot >= 1 &&
         state.robot <= RobotNumbers(plan.teams[state.team - 1]);
}

bool IsLost(const RobotState& state) { return state.lost || state.lost_s; }

void ReadNamedLosses(const Plan& old, const Situation& situation, Losses& losses,
                     std::vector<Fault>& faults) {
  for (size_t i = 0; i < situation.robots.size(); ++i) {
    const RobotState& state = situation.robots[i];
    const double lost_s = state.lost_s.value_or(situation.elapsed_s);
    if (!NamesTeam(old, state.team)) {
      faults.push_back({RobotField(i, "team"), absl::StrFormat("is %d; it must be from 1 to %d",
                                                               state.team, old.team_count())});
    } else if (!NamesRobot(old, state)) {
      faults.push_back({RobotField(i, "robot"),
                        absl::StrFormat("is %d; team %d has %d robots", state.robot, state.team,
                                        RobotNumbers(old.teams[state.team - 1]))});
    } else if (IsLost(state)) {
      // A time from an earlier re-plan is on that one's clock, and changes nothing any more.
      const std::optional<TeamStart>& start = old.teams[state.team - 1].start;
      if (start && start->robots[state.robot - 1].status == RobotStatus::kLost) continue;
      if (state.lost_s && !(lost_s >= 0 && lost_s <= situation.elapsed_s)) {
        faults.push_back({RobotField(i, "lost_s"),
                          absl::StrFormat("is %g; it must be from 0 to the elapsed time, %g",
                                          lost_s, situation.elapsed_s)});
        continue;
      }
      Seconds& time = losses.try_emplace({state.team - 1, state.robot - 1}, lost_s).first->second;
      time = std::min(time, Seconds(lost_s));
    }
  }
}

void ReadCountedLosses(const Plan& old, const Situation& situation, Losses& losses,
                       std::vector<Fault>& faults) {
  std::set<int> seen;
  for (size_t i = 0; i < situation.teams.size(); ++i) {
    const TeamState& state = situation.teams[i];
    const std::string field = absl::StrCat("situation.teams[", i, "].");
    if (!NamesTeam(old, state.team) || !seen.insert(state.team).second) {
      faults.push_back(
          {field + "team", absl::StrFormat("is %d; it must be from 1 to %d, and appear once",
                                           state.team, old.team_count())});
      continue;
    }
    const int team = state.team - 1;
    const std::vector<RobotStart> robots = StateAtStart(old.teams[team]).robots;
    // Those in action come first, and then the highest numbers.
    std::vector<int> numbers;
    int missing = state.lost_robot_count;
    int had = 0;
    for (int number = 0; number < std::ssize(robots); ++number) {
      if (robots[number].status == RobotStatus::kLost) continue;
      ++had;
      if (losses.contains({team, number})) {
        --missing;
      } else {
        numbers.insert(IsInAction(robots[number]) ? numbers.end() : numbers.begin(), number);
      }
    }
    if (state.lost_robot_count < 0 || state.lost_robot_count > had) {
      faults.push_back({field + "lost_robot_count", absl::StrFormat("is %d; the team has %d robots",
                                                                    state.lost_robot_count, had)});
      continue;
    }
    for (; missing > 0; --missing, numbers.pop_back()) {
      losses.try_emplace({team, numbers.back()}, situation.elapsed_s);
    }
  }
}

// Whatever it was doing, it is on board now.
void PutAboard(const TeamSpec& team, RobotStart& robot) {
  if (robot.status != RobotStatus::kAboard || robot.start_s > 0) {
    robot.ready_s = Battery::Boarding(team, Seconds(0), robot.charge).recharged.count();
  }
  robot = {.ready_s = robot.ready_s,
           .charge = robot.charge,
           .orders_changed = robot.orders_changed,
           .rested = robot.rested};
}

void PutOut(VertexId vertex, RobotStart& robot) {
  if (robot.status == RobotStatus::kOut && robot.vertex == vertex) {
    robot.start_s = 0;
    return;
  }
  robot = {.status = RobotStatus::kOut,
           .vertex = vertex,
           .charge = robot.charge,
           .load = robot.load,
           .orders_changed = robot.orders_changed,
           .rested = robot.rested};
}

// With drop and collect, a transport robot is expected to drive about without its robots.
void MoveTeam(const Job& job, const TeamSpec& team, VertexId vertex, Itinerary& itinerary) {
  TeamStart& start = itinerary.start.value();
  start.start_s = 0;
  if (std::exchange(itinerary.base, vertex) == vertex) return;
  start.set_up_s.reset();
  start.trail.clear();
  for (RobotStart& robot : start.robots) {
    if (job.drop_and_collect ? robot.status == RobotStatus::kAboard : IsInAction(robot))
      PutAboard(team, robot);
  }
}

void SetCharge(const TeamSpec& team, double charge, RobotStart& robot) {
  robot.charge = charge;
  // Where a recharge is what fills a battery, one that is not full has yet to have it.
  if (robot.status == RobotStatus::kAboard && charge < 1 && robot.ready_s == 0 &&
      team.charge_time == Seconds(0)) {
    robot.ready_s = Battery::Boarding(team, Seconds(0), charge).recharged.count();
  }
}

}  // namespace

Losses ReadLosses(const Plan& old, const Situation& situation, std::vector<Fault>& faults) {
  Losses losses;
  ReadNamedLosses(old, situation, losses, faults);
  ReadCountedLosses(old, situation, losses, faults);
  return losses;
}

void Correct(const Job& job, const Situation& situation, Plan& rest, std::vector<Fault>& faults) {
  Lookup lookup(*job.network, faults);
  for (size_t i = 0; i < situation.teams.size(); ++i) {
    const TeamState& state = situation.teams[i];
    if (!state.position || !NamesTeam(rest, state.team)) continue;
    if (job.no_carrier) {
      faults.push_back({absl::StrCat("situation.teams[", i, "].position"),
                        "a team has no place without a carrier; give each robot's"});
      continue;
    }
    const VertexId at =
        lookup.Vertex(*state.position, absl::StrCat("situation.teams[", i, "].position"), job);
    if (at != kNone) MoveTeam(job, job.teams[state.team - 1], at, rest.teams[state.team - 1]);
  }

  std::set<std::pair<int, int>> lost;
  for (const RobotState& state : situation.robots) {
    if (IsLost(state)) lost.emplace(state.team, state.robot);
  }
  std::set<std::pair<int, int>> placed;
  std::set<std::pair<int, int>> charged;
  for (size_t i = 0; i < situation.robots.size(); ++i) {
    const RobotState& state = situation.robots[i];
    if (!NamesRobot(rest, state)) continue;
    const std::pair name(state.team, state.robot);
    const TeamSpec& team = job.teams[state.team - 1];
    RobotStart& robot = rest.teams[state.team - 1].start.value().robots[state.robot - 1];
    const auto refuse = [&](const char* member, std::string description) {
      faults.push_back({RobotField(i, member), std::move(description)});
    };

    const char* const place = state.position ? "position" : "aboard";
    if (state.position && state.aboard) {
      refuse("position", "is set for a robot that is on board");
    } else if ((state.position || state.aboard) && lost.contains(name)) {
      refuse(place, "is set for a robot that is lost");
    } else if ((state.position || state.aboard) && !placed.insert(name).second) {
      refuse(place, "is the second place for this robot");
    } else if (state.aboard && job.no_carrier) {
      PutOut(rest.teams[state.team - 1].base, robot);
    } else if (state.aboard) {
      PutAboard(team, robot);
    } else if (state.position) {
      const VertexId at = lookup.NearestVertex(*state.position, RobotField(i, "position"));
      if (at != kNone) PutOut(at, robot);
    }

    if (!state.charge) continue;
    if (!(*state.charge >= 0 && *state.charge <= 1)) {
      refuse("charge", absl::StrFormat("is %g; it must be from 0 to 1", *state.charge));
    } else if (!charged.insert(name).second) {
      refuse("charge", "is the second charge for this robot");
    } else {
      // With more charge, it may get back after all.
      if (robot.status == RobotStatus::kStranded) PutOut(robot.vertex, robot);
      if (job.no_carrier && robot.status == RobotStatus::kAboard)
        PutOut(rest.teams[state.team - 1].base, robot);
      SetCharge(team, *state.charge, robot);
    }
  }
}

}  // namespace linecover
