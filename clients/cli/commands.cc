#include "clients/cli/commands.h"

#include <iostream>
#include <utility>

#include "absl/strings/str_cat.h"
#include "clients/cli/files.h"
#include "clients/cli/json.h"
#include "clients/cli/summary.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

// A message with the fleet, scope, depots and options of `from`.
template <typename To, typename From>
To WithRequestOf(const From& from) {
  To to;
  *to.mutable_fleet() = from.fleet();
  *to.mutable_scope() = from.scope();
  *to.mutable_depots() = from.depots();
  *to.mutable_options() = from.options();
  return to;
}

template <typename Request>
absl::Status CallAndDeliver(const Request& request, Connection& connection) {
  ASSIGN_OR_RETURN(const auto response, connection.client().Call(request));
  return connection.Deliver(response.plan());
}

// Loads the map. The request is `base` as the flags change it.
template <typename Request>
absl::StatusOr<Request> RequestOnMap(const Settings& settings, Connection& connection,
                                     const v1::PlanMissionRequest& base = {}) {
  ASSIGN_OR_RETURN(const v1::UploadGraphResponse loaded, connection.OpenWithMap());
  auto request = WithRequestOf<Request>(settings.request.Over(base));
  request.set_graph_id(loaded.graph().id());
  return request;
}

template <typename Request>
absl::StatusOr<Request> RequestOnPlan(const Settings& settings, Connection& connection) {
  RETURN_IF_ERROR(connection.Open());
  Request request;
  request.set_plan_id(settings.subject);
  return request;
}

absl::Status Validate(v1::PlanMissionRequest request, Connection& connection) {
  request.set_validate_only(true);
  request.set_view(v1::PLAN_VIEW_FULL);
  ASSIGN_OR_RETURN(const v1::PlanMissionResponse response, connection.client().Call(request));
  connection.SayJson(response.review());
  std::string faults;
  for (const v1::Fault& fault : response.review().faults()) {
    absl::StrAppend(&faults, faults.empty() ? "" : "\n", fault.field(), ": ", fault.description());
  }
  if (!faults.empty()) return absl::InvalidArgumentError(faults);
  connection.Say(Summarise(response.review()));
  return absl::OkStatus();
}

// On a plan that the server has or, with --from, on a map and a plan's file.
template <typename Request>
absl::Status RunLaterStage(const Settings& settings, Connection& connection) {
  if (settings.from.empty()) {
    if (settings.server.empty() || !settings.request.given.paths().empty() ||
        settings.import_given) {
      return absl::InvalidArgumentError(
          "give either a plan's id with --server, whose settings then hold, or a map with --from");
    }
    ASSIGN_OR_RETURN(const auto request, RequestOnPlan<Request>(settings, connection));
    return CallAndDeliver(request, connection);
  }
  ASSIGN_OR_RETURN(const std::string json, ReadText(settings.from));
  v1::Plan earlier;
  RETURN_IF_ERROR(At(settings.from, FromJson(json, earlier)));
  const auto base = WithRequestOf<v1::PlanMissionRequest>(earlier);
  ASSIGN_OR_RETURN(auto request, RequestOnMap<Request>(settings, connection, base));
  *request.mutable_regions() = std::move(*earlier.mutable_regions());
  return CallAndDeliver(request, connection);
}

absl::Status RequireOutputs(const Settings& settings) {
  return settings.outputs.files.empty() ? absl::InvalidArgumentError("--out is required")
                                        : absl::OkStatus();
}

std::string GraphLine(const v1::Graph& graph) {
  return absl::StrCat(Printable(graph.id()), "  ", Describe(graph), "\n");
}

}  // namespace

absl::Status RunPlan(const Settings& settings, Connection& connection) {
  if (settings.validate_only && !settings.outputs.files.empty()) {
    return absl::InvalidArgumentError("--validate-only makes no plan for --out to write");
  }
  ASSIGN_OR_RETURN(const auto request, RequestOnMap<v1::PlanMissionRequest>(settings, connection));
  if (settings.validate_only) return Validate(request, connection);
  return CallAndDeliver(request, connection);
}

absl::Status RunPartition(const Settings& settings, Connection& connection) {
  ASSIGN_OR_RETURN(const auto request,
                   RequestOnMap<v1::PartitionGraphRequest>(settings, connection));
  return CallAndDeliver(request, connection);
}

absl::Status RunTours(const Settings& settings, Connection& connection) {
  return RunLaterStage<v1::PlanToursRequest>(settings, connection);
}

absl::Status RunAssign(const Settings& settings, Connection& connection) {
  return RunLaterStage<v1::AssignTeamsRequest>(settings, connection);
}

absl::Status RunReplan(const Settings& settings, Connection& connection) {
  ASSIGN_OR_RETURN(auto request, RequestOnPlan<v1::ReplanMissionRequest>(settings, connection));
  *request.mutable_situation() = settings.situation;
  *request.mutable_options() = settings.request.request.options();
  return CallAndDeliver(request, connection);
}

absl::Status RunGetPlan(const Settings& settings, Connection& connection) {
  ASSIGN_OR_RETURN(const auto request, RequestOnPlan<v1::GetPlanRequest>(settings, connection));
  return CallAndDeliver(request, connection);
}

absl::Status RunExportPlan(const Settings& settings, Connection& connection) {
  RETURN_IF_ERROR(RequireOutputs(settings));
  RETURN_IF_ERROR(connection.Open());
  return connection.ExportPlan(settings.subject);
}

absl::Status RunDeletePlan(const Settings& settings, Connection& connection) {
  ASSIGN_OR_RETURN(const auto request, RequestOnPlan<v1::DeletePlanRequest>(settings, connection));
  return connection.client().Call(request).status();
}

absl::Status RunConvert(const Settings& settings, Connection& connection) {
  RETURN_IF_ERROR(RequireOutputs(settings));
  ASSIGN_OR_RETURN(const v1::UploadGraphResponse loaded, connection.OpenWithMap());
  if (loaded.graph().has_presets()) {
    std::cerr << "warning: the map's own depot, payload, range and objective are not written; "
                 "give them as flags when you plan the new file\n";
  }
  connection.SayJson(loaded);
  return connection.ExportGraph(loaded.graph().id());
}

absl::Status RunLoadGraph(const Settings& /*settings*/, Connection& connection) {
  ASSIGN_OR_RETURN(const v1::UploadGraphResponse loaded, connection.OpenWithMap());
  connection.SayJson(loaded);
  return absl::OkStatus();
}

absl::Status RunGetGraph(const Settings& settings, Connection& connection) {
  RETURN_IF_ERROR(connection.Open());
  v1::GetGraphRequest request;
  request.set_graph_id(settings.subject);
  ASSIGN_OR_RETURN(const v1::GetGraphResponse response, connection.client().Call(request));
  connection.Say(GraphLine(response.graph()));
  connection.SayJson(response.graph());
  return absl::OkStatus();
}

absl::Status RunListGraphs(const Settings& /*settings*/, Connection& connection) {
  RETURN_IF_ERROR(connection.Open());
  v1::ListGraphsRequest request;
  v1::ListGraphsResponse all;
  do {
    ASSIGN_OR_RETURN(const v1::ListGraphsResponse page, connection.client().Call(request));
    all.mutable_graphs()->MergeFrom(page.graphs());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  for (const v1::Graph& graph : all.graphs()) connection.Say(GraphLine(graph));
  connection.SayJson(all);
  return absl::OkStatus();
}

absl::Status RunDeleteGraph(const Settings& settings, Connection& connection) {
  RETURN_IF_ERROR(connection.Open());
  v1::DeleteGraphRequest request;
  request.set_graph_id(settings.subject);
  return connection.client().Call(request).status();
}

}  // namespace linecover::cli
