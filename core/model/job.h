#pragma once

#include <memory>
#include <vector>

#include "core/base/fault.h"
#include "core/graph/network.h"
#include "core/model/cost_model.h"
#include "core/model/request.h"

namespace linecover {

// A team, with every default filled in.
struct Crew {
  int robot_count = 0;
  Length range = 0;  // Less the reserve.
  double travel_speed_mps = 0;
  double transport_speed_mps = 0;
  VertexId base = kNone;    // kNone for the default base.
  VertexId finish = kNone;  // kNone for its base.
  bool returns = true;

  double RobotSeconds(int64_t time) const { return ToMetres(time) / travel_speed_mps; }
  double DriveSeconds(Length length) const { return ToMetres(length) / transport_speed_mps; }
  // Whether the two teams would run the same tours in the same time.
  bool WorksLike(const Crew& other) const {
    return robot_count == other.robot_count && range == other.range &&
           travel_speed_mps == other.travel_speed_mps;
  }
};

// The covering passes that an edge needs.
enum class Need : uint8_t { kNothing, kForward, kBackward, kBoth, kEither };

// What a request makes of one edge.
struct EdgeRole {
  Need need = Need::kNothing;
  Access robot = Access::kClosed;
  Access transport = Access::kClosed;

  // The same role, seen from the edge's other end.
  EdgeRole Reversed() const;
  // Strikes off a pass, if it was needed. Returns whether it was.
  bool Cover(bool backward);
  friend bool operator==(const EdgeRole&, const EdgeRole&) = default;
};

enum class DepotRule { kAnywhere, kFixed, kCandidates };

// The paper's parameters, as PaperParameters explains them.
struct Tuning {
  double alpha = 0.59;
  double beta = 0.98;
  double epsilon = 1.05;
  double eta1 = 0.02;
  double eta2 = 0.1;
  int tau1 = 1000;
  int tau2 = 100;
};

// A request that has been checked and tied to a network's vertices and edges.
struct Job {
  std::shared_ptr<const Network> network;
  std::vector<EdgeRole> roles;  // For each edge.
  CostModel costs;
  std::vector<Crew> teams;
  Load payload = kUnlimited;
  double recharge_s = 0;
  double setup_s = 0;
  Travel travel = Travel::kOnNetwork;
  Travel transport_travel = Travel::kOnNetwork;
  DepotRule depot_rule = DepotRule::kAnywhere;
  std::vector<VertexId> depots;  // In the request's order, perhaps with repeats.
  Objective objective = Objective::kMissionTime;
  PlanOptions options;
  Tuning tuning;

  bool HasUniformTeams() const;
};

// Limits on a request.
inline constexpr int kMaxTeams = 256;
inline constexpr int kMaxRobots = 256;
inline constexpr int kMaxRegions = 4000;

// Adds to `faults` all that is wrong with `request`. The job is of use only if it adds none.
Job ResolveRequest(std::shared_ptr<const Network> network, const Request& request,
                   std::vector<Fault>& faults);

}  // namespace linecover
