#pragma once

#include <grpcpp/server_context.h>

#include <functional>
#include <memory>
#include <stop_token>
#include <string>

#include "server/backend.h"
#include "server/handlers/handlers.h"

namespace linecover {

// One call's way through the server, whatever its shape: its token, its turn in a lane, its
// deadline and cancellation, and at last its log line and metrics.
class ServedCall {
 public:
  using Result = absl::StatusOr<std::string>;

  // The parts of a call that differ from RPC to RPC, in their order. After an error or a refusal,
  // only `reply` is called. After NotYet, they start over.
  struct Work {
    std::function<Result()> read;  // Gives the id of the stored plan that it needs, if any.
    std::function<absl::StatusOr<Estimate>()> estimate;
    std::function<Result()> handle;
    std::function<void(Result)> reply;  // From here on, the ServedCall may be gone.
  };

  ServedCall(Backend& backend, grpc::CallbackServerContext& grpc,
             const google::protobuf::MethodDescriptor& method);
  ~ServedCall();

  // OK if the caller is known, and may make this call.
  absl::Status Authenticate() const { return refusal_; }
  // Sizes the work among the lookups, then runs it in its lane if it is admitted. Never blocks.
  void Dispatch(Work work);
  // Asks to keep this much memory in all until the work is done.
  absl::Status Hold(size_t bytes);
  // Records the outcome, and returns it as gRPC carries it.
  grpc::Status End(const absl::Status& status);

  // Stops the work, which then has no result.
  void Cancel();
  // Ends a search, which then has its best plan as its result.
  void WrapUp() { wrap_up_.request_stop(); }

  // Between these two, it is cancelled after the stall timeout.
  void AwaitCaller() { backend_.stalls.Watch(grpc_.c_call()); }
  void HeardFromCaller() { backend_.stalls.Forget(grpc_.c_call()); }

  void MessageReceived() { backend_.telemetry.MessageReceived(method_); }
  void MessageSent() { backend_.telemetry.MessageSent(method_); }

  Call& call() { return call_; }
  const Backend& backend() const { return backend_; }
  bool cancelled() const { return grpc_.IsCancelled(); }

 private:
  // Takes a place for `estimate`, and when its turn comes, goes on with `next`.
  void Queue(const Estimate& estimate, void (ServedCall::*next)());
  void Read();
  void Size();
  void Run();
  void Reply(Result result);
  void StartOver();

  Backend& backend_;
  grpc::CallbackServerContext& grpc_;
  const std::string method_;
  const std::string request_id_;
  absl::Status refusal_;
  const Caller caller_;
  Admission::Ticket ticket_;
  std::stop_source cancel_;
  std::stop_source wrap_up_;
  std::stop_callback<std::function<void()>> on_stopping_;
  Call call_;
  Work work_;
  Estimate estimate_;
  std::shared_ptr<const StoredPlan> plan_;  // Read once, even if the cache cannot keep it.
  std::string plan_id_;
  std::chrono::milliseconds pause_{10};  // Before it starts over.
  double queued_s_ = 0;
  std::string graph_id_;  // Of the plan that it made or queued.
};

}  // namespace linecover
