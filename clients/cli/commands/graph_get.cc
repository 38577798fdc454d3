#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/requests.h"
#include "clients/cli/print/json.h"
#include "clients/cli/print/summary.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunGetGraph(const Invocation& run) {
  ASSIGN_OR_RETURN(const auto request, RequestOnStored<v1::GetGraphRequest>(run));
  ASSIGN_OR_RETURN(const v1::Graph graph, run.connection.client().GetGraph(request));
  run.console.Say(GraphLine(graph));
  run.console.SayJson(ToJson(graph));
  return absl::OkStatus();
}

}  // namespace linecover::cli
