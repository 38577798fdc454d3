#include "clients/cli/commands/commands.h"
#include "clients/cli/print/json.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunLoadGraph(const Invocation& run) {
  ASSIGN_OR_RETURN(const v1::UploadGraphResponse loaded, run.connection.OpenWithMap());
  run.console.SayJson(ToJson(loaded));
  return absl::OkStatus();
}

}  // namespace linecover::cli
