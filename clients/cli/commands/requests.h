#pragma once

#include "absl/status/statusor.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/print/json.h"
#include "clients/cli/print/text.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

// Loads the map. The request is `base` as the flags change it.
absl::StatusOr<v1::PlanMissionRequest> RequestOnMap(const Invocation& run,
                                                    const v1::PlanMissionRequest& base = {});

// A request whose subject is a stored plan or a stored graph.
template <typename Request>
absl::StatusOr<Request> RequestOnStored(const Invocation& run) {
  if (!IsUtf8(run.settings.subject)) return UsageError("an id must be UTF-8 text");
  RETURN_IF_ERROR(run.connection.Open());
  Request request;
  if constexpr (requires { request.plan_id(); }) {
    request.set_plan_id(run.settings.subject);
  } else {
    request.set_graph_id(run.settings.subject);
  }
  return request;
}

template <typename Request>
absl::Status RunDelete(absl::Status (Client::*method)(const Request&, const CallOptions&) const,
                       const Invocation& run) {
  ASSIGN_OR_RETURN(const auto request, RequestOnStored<Request>(run));
  RETURN_IF_ERROR((run.connection.client().*method)(request, {}));
  run.console.SayJson(JsonObject({{"deleted", JsonString(run.settings.subject)}}));
  return absl::OkStatus();
}

// Refuses a command line without --out.
absl::Status RequireOutputs(const Settings& settings);

}  // namespace linecover::cli
