#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/requests.h"
#include "clients/cli/files.h"
#include "clients/cli/print/summary.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunPatchGraph(const Invocation& run) {
  const std::string& path = run.settings.patch;
  if (path.empty()) return UsageError("--patch is required");
  ASSIGN_OR_RETURN(const auto named, RequestOnStored<v1::PatchGraphRequest>(run));
  ASSIGN_OR_RETURN(const std::string json, ReadText(path));
  v1::PatchGraphRequest request;
  RETURN_IF_ERROR(At(path, FromJson(json, request)));
  request.set_graph_id(named.graph_id());
  ASSIGN_OR_RETURN(const v1::PatchGraphResponse patched,
                   run.connection.client().PatchGraph(request));
  run.console.Say(GraphLine(patched.graph()));
  run.console.SayJson(ToJson(patched));
  if (patched.dropped_turn_count() > 0)
    run.console.Warn("warning: " + Count(patched.dropped_turn_count(), "forbidden turn") +
                     " went with the edges\n");
  return absl::OkStatus();
}

}  // namespace linecover::cli
