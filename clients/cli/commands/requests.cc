#include "clients/cli/commands/requests.h"

#include "core/base/status_macros.h"

namespace linecover::cli {

absl::StatusOr<v1::PlanMissionRequest> RequestOnMap(const Invocation& run,
                                                    const v1::PlanMissionRequest& base) {
  ASSIGN_OR_RETURN(const v1::UploadGraphResponse loaded, run.connection.OpenWithMap());
  v1::PlanMissionRequest request = run.settings.request.Over(base);
  request.set_graph_id(loaded.graph().id());
  return request;
}

absl::Status RequireOutputs(const Settings& settings) {
  return settings.outputs.files.empty() ? UsageError("--out is required") : absl::OkStatus();
}

}  // namespace linecover::cli
