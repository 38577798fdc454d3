#include <string>
#include <vector>

#include "clients/cli/commands/commands.h"
#include "clients/cli/print/json.h"
#include "clients/cli/print/status_rows.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunListPlans(const Invocation& run) {
  RETURN_IF_ERROR(run.connection.Open());
  v1::ListPlansRequest request = run.settings.plans.filter;
  const std::optional<int> limit = run.settings.plans.limit;
  request.set_page_size(limit.value_or(1000));
  std::vector<std::string> plans;
  const absl::Status status =
      run.connection.client().ListPlans(request, [&](const v1::PlanStatus& plan) {
        run.console.Say(PlanLine(plan));
        plans.push_back(ToJson(plan));
        return std::ssize(plans) == limit ? absl::OutOfRangeError("") : absl::OkStatus();
      });
  if (std::ssize(plans) != limit) RETURN_IF_ERROR(status);
  run.console.SayJson(JsonObject({{"plans", JsonArray(plans)}}));
  return absl::OkStatus();
}

}  // namespace linecover::cli
