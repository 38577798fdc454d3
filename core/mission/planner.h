#pragma once

// The planner's entry points. Each checks its request, answering INVALID_ARGUMENT with every fault
// (see FaultsOf), and validates a plan that it makes. All are safe to call concurrently.

#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/fault.h"
#include "core/graph/network.h"
#include "core/model/audit.h"
#include "core/model/plan.h"
#include "core/model/request.h"

namespace linecover {

using SharedNetwork = std::shared_ptr<const Network>;

// The whole job.
absl::StatusOr<Plan> PlanMission(const SharedNetwork& network, const Request& request,
                                 const Context& context = {});

// The first stage: regions, each with a depot. They are connected, unless only listed depots can
// bring some edges within range.
absl::StatusOr<Plan> PartitionGraph(const SharedNetwork& network, const Request& request,
                                    const Context& context = {});

// The second stage: tours for the regions of an earlier plan, or for the caller's own.
absl::StatusOr<Plan> PlanTours(const Plan& partitioned, const Context& context = {});
absl::StatusOr<Plan> PlanTours(const SharedNetwork& network, const Request& request,
                               const std::vector<RegionInput>& regions,
                               const Context& context = {});

// The third stage: team routes for the tours of an earlier plan, or for the caller's own.
absl::StatusOr<Plan> AssignTeams(const Plan& toured, const Context& context = {});
absl::StatusOr<Plan> AssignTeams(const SharedNetwork& network, const Request& request,
                                 const std::vector<RegionInput>& regions,
                                 const Context& context = {});

// Plans what remains of `old` from the fleet's true state, changing little, and never ending later
// than going on with it would. The new plan's clock starts again at zero.
// Faults in `situation` have paths that start with "situation.".
absl::StatusOr<Plan> ReplanMission(const Plan& old, const Situation& situation,
                                   const PlanOptions& options, const Context& context = {});

// The caller's own routes as a plan, with its metrics, every rule that it breaks, and as skipped
// what it leaves uncovered. Faults in `routes` have paths that start with "routes.".
absl::StatusOr<Plan> ScoreRoutes(const SharedNetwork& network, const Request& request,
                                 const GivenRoutes& routes, const Context& context = {});

// What the tracks show of each pass that a complete plan was to make.
absl::StatusOr<Audit> AuditPlan(const Plan& plan, const std::vector<Track>& tracks,
                                std::optional<double> tolerance_m = {},
                                const Context& context = {});

// What is wrong with a request, found without planning.
struct Review {
  std::vector<Fault> faults;
  // The edges that no plan can cover, as a plan with no regions. Empty if there are faults.
  Plan plan;
};
absl::StatusOr<Review> ReviewRequest(const SharedNetwork& network, const Request& request,
                                     const Context& context = {});

}  // namespace linecover
