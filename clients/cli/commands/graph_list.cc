#include <string>
#include <vector>

#include "clients/cli/commands/commands.h"
#include "clients/cli/print/json.h"
#include "clients/cli/print/summary.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status RunListGraphs(const Invocation& run) {
  RETURN_IF_ERROR(run.connection.Open());
  std::vector<std::string> graphs;
  RETURN_IF_ERROR(run.connection.client().ListGraphs({}, [&](const v1::Graph& graph) {
    run.console.Say(GraphLine(graph));
    graphs.push_back(ToJson(graph));
    return absl::OkStatus();
  }));
  run.console.SayJson(JsonObject({{"graphs", JsonArray(graphs)}}));
  return absl::OkStatus();
}

}  // namespace linecover::cli
