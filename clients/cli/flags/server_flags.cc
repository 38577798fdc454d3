#include "clients/cli/flags/server_flags.h"

#include <cstdlib>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "clients/cli/errors.h"
#include "clients/cli/files.h"
#include "clients/cli/flags/values.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

Flag NumberFlag(const char* name, const char* help, int least, int most, int& target) {
  return {name, "N", help, [least, most, &target](const std::string& value) {
            if (absl::SimpleAtoi(value, &target) && target >= least && target <= most) {
              return absl::OkStatus();
            }
            return NotA(value, absl::StrCat("a number from ", least, " to ", most));
          }};
}

absl::StatusOr<std::string> ReadToken(const std::string& path) {
  if (path.empty()) {
    const char* variable = std::getenv("LINECOVER_TOKEN");
    return std::string(absl::StripAsciiWhitespace(variable != nullptr ? variable : ""));
  }
  ASSIGN_OR_RETURN(std::string token, ReadText(path));
  absl::StripAsciiWhitespace(&token);
  if (token.empty() || token.find('\n') != std::string::npos) {
    return absl::InvalidArgumentError(path + " must hold one token, on one line");
  }
  return token;
}

}  // namespace

Flags ServerFlags(ServerSettings& settings, bool plans) {
  Flags flags = {
      TextFlag("--server", "HOST:PORT", "A running linecoverd, or replicas with commas between",
               settings.address),
      TextFlag("--token-file", "FILE", "Holds the bearer token (default: $LINECOVER_TOKEN)",
               settings.token_file),
      Switch("--tls", "Use TLS, as each --tls-... flag implies", settings.tls_given),
  };
  ClientOptions::Tls& tls = settings.tls;
  const Flags details = NotingUse(
      {TextFlag("--tls-ca", "FILE", "Authorities to trust (default: the system's)", tls.ca_file),
       TextFlag("--tls-cert", "FILE", "Your certificate, for mutual TLS", tls.cert_file),
       TextFlag("--tls-key", "FILE", "Its private key", tls.key_file),
       TextFlag("--tls-server-name", "NAME", "On the server's certificate (default: its host)",
                tls.server_name)},
      settings.tls_given);
  flags.insert(flags.end(), details.begin(), details.end());
  flags.push_back({"--timeout", "TIME", "For each call with its retries (default: none)",
                   [&settings](const std::string& value) -> absl::Status {
                     ASSIGN_OR_RETURN(const double seconds, ParsePositiveDuration(value));
                     settings.timeout = absl::Seconds(seconds);
                     return absl::OkStatus();
                   }});
  flags.push_back(NumberFlag("--retries", "While the server is down or busy (default: 9)", 0,
                             1'000'000, settings.retries));
  if (plans) {
    flags.push_back(NumberFlag("--threads", "Of the private server (default: one on each core)", 1,
                               1024, settings.threads));
  }
  return flags;
}

absl::StatusOr<ClientOptions> ClientOptionsOf(const ServerSettings& settings) {
  ClientOptions options{.address = settings.address, .timeout = settings.timeout};
  options.max_reply_bytes = -1;  // --validate-only lists every edge.
  if (settings.address.empty()) {
    if (settings.tls_given || !settings.token_file.empty()) {
      return UsageError("TLS and tokens are for a running server, which --server names");
    }
    // It does not come back, but it drops the connection of a command that is long suspended.
    options.retry.max_attempts = 3;
    options.connect_timeout = absl::Minutes(1);
    options.keepalive = absl::InfiniteDuration();
    return options;
  }
  if (settings.threads != 0) {
    return UsageError("--threads is for a private server, not with --server");
  }
  if (settings.tls.cert_file.empty() != settings.tls.key_file.empty()) {
    return UsageError("--tls-cert and --tls-key need each other");
  }
  if (settings.tls_given) options.tls = settings.tls;
  ASSIGN_OR_RETURN(options.token, ReadToken(settings.token_file));
  options.retry.max_attempts = settings.retries + 1;
  return options;
}

}  // namespace linecover::cli
