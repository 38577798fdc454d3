#pragma once

#include <string>
#include <utility>

#include "clients/cli/commands/commands.h"
#include "clients/cli/commands/delivery.h"
#include "clients/cli/commands/requests.h"
#include "clients/cli/files.h"
#include "clients/cli/print/json.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

// On a plan that the server has or, with --from, on a map and a plan's file.
template <typename Request>
absl::Status RunLaterStage(Planner<Request> planner, const Invocation& run) {
  const Settings& settings = run.settings;
  if (settings.from.empty()) {
    if (settings.server.address.empty() || !settings.request.given.paths().empty() ||
        settings.import_given) {
      return UsageError(
          "give either a plan's id with --server, whose settings then hold, or a map with --from");
    }
    ASSIGN_OR_RETURN(const auto request, RequestOnStored<Request>(run));
    return PlanAndDeliver(planner, request, run);
  }
  ASSIGN_OR_RETURN(const std::string json, ReadText(settings.from));
  v1::Plan earlier;
  RETURN_IF_ERROR(At(settings.from, FromJson(json, earlier)));
  ASSIGN_OR_RETURN(const v1::PlanMissionRequest mission,
                   RequestOnMap(run, WithRequestOf<v1::PlanMissionRequest>(earlier)));
  auto request = WithRequestOf<Request>(mission);
  *request.mutable_regions() = std::move(*earlier.mutable_regions());
  return PlanAndDeliver(planner, request, run);
}

}  // namespace linecover::cli
