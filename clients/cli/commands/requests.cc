#include "clients/cli/commands/requests.h"

#include "core/base/status_macros.h"

namespace linecover::cli {

absl::StatusOr<v1::PlanMissionRequest> RequestOnMap(const Invocation& run,
                                                    const v1::PlanMissionRequest& base) {
  ASSIGN_OR_RETURN(const v1::UploadGraphResponse loaded, run.connection.OpenWithMap());
  v1::PlanMissionRequest request = run.settings.request.Over(base);
  request.set_graph_id(loaded.graph().id());
  if (const std::string& plan_id = run.settings.request.kept_plan; !plan_id.empty()) {
    if (run.connection.is_private())
      return UsageError("--keep: there is no file " + plan_id + ", and a plan's id needs --server");
    v1::ExportPlanRequest steps;
    steps.set_plan_id(plan_id);
    steps.set_format(v1::EXPORT_FORMAT_CSV);
    steps.set_gzip(true);
    v1::File& file = *request.mutable_scope()->mutable_keep()->add_files()->add_files();
    file.set_name(plan_id + ".csv.gz");
    ASSIGN_OR_RETURN(*file.mutable_content(), run.connection.client().ExportPlan(steps));
  }
  return request;
}

absl::Status RequireOutputs(const Settings& settings) {
  return settings.outputs.files.empty() ? UsageError("--out is required") : absl::OkStatus();
}

}  // namespace linecover::cli
