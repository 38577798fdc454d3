#include "clients/cli/commands.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/comparison.h"
#include "clients/cli/files.h"
#include "clients/cli/json.h"
#include "clients/cli/summary.h"
#include "clients/cli/text.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

template <typename Request>
using Planner = absl::StatusOr<v1::Plan> (Client::*)(const Request&, const CallOptions&) const;

// Prints a summary of `plan`, and writes its files.
absl::Status Deliver(const v1::Plan& plan, const Invocation& run) {
  run.console.Say(Summarise(plan));
  if (!run.connection.is_private()) run.console.Say(Row("Plan id", Printable(plan.id())));
  run.console.SayJson(ToJson(plan));
  run.console.Warn(SkippedWarning(plan));
  return run.connection.ExportPlan(plan.id());
}

template <typename Request>
absl::Status PlanAndDeliver(Planner<Request> planner, const Request& request,
                            const Invocation& run) {
  run.console.status().Show("Planning");
  ASSIGN_OR_RETURN(const v1::Plan plan, (run.connection.client().*planner)(request, {}));
  run.console.status().Hide();
  return Deliver(plan, run);
}

// Loads the map. The request is `base` as the flags change it.
absl::StatusOr<v1::PlanMissionRequest> RequestOnMap(const Invocation& run,
                                                    const v1::PlanMissionRequest& base = {}) {
  ASSIGN_OR_RETURN(const v1::UploadGraphResponse loaded, run.connection.OpenWithMap());
  v1::PlanMissionRequest request = run.settings.request.Over(base);
  request.set_graph_id(loaded.graph().id());
  return request;
}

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

absl::StatusOr<v1::Review> Review(const v1::PlanMissionRequest& request, const Invocation& run) {
  run.console.status().Show("Checking");
  absl::StatusOr<v1::Review> review = run.connection.client().ReviewMission(request);
  run.console.status().Hide();
  return review;
}

absl::Status RefuseFaults(const v1::Review& review) {
  std::vector<std::string> lines;
  for (const v1::Fault& fault : review.faults()) {
    lines.push_back(absl::StrCat(fault.field(), ": ", fault.description()));
  }
  return lines.empty() ? absl::OkStatus() : absl::InvalidArgumentError(absl::StrJoin(lines, "\n"));
}

absl::Status Validate(v1::PlanMissionRequest request, const Invocation& run) {
  request.set_view(v1::PLAN_VIEW_FULL);
  ASSIGN_OR_RETURN(const v1::Review review, Review(request, run));
  run.console.SayJson(ToJson(review));
  RETURN_IF_ERROR(RefuseFaults(review));
  run.console.Say(Summarise(review));
  return absl::OkStatus();
}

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

template <typename Request>
absl::Status RunDelete(absl::Status (Client::*method)(const Request&, const CallOptions&) const,
                       const Invocation& run) {
  ASSIGN_OR_RETURN(const auto request, RequestOnStored<Request>(run));
  RETURN_IF_ERROR((run.connection.client().*method)(request, {}));
  run.console.SayJson(JsonObject({{"deleted", JsonString(run.settings.subject)}}));
  return absl::OkStatus();
}

absl::Status RequireOutputs(const Settings& settings) {
  return settings.outputs.files.empty() ? UsageError("--out is required") : absl::OkStatus();
}

std::string GraphLine(const v1::Graph& graph) {
  const std::string names = absl::StrJoin(graph.names(), ", ");
  return absl::StrCat(Printable(graph.id()), "  ", Describe(graph),
                      names.empty() ? "" : ", named " + Printable(names), "\n");
}

}  // namespace

absl::Status RunPlan(const Invocation& run) {
  if (run.settings.validate_only && !run.settings.outputs.files.empty()) {
    return UsageError("--validate-only makes no plan for --out to write");
  }
  ASSIGN_OR_RETURN(const v1::PlanMissionRequest request, RequestOnMap(run));
  RETURN_IF_ERROR(CheckPartExists(run.settings.outputs, request.fleet()));
  if (run.settings.validate_only) return Validate(request, run);
  ASSIGN_OR_RETURN(const v1::Plan plan, run.connection.Search(request, "Planning"));
  return Deliver(plan, run);
}

absl::Status RunCompare(const Invocation& run) {
  const bool writes = !run.settings.outputs.files.empty();
  if (writes && !run.settings.compare.target_s) {
    return UsageError("--out writes the plan of the smallest fleet that meets --target");
  }
  ASSIGN_OR_RETURN(const std::vector<FleetSize> fleets, FleetsOf(run.settings.compare));
  ASSIGN_OR_RETURN(const v1::PlanMissionRequest request, RequestOnMap(run));
  // The largest comes last, and its refusal must not wait for all the others.
  ASSIGN_OR_RETURN(const v1::Review review, Review(WithFleet(request, fleets.back()), run));
  RETURN_IF_ERROR(RefuseFaults(review));

  Comparison comparison(run.settings.compare.target_s, !run.connection.is_private());
  run.console.Say(comparison.Heading());
  for (size_t i = 0; i < fleets.size() && !run.connection.interrupted(); ++i) {
    ASSIGN_OR_RETURN(const v1::Plan plan,
                     run.connection.Search(WithFleet(request, fleets[i]),
                                           absl::StrCat("Fleet ", i + 1, "/", fleets.size())));
    run.console.Say(comparison.Add(fleets[i], plan));
    if (run.connection.is_private() && plan.id() != comparison.chosen_plan_id()) {
      v1::DeletePlanRequest unwanted;  // Or the server's memory would grow with each fleet.
      unwanted.set_plan_id(plan.id());
      RETURN_IF_ERROR(run.connection.client().DeletePlan(unwanted));
    }
  }
  run.console.Say(comparison.Verdict(fleets.size()));
  run.console.SayJson(comparison.Json(fleets.size()));
  run.console.Warn(comparison.skipped_warning());
  if (writes && comparison.chosen_plan_id().empty()) {
    return absl::FailedPreconditionError("no fleet met the target, so there is no plan to write");
  }
  return run.connection.ExportPlan(comparison.chosen_plan_id());
}

absl::Status RunPartition(const Invocation& run) {
  ASSIGN_OR_RETURN(const v1::PlanMissionRequest mission, RequestOnMap(run));
  return PlanAndDeliver(&Client::PartitionGraph, WithRequestOf<v1::PartitionGraphRequest>(mission),
                        run);
}

absl::Status RunTours(const Invocation& run) { return RunLaterStage(&Client::PlanTours, run); }

absl::Status RunAssign(const Invocation& run) { return RunLaterStage(&Client::AssignTeams, run); }

absl::Status RunReplan(const Invocation& run) {
  ASSIGN_OR_RETURN(auto request, RequestOnStored<v1::ReplanMissionRequest>(run));
  *request.mutable_situation() = run.settings.situation;
  *request.mutable_options() = run.settings.request.request.options();
  return PlanAndDeliver(&Client::ReplanMission, request, run);
}

absl::Status RunGetPlan(const Invocation& run) {
  ASSIGN_OR_RETURN(const auto request, RequestOnStored<v1::GetPlanRequest>(run));
  ASSIGN_OR_RETURN(const v1::Plan plan, run.connection.client().GetPlan(request));
  return Deliver(plan, run);
}

absl::Status RunExportPlan(const Invocation& run) {
  RETURN_IF_ERROR(RequireOutputs(run.settings));
  ASSIGN_OR_RETURN(const auto request, RequestOnStored<v1::ExportPlanRequest>(run));
  RETURN_IF_ERROR(run.connection.ExportPlan(request.plan_id()));
  std::vector<std::string> paths;
  for (const Output& output : run.settings.outputs.files) paths.push_back(JsonString(output.path));
  run.console.SayJson(JsonObject({{"files", JsonArray(paths)}}));
  return absl::OkStatus();
}

absl::Status RunDeletePlan(const Invocation& run) { return RunDelete(&Client::DeletePlan, run); }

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

absl::Status RunLoadGraph(const Invocation& run) {
  ASSIGN_OR_RETURN(const v1::UploadGraphResponse loaded, run.connection.OpenWithMap());
  run.console.SayJson(ToJson(loaded));
  return absl::OkStatus();
}

absl::Status RunGetGraph(const Invocation& run) {
  ASSIGN_OR_RETURN(const auto request, RequestOnStored<v1::GetGraphRequest>(run));
  ASSIGN_OR_RETURN(const v1::Graph graph, run.connection.client().GetGraph(request));
  run.console.Say(GraphLine(graph));
  run.console.SayJson(ToJson(graph));
  return absl::OkStatus();
}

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

absl::Status RunDeleteGraph(const Invocation& run) { return RunDelete(&Client::DeleteGraph, run); }

}  // namespace linecover::cli
