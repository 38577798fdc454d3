#pragma once

#include "absl/status/statusor.h"
#include "clients/cli/commands/commands.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

template <typename Request>
using Planner = absl::StatusOr<v1::Plan> (Client::*)(const Request&, const CallOptions&) const;

// Prints a summary of `plan` with these further rows, and writes its files.
absl::Status Deliver(const v1::Plan& plan, const Invocation& run, const std::string& rows = "");

// Prints how a plan stands.
absl::Status DeliverStatus(const absl::StatusOr<v1::PlanStatus>& status, const Invocation& run);

// Refuses --detach beside flags that need the plan itself, or without a server to leave it with.
absl::Status CheckDetach(const Settings& settings);

template <typename Request>
absl::Status PlanAndDeliver(Planner<Request> planner, const Request& request,
                            const Invocation& run) {
  run.console.status().Show("Planning");
  ASSIGN_OR_RETURN(const v1::Plan plan,
                   (run.connection.client().*planner)(run.settings.plans.Tagged(request), {}));
  run.console.status().Hide();
  return Deliver(plan, run);
}

}  // namespace linecover::cli
