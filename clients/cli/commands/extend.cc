#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/delivery.h"
#include "clients/cli/commands/requests.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunExtend(const Invocation& run) {
  ASSIGN_OR_RETURN(auto request, RequestOnStored<v1::ExtendPlanRequest>(run));
  if (const std::optional<double>& ttl_s = run.settings.plans.ttl_s) request.set_ttl_s(*ttl_s);
  return DeliverStatus(run.connection.client().ExtendPlan(request), run);
}

}  // namespace linecover::cli
