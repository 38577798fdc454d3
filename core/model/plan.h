#pragma once

// A plan in terms of the input's own edges. Teams, regions and robots count from 0 here; the API
// and the exports number them from 1. Times are seconds from the start of their day, and only
// a shift makes more than one. On the mission's clock, each day lasts one shift.

#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/graph/flight_path.h"
#include "core/graph/network.h"
#include "core/model/request.h"
#include "core/model/skip.h"

namespace linecover {

struct Step {
  EdgeId edge = kNone;  // kNone for a straight line.
  VertexId from = kNone;
  VertexId to = kNone;
  bool backward = false;  // From the edge's target to its source.
  Action action = Action::kCover;
  Length length = 0;
  double duration_s = 0;  // With what the turn into it takes.
  // Of a drone among zones or with planned heights, with both ends. A tour's first has its
  // take-off, and its last its landing.
  std::shared_ptr<const FlightPath> path = {};
  Kerb kerb = Kerb::kNone;  // That it covers, as seen from the edge's source.

  static Step Pause(Action action, VertexId at, double duration_s) {
    return {kNone, at, at, false, action, 0, duration_s};
  }
};

inline bool HasHeights(const Step& step) {
  return step.path && !step.path->empty() && !std::isnan(step.path->front().height_m);
}

// Whether its path starts, or ends, on the ground.
inline bool TakesOff(const Step& step) {
  if (step.edge != kNone || !HasHeights(step)) return false;
  const FlightPath& path = *step.path;
  return path[0].at == path[1].at && path[0].height_m < path[1].height_m;
}
inline bool Lands(const Step& step) {
  if (step.edge != kNone || !HasHeights(step)) return false;
  const auto last = step.path->rbegin();
  return last[0].at == last[1].at && last[0].height_m < last[1].height_m;
}

struct Tour {
  int robot = 0;  // Within its team.
  std::vector<Step> steps;
  double start_s = 0;  // Until teams are assigned, from the team's arrival.
  double duration_s = 0;
  Length length = 0;
  Length cover_length = 0;
  Length energy = 0;  // The range that it uses.
  Load load = 0;
  // Shares of a full battery, reserve included. An unlimited range keeps both at 1.
  double start_charge = 1;
  double end_charge = 1;
  // When, and for how long, its robot is recharged or charged for it. Zero long if it is not.
  double charging_start_s = 0;
  double charging_s = 0;
  // In a re-plan: its robot is out already, so it starts there and only ends at the depot.
  bool resumed = false;
  // With drop and collect: the later region at whose depot it ends. kNone for its own.
  int collect_region = kNone;
  double wait_s = 0;  // At its end, for the transport robot.
};

struct Region {
  VertexId depot = kNone;
  std::vector<EdgeId> edges;  // Those covered from here, ascending.
  Length length = 0;          // Of `edges`.
  std::vector<Tour> tours;    // By robot, then in the order that it runs them.
  int team = kNone;
  double arrival_s = 0;
  double duration_s = 0;  // Until its last robot is back.
  double utilisation = 0;
  int day = 0;
};

struct Drive {
  std::vector<Step> steps;  // None if the team is there already.
  double start_s = 0;
  double duration_s = 0;
  Length length = 0;
};

enum class RobotStatus {
  kAboard,
  kOut,
  kLost,
  kStranded,  // It cannot get back to its transport robot, and stays where it is.
};

// A coverage robot as a re-plan finds it.
struct RobotStart {
  RobotStatus status = RobotStatus::kAboard;
  VertexId vertex = kNone;  // Where it is at `start_s`; kNone if that is on board, or unknown.
  double start_s = 0;       // When it has finished the step that it is on.
  double ready_s = 0;       // If it is on board, when its recharge is over.
  double charge = 1;        // At `start_s`, as a share of a full battery.
  Load load = 0;            // What the tour that it is on has served.
  std::optional<Step> last_step = {};  // The one that ends at `start_s`, if it is on a tour.
  bool orders_changed = false;         // Whether its steps differ from what the old plan had left.
  std::vector<Pass> trail = {};  // The last edges of its tour: as many as turns can depend on.
  VertexId drop = kNone;  // With a radius, where the tour that it is on began, if that is known.
  bool rested = false;    // With no carrier: whether it has had today's break.
};

// A team as a re-plan finds it, at its itinerary's base.
struct TeamStart {
  double start_s = 0;  // When its transport robot has finished the step that it is on.
  std::optional<double> set_up_s = {};  // If it is at a stop, when the set-up is over.
  std::vector<RobotStart> robots = {};  // By number, also those that are out of action.
  bool cut_off = false;  // No road leads to its finish, so it ends at its last depot.
  bool orders_changed =
      false;  // Whether its drives or depots differ from what the old plan had left.
  std::vector<Pass> trail = {};  // The last edges that it drove: as many as turns can depend on.
  bool rested = false;           // Whether it has had today's break.
};

// One team's day.
struct Itinerary {
  VertexId base = kNone;
  int robot_count = 0;  // Those in action. In a re-plan, their numbers may have gaps.
  std::vector<int> regions;
  // drives[i] leads to regions[i], and one more leads home. A team that stays put has that one.
  std::vector<Drive> drives;
  double finish_s = 0;
  std::optional<TeamStart> start = {};  // Only in a re-plan.
  int day = 0;
  double day_start_s = 0;  // On the mission's clock.
  // The transport robot's break, if it has one. That of a vehicle without a carrier is in a tour.
  std::optional<Step> pause = {};
  double pause_start_s = 0;
};

// How one priority fares, on the mission's clock.
struct PriorityResult {
  int priority = 0;  // 0 for the edges that have none.
  Length length = 0;
  std::vector<double> covered_by_s;  // For each further twentieth of that.
  std::optional<double> due_s = {};

  double done_s() const { return covered_by_s.empty() ? 0 : covered_by_s.back(); }
  bool missed() const { return due_s && done_s() > *due_s + 1e-6; }
};

// What a stage has not yet decided is zero.
struct Metrics {
  double mission_time_s = 0;
  double lower_bound_s = 0;         // No plan for this request can take less.
  Length total_distance = 0;        // Of all tours.
  Length distance_lower_bound = 0;  // No set of tours can be shorter.
  Length cover_distance = 0;
  Length drive_distance = 0;
  Length longest_tour = 0;
  Length skipped_length = 0;
  int tour_count = 0;
  double utilisation = 0;  // Mean over regions of mean robot time / longest robot time.
  double region_rsd = 0;   // Standard deviation / mean of region lengths.
  double tour_rsd = 0;     // Mean over regions of the same for tour lengths.
  int open_tour_count = 0;
  double longest_wait_s = 0;
  std::vector<PriorityResult> priorities = {};  // In order. Empty if no edge to cover has one.
  // The sum of all teams' days. With no carrier, of all vehicles', each from its first move.
  double total_time_s = 0;
  // Of the junctions where three or more covered edges meet, the share with several robots' work.
  std::optional<double> overlap = {};
  // With routes to keep, and in a re-plan: what it covers with their robot, and with another.
  Length kept_length = 0;
  Length moved_length = 0;
};

// How much of a plan has been decided.
enum class Stage { kPartitioned, kToured, kComplete };

// Why the search ended.
enum class StopReason { kNoSearch, kLimit, kOptimal, kConverged, kInterrupted };

// Wall-clock seconds that a call spent in one part of the work.
struct Timing {
  std::string name;  // prepare, partition, tours, transport, bound, refine or validate.
  double duration_s = 0;
};

// Says that the teams' base is why most of the work is skipped.
struct BaseWarning {
  VertexId base = kNone;
  VertexId better_base = kNone;  // The nearest vertex from which most of that can be covered.
  std::string description;       // For people.
};

// A rule that a caller's routes break. Its numbers are kNone where they do not apply.
struct Violation {
  std::string rule = {};         // Such as "range". See mission/findings.h.
  std::string description = {};  // Of the first time, for people.
  int team = kNone;
  int day = kNone;
  int region = kNone;
  int tour = kNone;
  int robot = kNone;
  EdgeId edge = kNone;
  int count = 1;  // How often that tour or day breaks it.
};

struct Plan {
  // What the ids below refer to: the network that was asked about or, for drones, a copy of it with
  // long lines cut into pieces that keep their line's name.
  std::shared_ptr<const Network> network;
  Request request;
  std::vector<Pass> done;  // Left out of this plan because earlier plans or tracks covered them.
  Stage stage = Stage::kComplete;
  std::vector<Region> regions;
  std::vector<Itinerary> teams;  // Day by day. Empty until the stage is kComplete.
  std::vector<SkippedEdge> skipped;
  Metrics metrics;
  StopReason stop_reason = StopReason::kNoSearch;
  double first_plan_s = 0;  // Wall-clock seconds until a valid plan was in hand.
  std::vector<Timing> timings;
  std::optional<BaseWarning> base_warning = {};
  std::vector<std::string> warnings = {};  // About the request, for people.
  double shift_used_s = 0;                 // In a re-plan, how much of its first day had gone.
  std::vector<Violation> violations = {};  // Only ScoreRoutes finds any.

  int day_count() const { return teams.empty() ? 1 : teams.back().day + 1; }
  int team_count() const { return static_cast<int>(teams.size()) / day_count(); }
  // The position in `teams` of the itinerary that a region is part of; 0 until there are any.
  int ItineraryOf(const Region& region) const {
    return region.team == kNone ? 0 : region.day * team_count() + region.team;
  }
};

}  // namespace linecover
