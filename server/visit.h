#pragma once

#include <grpcpp/server_context.h>

#include <functional>
#include <stop_token>
#include <string>

#include "server/backend.h"
#include "server/handlers.h"

namespace linecover {

// One call's way through the server, whatever its shape: its token, its turn in a lane, its
// deadline and cancellation, and at last its log line and metrics.
class Visit {
 public:
  // The parts of a call that differ from RPC to RPC. Exactly one of `run` and `refuse` is called,
  // after which the Visit may be gone.
  struct Work {
    std::function<size_t()> held_bytes;
    std::function<absl::StatusOr<Demand>()> demand;
    std::function<void()> run;
    std::function<void(const absl::Status&)> refuse;
  };

  Visit(Backend& backend, grpc::CallbackServerContext& grpc, const char* method);
  ~Visit();

  absl::Status Authenticate() const;
  // Sizes the work among the lookups, then runs it in its lane if it is admitted. Never blocks.
  void Dispatch(Work work);
  // Gives up the call's place in its lane, and accounts for a reply that it has yet to send.
  void EndWork(size_t reply_bytes);
  // Records the outcome, and returns it as gRPC carries it.
  grpc::Status End(const absl::Status& status);

  // Stops the work, which then has no result.
  void Cancel();
  // Ends a search, which then has its best plan as its result.
  void WrapUp() { wrap_up_.request_stop(); }

  void MessageReceived() { backend_.telemetry.MessageReceived(method_); }
  void MessageSent() { backend_.telemetry.MessageSent(method_); }

  Call& call() { return call_; }
  Admission::Ticket& ticket() { return ticket_; }
  const Backend& backend() const { return backend_; }
  bool cancelled() const { return grpc_.IsCancelled(); }

 private:
  // Takes a place for `demand`, and when its turn comes, goes on with `next`.
  void Queue(const Demand& demand, void (Visit::*next)());
  void Size();
  void Run();
  void Refuse(const absl::Status& status);

  Backend& backend_;
  grpc::CallbackServerContext& grpc_;
  const std::string method_;
  const std::string request_id_;
  const Clock::time_point start_ = Clock::now();
  Admission::Ticket ticket_;
  std::stop_source cancel_;
  std::stop_source wrap_up_;
  std::stop_callback<std::function<void()>> on_stopping_;
  Call call_;
  Work work_;
  Demand demand_;
  double queued_s_ = 0;
  std::string graph_id_;  // Of the plan that it made.
};

}  // namespace linecover
