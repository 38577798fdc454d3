#include <string>
#include <vector>

#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/requests.h"
#include "clients/cli/print/json.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunExportPlan(const Invocation& run) {
  RETURN_IF_ERROR(RequireOutputs(run.settings));
  ASSIGN_OR_RETURN(const auto request, RequestOnStored<v1::ExportPlanRequest>(run));
  RETURN_IF_ERROR(run.connection.ExportPlan(request.plan_id()));
  std::vector<std::string> paths;
  for (const Output& output : run.settings.outputs.files) paths.push_back(JsonString(output.path));
  run.console.SayJson(JsonObject({{"files", JsonArray(paths)}}));
  return absl::OkStatus();
}

}  // namespace linecover::cli
