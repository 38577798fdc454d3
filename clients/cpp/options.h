#pragma once

// A client's settings. Later versions only add fields, each with a default, at the end.

#include <functional>
#include <optional>
#include <stop_token>
#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"

namespace linecover {

struct ClientOptions {
  // The files are PEM.
  struct Tls {
    std::string ca_file = {};    // The authorities to trust. Default: the system's.
    std::string cert_file = {};  // With `key_file`, the client's own certificate, for mutual TLS.
    std::string key_file = {};
    std::string server_name = {};  // What the server's certificate must name. Default: the host.
  };

  // Each wait doubles, and is never shorter than a busy server asks.
  struct Retry {
    int max_attempts = 10;  // With the first. One attempt may try each address of a list.
    absl::Duration initial_backoff = absl::Milliseconds(100);
    absl::Duration max_backoff = absl::Seconds(5);
  };

  // HOST:PORT, unix:PATH or any other gRPC target, or several with commas between. Calls take turns
  // over them, and over every address of a DNS name.
  std::string address = "127.0.0.1:50051";
  std::optional<Tls> tls = {};  // Default: plain text.
  std::string token = {};       // Sent with every call, as a bearer token.

  // For a call with all its retries, or for one page. A search returns its best plan just before.
  absl::Duration timeout = absl::InfiniteDuration();
  // For one try to connect. Until some server has answered, a call also gives up after this long,
  // since the address may be wrong.
  absl::Duration connect_timeout = absl::Seconds(5);
  // How long a connection may be silent under a call before it is pinged.
  absl::Duration keepalive = absl::Seconds(30);

  Retry retry = {};
  // Called on the calling thread before each wait for another attempt.
  std::function<void(const absl::Status& cause, absl::Duration wait)> on_retry = {};

  // gRPC's own limit, which is enough for all but PLAN_VIEW_FULL. -1 is no limit.
  int max_reply_bytes = 4 << 20;
};

struct CallOptions {
  std::optional<absl::Duration> timeout = {};  // In place of the client's.
  std::stop_token cancel = {};                 // Ends the call, or its wait, with CANCELLED.
  // Is told, once an export is whole, of what a robot may not carry out as it was planned.
  std::function<void(const std::string&)> on_warning = {};
};

}  // namespace linecover
