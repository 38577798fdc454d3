#pragma once

// Networks and requests for the planner's tests.

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/base/random.h"
#include "core/graph/network_builder.h"
#include "core/mission/first_mission.h"
#include "core/mission/planner.h"
#include "core/timeline/mission.h"

namespace linecover {

// An edge between vertices that are named by their numbers.
struct Street {
  std::string name;
  int from = 0;
  int to = 0;
  double length_m = 0;
  bool required = true;
  bool oneway = false;
  double demand = 0;
  std::optional<Access> transport = {};
  std::array<Effort, 2> effort = {};
  std::string road_class = {};
  std::vector<Point> shape = {};
  int priority = 0;
  EdgeKind kind = EdgeKind::kLine;
  EdgeRules rules = {};
};

// With `positions`, one for each vertex number, the network is planar.
SharedNetwork MakeNetwork(const std::vector<Street>& streets,
                          const std::vector<Point>& positions = {});

// A forbidden sequence of streets, by their positions. The first is left at the vertex `via`.
struct Ban {
  int via = 0;
  std::vector<EdgeId> streets;
  Robots robots = Robots::kAll;
  bool only = false;
};

struct RoadRules {
  std::vector<Ban> bans = {};
  std::vector<std::pair<int, Robots>> barriers = {};
};

SharedNetwork MakeNetwork(const std::vector<Street>& streets, const std::vector<Point>& positions,
                          const RoadRules& rules);

// A copy on ground whose height `height_at` gives every 20 m, from -1,000 to 2,000 on both axes.
SharedNetwork OnTerrain(const SharedNetwork& network,
                        const std::function<double(Point)>& height_at);

// Up to `count` bans of up to `longest` streets each, and a few barriers.
RoadRules RandomRules(const std::vector<Street>& streets, int count, int longest, Random& random);

// A tree over the vertices 0..count-1 and `extra` more streets, among them loops, parallel streets
// and zero lengths.
std::vector<Street> RandomStreets(int vertex_count, int extra, Random& random);

// Spokes of these lengths from vertex 1 to the vertices 2, 3 and so on, named "a", "b" and so on.
SharedNetwork Star(const std::vector<double>& lengths_m);

SharedNetwork Town(double length_km, bool oneway_streets = false);

// One team of one robot with unlimited range, based at vertex 1, and a small work budget.
Request OneRobot();

// The default fleet, with a small work budget.
Request Quick(int64_t work_budget = 100'000);

// How many random cases a property test tries: LINECOVER_PROPERTY_CASES, or 400.
int PropertyCases();
// The seed of the first: LINECOVER_PROPERTY_SEED, or 0.
int FirstPropertyCase();

// Both throw if the planner refuses.
Plan MustPlan(const SharedNetwork& network, const Request& request, const Context& context = {});
std::unique_ptr<const Problem> MustPrepare(const SharedNetwork& network, const Request& request);

// Prepared, with the usual tuning.
std::unique_ptr<SearchSpace> SpaceOf(const Problem& problem);
// For a fleet that has not begun.
Starts FirstMissions(const SearchSpace& space, const Recipe& recipe = {});

// One tour over `visits`, whatever its length.
DraftTour TourOver(const Problem& problem, Site depot, const std::vector<Visit>& visits);

// In metres, the longest first.
std::vector<double> TourLengths(const Plan& plan);
// Each as "edge: reason".
std::vector<std::string> Skipped(const Plan& plan);
// The fields of the faults.
std::vector<std::string> FaultFields(const absl::Status& status);
// How often tours take the edge with that action.
int CountSteps(const Plan& plan, const std::string& edge, Action action);
// Every step of every robot as text, for comparing plans.
std::string Transcript(const Plan& plan);

}  // namespace linecover
