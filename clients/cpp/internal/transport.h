#pragma once

// Channels to the replicas, and the loop that tries a call until one of them answers.

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <atomic>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "clients/cpp/options.h"

namespace linecover::client_internal {

// What ends a call, over all its tries.
struct Limits {
  absl::Time deadline;
  std::stop_token cancel;
};

// One try of a call, on one address.
struct Attempt {
  const std::shared_ptr<grpc::Channel>& channel;
  grpc::ClientContext& context;  // Has the token and the deadline, and follows `Limits::cancel`.
  bool repeats;                  // Whether an earlier try may have taken effect.
};

// Safe to share between threads.
class Transport {
 public:
  static absl::StatusOr<std::shared_ptr<Transport>> Create(ClientOptions options);

  // For a call that starts now.
  Limits LimitsOf(const CallOptions& call) const;

  // Does `work` from its start until it succeeds, or returns the last error. `work` must end its
  // RPC before it returns.
  absl::Status Run(const Limits& limits, absl::FunctionRef<grpc::Status(const Attempt&)> work);

  // Lets time pass, in which lost connections are made again. CANCELLED if `cancel` cuts it short.
  absl::Status Wait(absl::Duration duration, const std::stop_token& cancel) const;

  // The address is right, so from now on an outage is worth waiting for.
  void NoteAnswer() { answered_ = true; }

  // Tells the application that something is done again.
  void NoteRetry(const absl::Status& cause, absl::Duration wait) const;

 private:
  struct Replica {
    std::string address;
    std::shared_ptr<grpc::Channel> channel;
  };

  Transport(ClientOptions options, std::vector<Replica> replicas);

  const ClientOptions options_;
  const std::vector<Replica> replicas_;
  std::atomic<size_t> next_turn_;
  std::atomic<bool> answered_ = false;
};

}  // namespace linecover::client_internal
