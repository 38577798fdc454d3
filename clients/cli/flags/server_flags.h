#pragma once

// The flags that say which server to use, and how to reach it.

#include <string>

#include "absl/status/statusor.h"
#include "clients/cli/flags/flag.h"
#include "clients/cpp/options.h"

namespace linecover::cli {

struct ServerSettings {
  std::string address;  // Empty for a private server.
  int threads = 0;      // Of a private server. Zero is one on each core.
  absl::Duration timeout = absl::InfiniteDuration();
  int retries = ClientOptions::Retry().max_attempts - 1;
  ClientOptions::Tls tls;
  bool tls_given = false;
  std::string token_file;
};

// Flags that fill in `settings`, which must outlive them. --threads is among them if the command
// `plans` on a private server.
Flags ServerFlags(ServerSettings& settings, bool plans);

// Refuses flags that are not for the kind of server in use. For a running server, it reads the
// token from its file or else from $LINECOVER_TOKEN. For a private one, the address is left empty.
absl::StatusOr<ClientOptions> ClientOptionsOf(const ServerSettings& settings);

}  // namespace linecover::cli
