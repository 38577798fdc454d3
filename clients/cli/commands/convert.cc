#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/requests.h"
#include "clients/cli/print/json.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunConvert(const Invocation& run) {
  RETURN_IF_ERROR(RequireOutputs(run.settings));
  ASSIGN_OR_RETURN(const v1::UploadGraphResponse loaded, run.connection.OpenWithMap());
  if (loaded.graph().has_presets()) {
    run.console.Warn(
        "warning: the map's own depot, payload, range and objective are not written; give them as "
        "flags when you plan the new file\n");
  }
  RETURN_IF_ERROR(run.connection.ExportGraph(loaded.graph().id()));
  run.console.SayJson(ToJson(loaded));
  return absl::OkStatus();
}

}  // namespace linecover::cli
