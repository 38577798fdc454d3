#include "clients/cpp/client.h"

#include <algorithm>
#include <optional>
#include <random>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "clients/cpp/internal/transport.h"
#include "core/base/status_macros.h"
#include "linecover/v1/planner_service.grpc.pb.h"

namespace linecover {
namespace {

using client_internal::Attempt;
using client_internal::Limits;
using client_internal::Transport;
using Stub = v1::PlannerService::Stub;

template <typename Request, typename Response>
using UnaryMethod = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);

template <typename Request, typename Response>
using StreamMethod = std::unique_ptr<grpc::ClientReader<Response>> (Stub::*)(grpc::ClientContext*,
                                                                             const Request&);

template <typename Request, typename Response>
absl::StatusOr<Response> Unary(Transport& transport, UnaryMethod<Request, Response> method,
                               const Request& request, const CallOptions& call) {
  Response response;
  RETURN_IF_ERROR(transport.Run(transport.LimitsOf(call), [&](const Attempt& attempt) {
    return (Stub(attempt.channel).*method)(&attempt.context, request, &response);
  }));
  return response;
}

template <typename Response>
absl::StatusOr<v1::Plan> PlanOf(absl::StatusOr<Response> response) {
  if (!response.ok()) return response.status();
  return std::move(*response->mutable_plan());
}

template <typename Response>
absl::StatusOr<v1::PlanStatus> StatusIn(absl::StatusOr<Response> response) {
  if (!response.ok()) return response.status();
  return std::move(*response->mutable_status());
}

template <typename Request>
Request Identified(Request request) {
  if (!request.request_id().empty()) return request;
  std::random_device random;
  for (int i = 0; i < 4; ++i)
    absl::StrAppend(request.mutable_request_id(), absl::Hex(random(), absl::kZeroPad8));
  return request;
}

// `items` picks the list out of a page.
template <typename Request, typename Response, typename Item>
absl::Status List(Transport& transport, UnaryMethod<Request, Response> method, Request request,
                  const google::protobuf::RepeatedPtrField<Item>& (Response::*items)() const,
                  const Client::Visitor<Item>& visit, const CallOptions& call) {
  do {
    ASSIGN_OR_RETURN(const Response page, Unary(transport, method, request, call));
    for (const Item& item : (page.*items)()) RETURN_IF_ERROR(visit(item));
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return absl::OkStatus();
}

// All chunks as one.
template <typename Request, typename Response>
absl::StatusOr<Response> Gather(Transport& transport, StreamMethod<Request, Response> method,
                                const Request& request, const CallOptions& call) {
  Response whole;
  RETURN_IF_ERROR(transport.Run(transport.LimitsOf(call), [&](const Attempt& attempt) {
    Stub stub(attempt.channel);
    const auto reader = (stub.*method)(&attempt.context, request);
    bool first = true;
    whole.Clear();
    for (Response chunk; reader->Read(&chunk); transport.NoteAnswer()) {
      if (std::exchange(first, false)) {
        whole = chunk;
      } else {
        *whole.mutable_content() += chunk.content();
      }
    }
    return reader->Finish();
  }));
  if constexpr (requires { whole.warnings(); }) {
    if (call.on_warning) std::ranges::for_each(whole.warnings(), call.on_warning);
  }
  return whole;
}

template <typename Request, typename Response>
absl::StatusOr<std::string> Download(Transport& transport, StreamMethod<Request, Response> method,
                                     const Request& request, const CallOptions& call) {
  ASSIGN_OR_RETURN(Response whole, Gather(transport, method, request, call));
  return std::move(*whole.mutable_content());
}

template <typename Request, typename Response>
absl::Status Delete(Transport& transport, UnaryMethod<Request, Response> method,
                    const Request& request, const CallOptions& call) {
  return transport.Run(transport.LimitsOf(call), [&](const Attempt& attempt) {
    Response response;
    const grpc::Status status =
        (Stub(attempt.channel).*method)(&attempt.context, request, &response);
    const bool done_before = attempt.repeats && status.error_code() == grpc::StatusCode::NOT_FOUND;
    return done_before ? grpc::Status::OK : status;
  });
}

// Stops at the first write that fails; Finish then tells why.
void WriteChunks(const std::vector<v1::File>& files, const v1::ImportOptions& options,
                 grpc::ClientWriter<v1::UploadGraphRequest>& writer) {
  constexpr size_t kChunkBytes = 1 << 20;
  v1::UploadGraphRequest chunk;
  *chunk.mutable_options() = options;
  for (const v1::File& file : files) {
    chunk.set_file_name(file.name());
    for (size_t at = 0; at == 0 || at < file.content().size(); at += kChunkBytes) {
      chunk.mutable_content()->assign(file.content(), at, kChunkBytes);
      if (!writer.Write(chunk)) return;
      chunk.Clear();
    }
  }
  writer.WritesDone();
}

// How a search ended: with its plan, or early, with the id that its best plan will have.
struct Outcome {
  std::optional<v1::Plan> plan;
  std::string kept_id;
};

absl::StatusOr<Outcome> Search(Transport& transport, const v1::StreamMissionRequest& request,
                               const SearchOptions& search, const Limits& limits) {
  Outcome outcome;
  RETURN_IF_ERROR(transport.Run(limits, [&](const Attempt& attempt) -> grpc::Status {
    Stub stub(attempt.channel);
    const auto reader = stub.StreamMission(&attempt.context, request);
    // Until the first progress there is no plan to keep, so `finish` must wait.
    std::optional<std::stop_callback<std::function<void()>>> on_finish;
    std::string plan_id;
    for (v1::StreamMissionResponse reply; reader->Read(&reply); transport.NoteAnswer()) {
      if (reply.has_plan()) outcome.plan = std::move(*reply.mutable_plan());
      if (!reply.has_progress()) continue;
      plan_id = reply.progress().plan_id();
      if (search.on_progress) search.on_progress(reply.progress());
      if (!on_finish) on_finish.emplace(search.finish, [&] { attempt.context.TryCancel(); });
    }
    grpc::Status status = reader->Finish();
    if (outcome.plan) return grpc::Status::OK;
    if (status.ok())
      return {grpc::StatusCode::INTERNAL, "the server's stream ended without a plan"};
    const bool finished = on_finish && search.finish.stop_requested() &&
                          status.error_code() == grpc::StatusCode::CANCELLED;
    if (!finished) return status;
    outcome.kept_id = plan_id;
    return grpc::Status::OK;
  }));
  return outcome;
}

CallOptions Remaining(const Limits& limits) {
  return {limits.deadline - absl::Now(), limits.cancel};
}

// NOT_FOUND if the plan does not appear within `patience`.
absl::StatusOr<v1::Plan> AwaitPlan(Transport& transport, const v1::GetPlanRequest& request,
                                   absl::Duration patience, const Limits& limits) {
  const absl::Time give_up = absl::Now() + patience;
  for (absl::Duration wait = absl::Milliseconds(50);;
       wait = std::min(wait * 1.5, absl::Seconds(1))) {
    absl::StatusOr<v1::Plan> plan =
        PlanOf(Unary(transport, &Stub::GetPlan, request, Remaining(limits)));
    if (!absl::IsNotFound(plan.status()) || absl::Now() >= give_up) return plan;
    RETURN_IF_ERROR(transport.Wait(wait, limits.cancel));
  }
}

}  // namespace

Client::Client(std::shared_ptr<Transport> transport) : transport_(std::move(transport)) {}

absl::StatusOr<Client> Client::Create(ClientOptions options) {
  ASSIGN_OR_RETURN(std::shared_ptr<Transport> transport, Transport::Create(std::move(options)));
  return Client(std::move(transport));
}

absl::StatusOr<v1::LoadGraphResponse> Client::LoadGraph(const v1::LoadGraphRequest& request,
                                                        const CallOptions& call) const {
  return Unary(*transport_, &Stub::LoadGraph, request, call);
}

absl::StatusOr<v1::UploadGraphResponse> Client::UploadGraph(const std::vector<v1::File>& files,
                                                            const v1::ImportOptions& options,
                                                            const CallOptions& call) const {
  v1::UploadGraphResponse response;
  RETURN_IF_ERROR(transport_->Run(transport_->LimitsOf(call), [&](const Attempt& attempt) {
    Stub stub(attempt.channel);
    const auto writer = stub.UploadGraph(&attempt.context, &response);
    WriteChunks(files, options, *writer);
    return writer->Finish();
  }));
  return response;
}

absl::StatusOr<v1::PatchGraphResponse> Client::PatchGraph(const v1::PatchGraphRequest& request,
                                                          const CallOptions& call) const {
  return Unary(*transport_, &Stub::PatchGraph, request, call);
}

absl::StatusOr<v1::Graph> Client::GetGraph(const v1::GetGraphRequest& request,
                                           const CallOptions& call) const {
  ASSIGN_OR_RETURN(const auto response, Unary(*transport_, &Stub::GetGraph, request, call));
  return response.graph();
}

absl::StatusOr<v1::Plan> Client::PartitionGraph(const v1::PartitionGraphRequest& request,
                                                const CallOptions& call) const {
  return PlanOf(Unary(*transport_, &Stub::PartitionGraph, Identified(request), call));
}

absl::StatusOr<v1::Plan> Client::PlanTours(const v1::PlanToursRequest& request,
                                           const CallOptions& call) const {
  return PlanOf(Unary(*transport_, &Stub::PlanTours, Identified(request), call));
}

absl::StatusOr<v1::Plan> Client::AssignTeams(const v1::AssignTeamsRequest& request,
                                             const CallOptions& call) const {
  return PlanOf(Unary(*transport_, &Stub::AssignTeams, Identified(request), call));
}

absl::StatusOr<v1::Plan> Client::ScoreRoutes(const v1::ScoreRoutesRequest& request,
                                             const CallOptions& call) const {
  return PlanOf(Unary(*transport_, &Stub::ScoreRoutes, Identified(request), call));
}

absl::StatusOr<v1::Plan> Client::PlanMission(const v1::PlanMissionRequest& request,
                                             const CallOptions& call) const {
  if (request.validate_only()) {
    return absl::InvalidArgumentError("validate_only gives no plan; call ReviewMission");
  }
  return PlanOf(Unary(*transport_, &Stub::PlanMission, Identified(request), call));
}

absl::StatusOr<v1::Review> Client::ReviewMission(v1::PlanMissionRequest request,
                                                 const CallOptions& call) const {
  request.set_validate_only(true);
  ASSIGN_OR_RETURN(auto response, Unary(*transport_, &Stub::PlanMission, request, call));
  return std::move(*response.mutable_review());
}

absl::StatusOr<v1::Plan> Client::StreamMission(v1::StreamMissionRequest request,
                                               const SearchOptions& search,
                                               const CallOptions& call) const {
  const Limits limits = transport_->LimitsOf(call);
  if (search.finish.stop_possible()) request.set_keep_best_on_cancel(true);
  ASSIGN_OR_RETURN(Outcome outcome, Search(*transport_, Identified(request), search, limits));
  if (outcome.plan) return *std::move(outcome.plan);

  v1::GetPlanRequest wanted;
  wanted.set_plan_id(outcome.kept_id);
  wanted.set_view(request.view());
  absl::StatusOr<v1::Plan> kept = AwaitPlan(*transport_, wanted, search.finish_timeout, limits);
  if (!absl::IsNotFound(kept.status())) return kept;

  transport_->NoteRetry(absl::UnavailableError("the best plan was lost with its replica, so the "
                                               "next is made without a search"),
                        absl::ZeroDuration());
  request.clear_request_id();
  request.mutable_options()->clear_work_budget();
  request.mutable_options()->set_time_limit_s(0);
  return StreamMission(std::move(request), {search.on_progress}, Remaining(limits));
}

absl::StatusOr<v1::Plan> Client::ReplanMission(const v1::ReplanMissionRequest& request,
                                               const CallOptions& call) const {
  return PlanOf(Unary(*transport_, &Stub::ReplanMission, Identified(request), call));
}

absl::StatusOr<v1::Plan> Client::GetPlan(const v1::GetPlanRequest& request,
                                         const CallOptions& call) const {
  return PlanOf(Unary(*transport_, &Stub::GetPlan, request, call));
}

absl::StatusOr<v1::PlanStatus> Client::StartMission(const v1::StartMissionRequest& request,
                                                    const CallOptions& call) const {
  return StatusIn(Unary(*transport_, &Stub::StartMission, Identified(request), call));
}

absl::StatusOr<v1::PlanStatus> Client::StartReplan(const v1::StartReplanRequest& request,
                                                   const CallOptions& call) const {
  return StatusIn(Unary(*transport_, &Stub::StartReplan, Identified(request), call));
}

absl::StatusOr<v1::PlanStatus> Client::GetPlanStatus(const v1::GetPlanStatusRequest& request,
                                                     const CallOptions& call) const {
  return StatusIn(Unary(*transport_, &Stub::GetPlanStatus, request, call));
}

absl::StatusOr<v1::PlanStatus> Client::WaitPlan(const v1::WaitPlanRequest& request,
                                                const CallOptions& call) const {
  return StatusIn(Unary(*transport_, &Stub::WaitPlan, request, call));
}

absl::StatusOr<v1::PlanStatus> Client::WatchPlan(
    const v1::WatchPlanRequest& request,
    const std::function<void(const v1::PlanStatus&)>& on_status, const CallOptions& call) const {
  const Limits limits = transport_->LimitsOf(call);
  v1::WatchPlanResponse reply;
  while (!reply.status().done()) {
    RETURN_IF_ERROR(transport_->Run(limits, [&](const Attempt& attempt) {
      Stub stub(attempt.channel);
      const auto reader = stub.WatchPlan(&attempt.context, request);
      bool heard = false;
      for (; reader->Read(&reply); heard = true) {
        if (on_status) on_status(reply.status());
      }
      // A stream that has worked does not use up a retry. If its error lasts, the next has it too.
      const grpc::Status status = reader->Finish();
      return heard ? grpc::Status::OK : status;
    }));
  }
  return reply.status();
}

absl::StatusOr<v1::PlanStatus> Client::CancelPlan(const v1::CancelPlanRequest& request,
                                                  const CallOptions& call) const {
  return StatusIn(Unary(*transport_, &Stub::CancelPlan, request, call));
}

absl::StatusOr<v1::PlanStatus> Client::ExtendPlan(const v1::ExtendPlanRequest& request,
                                                  const CallOptions& call) const {
  return StatusIn(Unary(*transport_, &Stub::ExtendPlan, request, call));
}

absl::Status Client::ListPlans(v1::ListPlansRequest request, const Visitor<v1::PlanStatus>& visit,
                               const CallOptions& call) const {
  return List(*transport_, &Stub::ListPlans, std::move(request), &v1::ListPlansResponse::plans,
              visit, call);
}

absl::Status Client::ListGraphs(v1::ListGraphsRequest request, const Visitor<v1::Graph>& visit,
                                const CallOptions& call) const {
  return List(*transport_, &Stub::ListGraphs, std::move(request), &v1::ListGraphsResponse::graphs,
              visit, call);
}

absl::Status Client::ListSteps(v1::ListStepsRequest request, const Visitor<v1::Step>& visit,
                               const CallOptions& call) const {
  return List(*transport_, &Stub::ListSteps, std::move(request), &v1::ListStepsResponse::steps,
              visit, call);
}

absl::Status Client::ListCues(v1::ListCuesRequest request, const Visitor<v1::Cue>& visit,
                              const CallOptions& call) const {
  return List(*transport_, &Stub::ListCues, std::move(request), &v1::ListCuesResponse::cues, visit,
              call);
}

absl::Status Client::ListSkippedEdges(v1::ListSkippedEdgesRequest request,
                                      const Visitor<v1::SkippedEdge>& visit,
                                      const CallOptions& call) const {
  return List(*transport_, &Stub::ListSkippedEdges, std::move(request),
              &v1::ListSkippedEdgesResponse::skipped_edges, visit, call);
}

absl::StatusOr<std::string> Client::ExportGraph(const v1::ExportGraphRequest& request,
                                                const CallOptions& call) const {
  return Download(*transport_, &Stub::ExportGraph, request, call);
}

absl::StatusOr<std::string> Client::ExportPlan(const v1::ExportPlanRequest& request,
                                               const CallOptions& call) const {
  return Download(*transport_, &Stub::ExportPlan, request, call);
}

absl::StatusOr<v1::AuditPlanResponse> Client::AuditPlan(const v1::AuditPlanRequest& request,
                                                        const CallOptions& call) const {
  return Gather(*transport_, &Stub::AuditPlan, request, call);
}

absl::Status Client::DeleteGraph(const v1::DeleteGraphRequest& request,
                                 const CallOptions& call) const {
  return Delete(*transport_, &Stub::DeleteGraph, request, call);
}

absl::Status Client::DeletePlan(const v1::DeletePlanRequest& request,
                                const CallOptions& call) const {
  return Delete(*transport_, &Stub::DeletePlan, request, call);
}

}  // namespace linecover
