#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/requests.h"
#include "clients/cli/print/summary.h"

namespace linecover::cli {

absl::Status RunAudit(const Invocation& run) {
  const v1::Situation& tracks = run.settings.situation;
  if (tracks.done_track_files().empty()) return UsageError("--done-track is required");
  ASSIGN_OR_RETURN(auto request, RequestOnStored<v1::AuditPlanRequest>(run));
  *request.mutable_done_track_files() = tracks.done_track_files();
  if (tracks.has_track_tolerance_m()) request.set_track_tolerance_m(tracks.track_tolerance_m());
  const std::vector<Output>& outputs = run.settings.outputs.files;
  const auto audit = [&](const Output& output) {
    request.set_format(output.format);
    request.set_gzip(output.gzip);
    run.console.status().Show("Matching the tracks");
    absl::StatusOr<v1::AuditPlanResponse> reply = run.connection.client().AuditPlan(request);
    run.console.status().Hide();
    return reply;
  };
  ASSIGN_OR_RETURN(v1::AuditPlanResponse first, audit(outputs.empty() ? Output() : outputs[0]));
  run.console.Say(Summarise(first.totals()));
  run.console.SayJson(ToJson(first.totals()));
  run.console.Warn(RequestWarnings(first.warnings()));
  return run.connection.WriteOutputs([&](const Output& output) -> absl::StatusOr<std::string> {
    if (&output == outputs.data()) return std::move(*first.mutable_content());
    ASSIGN_OR_RETURN(v1::AuditPlanResponse reply, audit(output));
    return std::move(*reply.mutable_content());
  });
}

}  // namespace linecover::cli
