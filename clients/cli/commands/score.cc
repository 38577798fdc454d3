#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/delivery.h"
#include "clients/cli/commands/requests.h"
#include "clients/cli/print/summary.h"

namespace linecover::cli {

absl::Status RunScore(const Invocation& run) {
  if (run.settings.routes.files().empty()) return UsageError("--routes is required");
  ASSIGN_OR_RETURN(const v1::PlanMissionRequest job, RequestOnMap(run));
  auto request = run.settings.plans.Tagged(WithRequestOf<v1::ScoreRoutesRequest>(job));
  *request.mutable_routes() = run.settings.routes;
  run.console.status().Show("Scoring");
  ASSIGN_OR_RETURN(const v1::Plan plan, run.connection.client().ScoreRoutes(request));
  run.console.status().Hide();
  return Deliver(plan, run, ViolationRows(plan));
}

}  // namespace linecover::cli
