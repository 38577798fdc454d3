#pragma once

// A plan in terms of the input's own edges. Teams, regions and robots count from 0 here; the API
// and the exports number them from 1. Times are seconds from the start of the mission.

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/graph/network.h"
#include "core/model/request.h"
#include "core/model/skip.h"

namespace linecover {

enum class Action : uint8_t { kCover, kTravel, kDrive };

struct Step {
  EdgeId edge = kNone;  // kNone for a straight line.
  VertexId from = kNone;
  VertexId to = kNone;
  bool backward = false;  // From the edge's target to its source.
  Action action = Action::kCover;
  Length length = 0;
  double duration_s = 0;  // With the U-turn before it, if there is one.
};

struct Tour {
  int robot = 0;  // Within its team.
  std::vector<Step> steps;
  double start_s = 0;  // Until teams are assigned, from the team's arrival.
  double duration_s = 0;
  Length length = 0;
  Length cover_length = 0;
  Length energy = 0;  // The range that it uses.
  Load load = 0;
};

struct Region {
  VertexId depot = kNone;
  std::vector<EdgeId> edges;  // Those covered from here, ascending.
  Length length = 0;          // Of `edges`.
  std::vector<Tour> tours;    // By robot, then in the order that it runs them.
  int team = kNone;
  double arrival_s = 0;
  double duration_s = 0;  // Set-up, and the time of the busiest robot.
  double utilisation = 0;
};

struct Drive {
  std::vector<Step> steps;  // None if the team is there already.
  double start_s = 0;
  double duration_s = 0;
  Length length = 0;
};

struct Itinerary {
  VertexId base = kNone;
  int robot_count = 0;
  std::vector<int> regions;
  // drives[i] leads to regions[i], and one more leads home. A team that stays put has that one.
  std::vector<Drive> drives;
  double finish_s = 0;
};

// What a stage has not yet decided is zero.
struct Metrics {
  double mission_time_s = 0;
  double lower_bound_s = 0;         // No plan for this request can take less.
  Length total_distance = 0;        // Of all tours.
  Length distance_lower_bound = 0;  // No set of closed tours can be shorter: the postman length.
  Length cover_distance = 0;
  Length drive_distance = 0;
  Length longest_tour = 0;
  Length skipped_length = 0;
  int tour_count = 0;
  double utilisation = 0;  // Mean over regions of mean robot time / longest robot time.
  double region_rsd = 0;   // Standard deviation / mean of region lengths.
  double tour_rsd = 0;     // Mean over regions of the same for tour lengths.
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

// A cover that was made before a re-plan.
struct Pass {
  EdgeId edge = kNone;
  bool backward = false;
};

struct Plan {
  // What the ids below refer to: the network that was asked about or, for drones, a copy of it with
  // long lines cut into pieces that keep their line's name.
  std::shared_ptr<const Network> network;
  Request request;
  std::vector<Pass> done;  // Left out of this plan because earlier plans covered them.
  Stage stage = Stage::kComplete;
  std::vector<Region> regions;
  std::vector<Itinerary> teams;  // Empty until the stage is kComplete.
  std::vector<SkippedEdge> skipped;
  Metrics metrics;
  StopReason stop_reason = StopReason::kNoSearch;
  double first_plan_s = 0;  // Wall-clock seconds until a valid plan was in hand.
  std::vector<Timing> timings;
};

}  // namespace linecover
