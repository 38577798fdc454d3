#pragma once

// What a caller asks for, in the caller's own ids and units. Names mirror the API's, so the field
// path of a Fault fits both. Whatever is unset takes the network's preset, or else the default.

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/graph/edge_rules.h"
#include "core/graph/geometry.h"
#include "core/graph/track.h"

namespace linecover {

// A vertex by its id, or the nearest usable vertex to a point in the network's frame.
using Place = std::variant<std::string, Point>;

// How a robot moves when it is not covering.
enum class Travel { kOnNetwork, kStraight };

// Where a robot may turn back along the edge that it came by. It always may at a dead end or a
// barrier.
enum class UTurnRule { kAnywhere, kJunctions, kDeadEnds };

// The side of the road that traffic keeps to.
enum class TrafficSide { kRight, kLeft };

// Where one team differs from its fleet.
struct Team {
  std::optional<int> robot_count;  // With none, the team only drives to its finish.
  std::optional<double> range_m;
  std::optional<double> speed_mps;  // Its travel speed changes in proportion.
  std::optional<double> transport_speed_mps;
  std::optional<Place> base;
  std::optional<Place> finish;  // Where it returns to. Default: its base.
  std::optional<bool> returns;
  std::optional<double> charge_time_s = {};
  std::optional<double> payload = {};  // Only with no carrier.
};

// The same everywhere, and at all times.
struct Wind {
  double speed_mps = 0;
  double from_degrees = 0;  // Where it blows from, clockwise from north or from +y.
};

// Between these heights above the ground, from take-off to landing.
struct Clearance {
  double lowest_m = 40;
  double highest_m = 120;
};

// A day that goes on past `latest_s` has one. Both times count from the start of the day.
struct Break {
  double length_s = 0;
  double earliest_s = 0;  // Of its start.
  double latest_s = 0;
};

struct Fleet {
  std::optional<int> team_count;              // 2, or the size of `teams`.
  std::optional<int> robot_count;             // 5 coverage robots in each team.
  std::optional<double> range_m;              // 25,000 m of level travel. May be infinite.
  std::optional<double> speed_mps;            // 2, while covering.
  std::optional<double> travel_speed_mps;     // As `speed_mps`.
  std::optional<double> transport_speed_mps;  // 12.
  std::optional<double> cover_energy_ratio;   // 1: range spent on each metre covered.
  std::optional<double> payload;              // Unlimited: the demand that one tour can serve.
  double reserve_fraction = 0;                // Of the range, never used.
  double recharge_s = 0;                      // On board between any two tours of a robot.
  double setup_s = 0;                         // At each depot.
  double u_turn_s = 0;                        // When a coverage robot turns back along its edge.
  std::optional<Place> base;                  // A central vertex of the largest component.
  std::optional<bool> returns;                // True. If false, a team ends at its last depot.
  bool ignore_oneway = false;                 // For coverage robots only.
  Travel travel = Travel::kOnNetwork;         // kStraight for drones.
  Travel transport_travel = Travel::kOnNetwork;
  std::vector<Team> teams;
  double charge_time_s = 0;  // On board, from empty to full. With 0, a recharge fills the battery.
  UTurnRule u_turn_rule = UTurnRule::kAnywhere;  // For both kinds of robot.
  bool ignore_turn_restrictions = false;         // And barriers. For coverage robots only.
  double left_turn_s = 0;                        // When a coverage robot turns at a junction.
  double right_turn_s = 0;
  TrafficSide traffic_side = TrafficSide::kRight;  // A U-turn takes at least a turn away from it.
  bool drop_and_collect = false;  // A tour may end at a later stop than it left from.
  // Until a robot is collected. Default: 0 for drones, and else no limit.
  std::optional<double> max_wait_s = {};
  std::optional<double> shift_s = {};  // A working day. Each night is spent at the team's finish.
  std::optional<Wind> wind = {};       // On coverage robots, whose speeds are then airspeeds.
  // When the mission starts, which gives its plan clock times: RFC 3339, with a time zone in
  // brackets after its offset or in place of that. Default: none.
  std::string start_time = {};
  // In place of `range_m`: a full battery's time on the move, whether covering or not.
  std::optional<double> endurance_s = {};
  // Each point of a tour is this near to where it is dropped, or to where it is collected.
  std::optional<double> max_radius_m = {};
  // With either of these, an endurance or terrain, the heights of drones are planned.
  std::optional<Clearance> clearance = {};
  std::optional<double> climb_speed_mps = {};  // 3, up and down.
  // Each robot is a vehicle of its own, which leaves its team's base by itself.
  bool no_carrier = false;
  // Where such a vehicle renews its payload and range, which takes `recharge_s`. Default: its base.
  std::vector<Place> stations = {};
  bool refill_last = false;  // Once more after its last cover of the day.
  std::optional<Break> daily_break = {};
  std::string work_days = {};              // Such as "mon-fri". Default: all.
  std::vector<std::string> days_off = {};  // Such as "2027-03-29".
  VehicleSize size = {};
  VehicleSize transport_size = {};
  std::vector<std::string> avoid_classes = {};    // No robot of either kind uses them.
  std::vector<std::string> no_stop_classes = {};  // No transport robot stops on them.
  bool ignore_speed_limits = false;
};

// The edges that match any of the three lists. An id stands for the edges ID_0, ID_1 and so on if
// no edge has it. An edge is in a polygon if its middle is.
struct Selection {
  std::vector<std::string> edge_ids;
  std::vector<std::string> road_classes;
  std::vector<Polygon> polygons;
};

struct Due {
  int priority = 0;
  double time_s = 0;  // On the mission's clock.
};

struct Scope {
  std::optional<Selection> cover;  // Default: the network's required edges.
  Selection closed;                // To every robot.
  bool both_directions = false;    // Cover each two-way edge once in each direction.
  // GPS tracks. What they followed is done, and the plan lists it so in their place.
  std::vector<Polyline> done_tracks = {};
  // Of priority 1, 2 and so on, in place of the network's own. An edge has the first that it
  // matches.
  std::vector<Selection> priorities = {};
  // With any, the mission is made short while they are met. A priority without one is due with the
  // next that has one.
  std::vector<Due> due = {};
  bool ignore_priorities = false;  // The network's own.
  std::vector<Zone> no_fly = {};
  double demand_per_km = 0;  // Of each pass, beside its edge's own demand.
  bool ignore_windows = false;
  // Windows that open this long after the start, or later, are not used. Default: a week if any
  // names a weekday, or else a day if there is no shift, or else no limit.
  std::optional<double> horizon_s = {};
  std::vector<Track> timed_tracks = {};  // As `done_tracks`, which they follow in faults' paths.
  // How far a point of a track may be from its edge. Default: 25.
  std::optional<double> track_tolerance_m = {};
  // The search starts from these, and prices each pass that goes to another robot.
  std::optional<GivenRoutes> keep = {};
};

// At most one of the lists may be given. With neither, a depot can be anywhere.
struct Depots {
  std::vector<Place> fixed;       // Work starts from these, and no others.
  std::vector<Place> candidates;  // The planner chooses among these.
};

// A partitioning method and a tour method. All but the first are from the paper.
enum class Method { kRefined, kBgpBup, kBgpUp, kBgpPathScanning, kBgpMem, kKmedoidsBup };

enum class Objective { kMissionTime, kTotalDistance, kTotalTime };

struct PaperParameters {
  std::optional<double> alpha;    // 0.59: the share of a team's range that sizes a region.
  std::optional<double> beta;     // 0.98: how BUP's window shrinks.
  std::optional<double> epsilon;  // 1.05: the ratio of region lengths that is even enough.
  std::optional<double> eta1;     // 0.02: the linear gain of the scale factors.
  std::optional<double> eta2;     // 0.1: their cubic gain.
  std::optional<int> tau1;        // 1000: clustering loops.
  std::optional<int> tau2;        // 100: boundary loops.
};

struct PlanOptions {
  Method method = Method::kRefined;
  std::optional<Objective> objective;  // kMissionTime.
  std::optional<double> time_limit_s;  // Chosen by size. Zero skips the search.
  // Search moves, in place of a time limit: with a seed, the plan is the same on every run.
  std::optional<int64_t> work_budget;
  uint64_t seed = 0;
  // How many regions the first plan has. There are more where the range needs them, and fewer where
  // there are too few edges, a region's work moves to others, or a team has two at one depot.
  std::optional<int> region_count;
  PaperParameters paper;
  // The call fails if more than this share of the required length is skipped.
  std::optional<double> max_skipped_fraction = {};
  // With Scope::keep and in a re-plan: the metres of travel that a metre counts as if it changes
  // hands. Default: 0.2.
  std::optional<double> keep_price = {};
  // How hard each tour is pulled together; 1 about halves the overlap. A re-plan inherits it.
  std::optional<double> territory = {};
};

struct Request {
  Fleet fleet;
  Scope scope;
  Depots depots;
  PlanOptions options;
};

// A step of a caller's tour, or a pass that has been made.
struct StepInput {
  std::string edge_id;         // Empty for a straight line.
  std::string from_vertex_id;  // May be empty where only one direction makes sense.
  std::string to_vertex_id;    // Needed only for a straight line.
  bool cover = true;
  Kerb kerb = Kerb::kNone;
};

struct TourInput {
  std::vector<StepInput> steps;
};

// A caller's region. PlanTours reads `edge_ids`; AssignTeams reads `tours`.
struct RegionInput {
  std::optional<Place> depot;  // PlanTours chooses one if it is unset.
  std::vector<std::string> edge_ids;
  std::vector<TourInput> tours;
};

struct TeamState {
  int team = 0;  // Its number in the plan, from 1.
  // Default: where the plan has it at `elapsed_s`. Anywhere else, it has its robots on board.
  std::optional<Place> position;
  // Counts those that `Situation::robots` newly names as lost. The rest are the highest numbers.
  int lost_robot_count = 0;
};

// Where one coverage robot differs from the plan.
struct RobotState {
  int team = 0;   // From 1.
  int robot = 0;  // From 1 within its team. It keeps its number through every re-plan.
  bool lost = false;
  // When it was lost, on the plan's clock; giving it implies `lost`. Default: `elapsed_s`.
  std::optional<double> lost_s = {};
  // Either of these corrects its place, and brings back a robot that was lost or stranded.
  std::optional<Place> position = {};  // It is out, at this place.
  bool aboard = false;
  std::optional<double> charge = {};  // As a share of a full battery.
};

// How the day has gone. Whatever is not said went as planned.
struct Situation {
  // Every step that starts before this time is made, and a robot finishes the one that it is on.
  double elapsed_s = 0;
  // Further covers. Without a `from_vertex_id`, every pass over the edge is done.
  std::vector<StepInput> done;
  std::vector<TeamState> teams;
  Selection closed;  // Beside what was closed before.
  std::vector<RobotState> robots = {};
  std::vector<Polyline> done_tracks = {};  // As in Scope.
  std::optional<int> day = {};             // From 1. If set, the times above count from its start.
  std::vector<Track> timed_tracks = {};    // As in Scope, as is the next.
  std::optional<double> track_tolerance_m = {};
  // Nothing is done but what `done` and the tracks say, and robots are where their tracks end.
  bool only_reported = false;
};

}  // namespace linecover
