#include "server/rpc/served_call.h"

#include <google/protobuf/descriptor.pb.h>
#include <grpc/grpc_security_constants.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/guarded.h"
#include "server/load/estimate.h"
#include "server/observe/log.h"
#include "server/observe/trace_context.h"
#include "server/rpc/wire_status.h"

namespace linecover {
namespace {

constexpr size_t kSmallBytes = 32 << 10;
constexpr const char* kRequestIdKey = "x-request-id";
constexpr const char* kTraceparentKey = "traceparent";
constexpr std::chrono::milliseconds kLongestPause(200);

std::string_view Header(const grpc::CallbackServerContext& grpc, const char* key) {
  const auto found = grpc.client_metadata().find(key);
  if (found == grpc.client_metadata().end()) return {};
  return {found->second.data(), found->second.size()};
}

std::string RequestIdOf(const grpc::CallbackServerContext& grpc) {
  const std::string_view given = Header(grpc, kRequestIdKey);
  const bool usable =
      !given.empty() && given.size() <= 128 && std::ranges::all_of(given, absl::ascii_isgraph);
  return usable ? std::string(given) : RandomHex();
}

std::vector<std::string> PeerValues(const grpc::CallbackServerContext& grpc, const char* property) {
  std::vector<std::string> values;
  const std::shared_ptr<const grpc::AuthContext> auth = grpc.auth_context();
  if (auth == nullptr) return values;
  for (const grpc::string_ref& value : auth->FindPropertyValues(property))
    values.emplace_back(value.data(), value.size());
  return values;
}

absl::StatusOr<Caller> CallerOf(const Tokens& tokens, const grpc::CallbackServerContext& grpc) {
  ASSIGN_OR_RETURN(const Caller token, tokens.Check(Header(grpc, "authorization")));
  ASSIGN_OR_RETURN(
      const Caller certificate,
      CallerOfCertificate(absl::StrJoin(PeerValues(grpc, GRPC_X509_CN_PROPERTY_NAME), ", "),
                          PeerValues(grpc, GRPC_PEER_URI_PROPERTY_NAME)));
  return Join(token, certificate);
}

// Who calls, as far as that is known. Sets `refusal` unless they may.
Caller LetIn(const Tokens& tokens, const grpc::CallbackServerContext& grpc,
             const google::protobuf::MethodDescriptor& method, absl::Status& refusal) {
  const absl::StatusOr<Caller> caller = CallerOf(tokens, grpc);
  refusal = caller.status();
  if (caller.ok() && caller->read_only &&
      method.options().idempotency_level() != google::protobuf::MethodOptions::NO_SIDE_EFFECTS) {
    refusal =
        absl::PermissionDeniedError("the caller is read-only, and may not call " + method.name());
  }
  return caller.value_or(Caller());
}

// A little before the caller's, so that the reply arrives in time.
std::optional<Clock::time_point> DeadlineOf(const grpc::CallbackServerContext& grpc) {
  const Clock::duration left = grpc.deadline() - std::chrono::system_clock::now();
  if (left > std::chrono::years(1)) return std::nullopt;
  return Clock::now() + left - std::min<Clock::duration>(left / 10, std::chrono::milliseconds(250));
}

Level LevelOf(const absl::Status& status) {
  if (absl::IsInternal(status) || absl::IsDataLoss(status)) return Level::kError;
  const bool of_note = absl::IsUnavailable(status) || absl::IsResourceExhausted(status) ||
                       absl::IsUnauthenticated(status) || absl::IsPermissionDenied(status);
  return of_note ? Level::kWarning : Level::kInfo;
}

double Rounded(double seconds) { return std::round(seconds * 1e4) / 1e4; }

}  // namespace

ServedCall::ServedCall(Backend& backend, grpc::CallbackServerContext& grpc,
                       const google::protobuf::MethodDescriptor& method)
    : backend_(backend),
      grpc_(grpc),
      method_(method.name()),
      request_id_(RequestIdOf(grpc)),
      caller_(LetIn(backend.tokens, grpc, method, refusal_)),
      ticket_(backend.admission, caller_.tenant),
      on_stopping_(backend.stopping.get_token(), [this] { WrapUp(); }),
      call_{Store(backend.shared_store, caller_.tenant), backend.leases, &backend.searches} {
  ++backend_.open_calls;
  backend_.telemetry.CallStarted(method_);
  call_.context.cancel = cancel_.get_token();
  call_.context.wrap_up = wrap_up_.get_token();
  call_.context.deadline = DeadlineOf(grpc);
  call_.context.tuning = backend.tuning.get();
  call_.traceparent = ChildTraceparent(Header(grpc, kTraceparentKey));
  call_.most_job_bytes = backend.admission.memory().bytes;
  call_.on_plan = [this](const StoredPlan& stored) {
    graph_id_ = stored.graph_id;
    backend_.telemetry.PlanMade(stored.plan);
  };
  call_.on_job = [this](const v1::PlanStatus& status) {
    graph_id_ = status.graph_id();
    backend_.jobs.Wake();
  };
}

ServedCall::~ServedCall() {
  HeardFromCaller();
  --backend_.open_calls;
}

absl::Status ServedCall::Hold(size_t bytes) {
  // A server that is out of memory must still answer small calls, such as deletions.
  return bytes <= kSmallBytes ? absl::OkStatus() : ticket_.Hold(bytes);
}

void ServedCall::Dispatch(Work work) {
  work_ = std::move(work);
  Queue(Estimate(), &ServedCall::Read);
}

void ServedCall::Queue(const Estimate& estimate, void (ServedCall::*next)()) {
  if (const absl::Status admitted = ticket_.Enter(estimate); !admitted.ok()) return Reply(admitted);
  estimate_ = estimate;
  ThreadPool& pool = backend_.pool(estimate.lane);
  call_.context.executor = &pool;
  call_.lane = estimate.lane;
  pool.Submit(
      [this, next, since = Clock::now()] {
        queued_s_ += SecondsSince(since);
        if (call_.context.stopped()) return Reply(call_.context.Check());
        // Another replica can give it a whole search.
        if (estimate_.lane == Lane::kLong && backend_.stopping.stop_requested()) {
          return Reply(absl::UnavailableError("this server is stopping; try another"));
        }
        ticket_.Start();
        backend_.searches.NoteStart(estimate_.lane);
        (this->*next)();
      },
      cancel_.get_token(), caller_.tenant);
}

void ServedCall::Read() {
  const absl::StatusOr<Estimate> fetching = Guarded([&]() -> absl::StatusOr<Estimate> {
    ASSIGN_OR_RETURN(plan_id_, work_.read());
    return plan_id_.empty() ? Estimate() : EstimateToFetch(plan_id_, call_);
  });
  if (!fetching.ok()) return Reply(fetching.status());
  if (fetching->lane == Lane::kLookup) return Size();
  Queue(*fetching, &ServedCall::Size);
}

void ServedCall::Size() {
  const absl::StatusOr<Estimate> estimate = Guarded([&]() -> absl::StatusOr<Estimate> {
    if (estimate_.lane != Lane::kLookup) {
      ASSIGN_OR_RETURN(plan_, call_.store.FetchPlan(call_.plan_ref.value()));
    }
    return work_.estimate();
  });
  if (!estimate.ok()) return Reply(estimate.status());
  if (estimate->lane == Lane::kLookup) return Run();
  Queue(*estimate, &ServedCall::Run);
}

void ServedCall::Run() {
  // A lookup has no estimate, and must be served even when memory is short.
  Reply(estimate_.lane == Lane::kLookup
            ? Guarded(work_.handle)
            : MemoryMeter(backend_.admission.memory(), estimate_.bytes, call_.context.executor)
                  .Run(call_.context, work_.handle));
}

void ServedCall::StartOver() {
  ticket_.Leave();
  call_.plan_ref.reset();
  pause_ = std::min(pause_ * 3 / 2, kLongestPause);
  backend_.timers.After(pause_, [this] { Queue(Estimate(), &ServedCall::Read); });
}

void ServedCall::Reply(Result result) {
  if (IsOverrun(result.status())) return Queue({Lane::kLong, estimate_.bytes}, &ServedCall::Run);
  plan_.reset();
  if (IsNotYet(result.status())) {
    if (!backend_.stopping.stop_requested()) return StartOver();
    result = absl::UnavailableError("this server is stopping; try another");
  }
  if (estimate_.lane != Lane::kLookup) backend_.has_freed_memory = true;
  ticket_.Declare(result.ok() ? result->size() : 0);
  ticket_.Leave();
  std::exchange(work_.reply, nullptr)(std::move(result));
}

void ServedCall::Cancel() {
  cancel_.request_stop();
  // So that it does not take up a place in a queue behind long plans.
  for (ThreadPool& pool : backend_.pools) pool.FlushStopped();
}

grpc::Status ServedCall::End(const absl::Status& status) {
  AwaitCaller();
  const double seconds = SecondsSince(call_.start);
  backend_.telemetry.CallEnded(method_, status.code(), seconds);
  WireStatus wire;
  Guarded([&] {
    wire = ToWire(status);
    // As trailers: headers would commit the call, and gRPC's own retries need it uncommitted.
    grpc_.AddTrailingMetadata(kRequestIdKey, request_id_);
    grpc_.AddTrailingMetadata(kTraceparentKey, call_.traceparent);
    if (absl::IsResourceExhausted(status)) {
      const auto delay = RetryDelayOf(status).value_or(std::chrono::milliseconds(-1));
      grpc_.AddTrailingMetadata("grpc-retry-pushback-ms", absl::StrCat(delay.count()));
    }
    Log(LevelOf(status), "call",
        {{"request_id", request_id_},
         {"traceparent", call_.traceparent},
         {"method", method_},
         {"code", absl::StatusCodeToString(status.code())},
         {"duration_s", Rounded(seconds)},
         {"queued_s", Rounded(queued_s_)},
         {"lane", NameOf(estimate_.lane)},
         {"estimate_mib", static_cast<double>(estimate_.bytes >> 20)},
         {"peer", grpc_.peer()},
         {"caller", caller_.name},
         {"tenant", caller_.tenant},
         {"graph_id", graph_id_},
         {"plan_id", graph_id_.empty() ? "" : call_.plan_id},
         {"error", wire.message}});
    return absl::OkStatus();
  }).IgnoreError();
  return {static_cast<grpc::StatusCode>(status.code()), wire.message, wire.details};
}

}  // namespace linecover
