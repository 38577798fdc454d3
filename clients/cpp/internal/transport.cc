#include "clients/cpp/internal/transport.h"

#include <grpcpp/create_channel.h>

#include <algorithm>
#include <limits>
#include <optional>
#include <random>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "clients/cpp/internal/credentials.h"
#include "clients/cpp/internal/payloads.h"
#include "core/base/status_macros.h"

namespace linecover::client_internal {
namespace {

// How gRPC words a call for which it had no connection.
constexpr const char* kNotSent[] = {"failed to connect", "connections to all backends failing",
                                    "DNS resolution failed", "empty address list"};

struct Failure {
  absl::Status error;
  bool answered = false;  // By a server, rather than by gRPC.
  bool retriable = false;
  bool may_have_run = true;
  std::optional<absl::Duration> pushback;
};

absl::Status Cancelled() { return absl::CancelledError("the call was cancelled"); }

absl::Status NoAnswer(const std::string& address, const std::string& cause) {
  return absl::UnavailableError(
      absl::StrCat("no answer from the server at ", address, ": ", cause));
}

std::string Trailer(const grpc::ClientContext& context, const char* key) {
  const auto& trailers = context.GetServerTrailingMetadata();
  const auto found = trailers.find(key);
  return found == trailers.end() ? "" : std::string(found->second.data(), found->second.size());
}

// gRPC has several codes for a connection that ends under a call.
bool IsBroken(const grpc::Status& status, bool answered) {
  switch (status.error_code()) {
    case grpc::StatusCode::CANCELLED:
      return true;
    case grpc::StatusCode::UNAVAILABLE:
    case grpc::StatusCode::UNKNOWN:
      return !answered;
    case grpc::StatusCode::INTERNAL:
      return !answered && absl::StrContains(status.error_message(), "RST_STREAM");
    default:
      return false;
  }
}

Failure Judge(const grpc::Status& status, const grpc::ClientContext& context,
              const std::string& address) {
  const std::string request_id = Trailer(context, "x-request-id");
  const std::string pushback = Trailer(context, "grpc-retry-pushback-ms");
  Failure failure;
  failure.answered = !request_id.empty() || !pushback.empty();
  if (IsBroken(status, failure.answered)) {
    failure.error = NoAnswer(address, status.error_message());
    failure.may_have_run = std::ranges::none_of(kNotSent, [&](const char* words) {
      return absl::StrContains(status.error_message(), words);
    });
  } else {
    failure.error = {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
  }
  if (!request_id.empty()) failure.error.SetPayload(kRequestId, absl::Cord(request_id));
  if (!status.error_details().empty()) {
    failure.error.SetPayload(kRpcStatus, absl::Cord(status.error_details()));
  }

  failure.retriable = absl::IsUnavailable(failure.error);
  if (pushback.empty()) return failure;
  const bool busy = absl::IsResourceExhausted(failure.error);
  int64_t pushback_ms = -1;
  failure.retriable =
      (failure.retriable || busy) && absl::SimpleAtoi(pushback, &pushback_ms) && pushback_ms >= 0;
  failure.pushback = absl::Milliseconds(pushback_ms);
  failure.may_have_run = !busy;
  return failure;
}

// Callers that were refused together must not return together.
absl::Duration WithJitter(absl::Duration wait) {
  std::random_device random;
  return wait * std::uniform_real_distribution<double>(1, 1.25)(random);
}

absl::Status Check(const ClientOptions& options) {
  if (!std::ranges::all_of(options.token, absl::ascii_isgraph)) {
    return absl::InvalidArgumentError("a token must be printable ASCII without spaces");
  }
  const ClientOptions::Retry& retry = options.retry;
  for (const auto& [name, duration] : {std::pair{"timeout", options.timeout},
                                       {"connect_timeout", options.connect_timeout},
                                       {"keepalive", options.keepalive},
                                       {"initial_backoff", retry.initial_backoff}}) {
    if (duration <= absl::ZeroDuration()) {
      return absl::InvalidArgumentError(absl::StrCat(name, " must be above 0"));
    }
  }
  if (retry.max_backoff < retry.initial_backoff) {
    return absl::InvalidArgumentError("initial_backoff must be at most max_backoff");
  }
  if (retry.max_attempts < 1) return absl::InvalidArgumentError("max_attempts must be at least 1");
  return absl::OkStatus();
}

int Milliseconds(absl::Duration duration) {
  return std::clamp<int64_t>(absl::ToInt64Milliseconds(duration), 100,
                             std::numeric_limits<int>::max());
}

grpc::ChannelArguments Arguments(const ClientOptions& options) {
  grpc::ChannelArguments arguments;
  arguments.SetLoadBalancingPolicyName("round_robin");
  arguments.SetMaxReceiveMessageSize(options.max_reply_bytes);
  // Replicas come back, and are replaced, within seconds.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  arguments.SetInt(GRPC_ARG_DNS_MIN_TIME_BETWEEN_RESOLUTIONS_MS, 1000);
  // Despite its name, this is how long one try to connect may take.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, Milliseconds(options.connect_timeout));
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, Milliseconds(options.keepalive));
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  if (options.tls && !options.tls->server_name.empty()) {
    arguments.SetSslTargetNameOverride(options.tls->server_name);
  }
  return arguments;
}

std::vector<std::string> Split(const std::string& address) {
  // These two schemes have lists of their own.
  if (address.starts_with("ipv4:") || address.starts_with("ipv6:")) return {address};
  std::vector<std::string> addresses = absl::StrSplit(address, ',');
  for (std::string& one : addresses) absl::StripAsciiWhitespace(&one);
  return addresses;
}

}  // namespace

absl::StatusOr<std::shared_ptr<Transport>> Transport::Create(ClientOptions options) {
  RETURN_IF_ERROR(Check(options));
  ASSIGN_OR_RETURN(const auto credentials, Credentials(options.tls));
  std::vector<Replica> replicas;
  for (const std::string& address : Split(options.address)) {
    if (address.empty()) {
      return absl::InvalidArgumentError(
          absl::StrCat("\"", options.address, "\" has an empty address"));
    }
    replicas.push_back(
        {address, grpc::CreateCustomChannel(address, credentials, Arguments(options))});
  }
  return std::shared_ptr<Transport>(new Transport(std::move(options), std::move(replicas)));
}

// The turns start anywhere, or processes that make one call each would all choose the same replica.
Transport::Transport(ClientOptions options, std::vector<Replica> replicas)
    : options_(std::move(options)),
      replicas_(std::move(replicas)),
      next_turn_(std::random_device()()) {}

Limits Transport::LimitsOf(const CallOptions& call) const {
  return {absl::Now() + call.timeout.value_or(options_.timeout), call.cancel};
}

absl::Status Transport::Run(const Limits& limits,
                            absl::FunctionRef<grpc::Status(const Attempt&)> work) {
  // gRPC rounds a deadline up, so a quick call could still run.
  if (absl::Now() >= limits.deadline) return absl::DeadlineExceededError("the call's time is up");
  const absl::Time connect_deadline = absl::Now() + options_.connect_timeout;
  absl::Duration backoff = options_.retry.initial_backoff;
  int attempts_left = options_.retry.max_attempts;
  size_t addresses_left = replicas_.size();
  bool repeats = false;
  for (size_t turn = next_turn_++; !limits.cancel.stop_requested(); ++turn) {
    const Replica& replica = replicas_[turn % replicas_.size()];
    grpc::ClientContext context;
    context.set_deadline(absl::ToChronoTime(limits.deadline));
    if (!options_.token.empty()) context.AddMetadata("authorization", "Bearer " + options_.token);
    const std::stop_callback on_cancel(limits.cancel, [&] { context.TryCancel(); });
    const grpc::Status status = work({replica.channel, context, repeats});
    if (status.ok()) {
      NoteAnswer();
      return absl::OkStatus();
    }
    if (limits.cancel.stop_requested()) break;

    Failure failure = Judge(status, context, replica.address);
    if (failure.answered) NoteAnswer();
    if (!failure.retriable) return failure.error;
    failure.error.SetPayload(kTransient, absl::Cord());
    repeats = repeats || failure.may_have_run;
    if (--addresses_left > 0 && !failure.pushback) continue;
    addresses_left = replicas_.size();
    const absl::Duration wait = WithJitter(std::max(backoff, failure.pushback.value_or(backoff)));
    backoff = std::min(2 * backoff, options_.retry.max_backoff);
    const absl::Time limit =
        answered_ ? limits.deadline : std::min(limits.deadline, connect_deadline);
    if (--attempts_left == 0 || absl::Now() + wait >= limit) return failure.error;
    NoteRetry(failure.error, wait);
    RETURN_IF_ERROR(Wait(wait, limits.cancel));
  }
  return Cancelled();
}

void Transport::NoteRetry(const absl::Status& cause, absl::Duration wait) const {
  if (options_.on_retry) options_.on_retry(cause, wait);
}

absl::Status Transport::Wait(absl::Duration duration, const std::stop_token& cancel) const {
  // gRPC does its I/O on the threads that wait in it. Were this one to sleep, a replica that has
  // come back would go unseen for seconds.
  const absl::Time end = absl::Now() + duration;
  for (size_t turn = 0; absl::Now() < end; ++turn) {
    if (cancel.stop_requested()) return Cancelled();
    grpc::Channel& channel = *replicas_[turn % replicas_.size()].channel;
    channel.WaitForStateChange(
        channel.GetState(/*try_to_connect=*/true),
        absl::ToChronoTime(std::min(end, absl::Now() + absl::Milliseconds(20))));
  }
  return absl::OkStatus();
}

}  // namespace linecover::client_internal
