#include "server/options.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "absl/flags/usage.h"
#include "absl/flags/usage_config.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "core/base/status_macros.h"
#include "core/refine/tuning.h"
#include "server/load/process_resources.h"
#include "server/store/ids.h"

ABSL_FLAG(std::string, listen, "127.0.0.1:50051", "HOST:PORT or unix:PATH. Port 0 picks one.");
ABSL_FLAG(std::string, metrics_listen, "127.0.0.1:9464", "HOST:PORT of /metrics; empty for none.");
ABSL_FLAG(std::string, probe_listen, "", "HOST:PORT for health checks alone, without TLS.");
ABSL_FLAG(std::string, store, "",
          "A directory, a postgresql:// URL or :memory:. By default $LINECOVER_STORE, or else "
          "linecover in $XDG_STATE_HOME or ~/.local/state.");
ABSL_FLAG(absl::Duration, plan_ttl, absl::Hours(168), "How long a plan is kept.");
ABSL_FLAG(absl::Duration, job_lease, absl::Seconds(6),
          "How long a replica may be silent before another takes over its job.");
ABSL_FLAG(std::string, preload, "",
          "[TENANT/]NAME=FILE: a map to load at the start, and its name. Repeat it for more maps, "
          "or with "
          "the same name for a map's sidecars.");
ABSL_FLAG(int, threads, 0,
          "Workers in each lane but that of lookups; 0 for one on each core of the CPU quota.");
ABSL_FLAG(int, max_queue, 64, "Calls that may wait in each lane but that of lookups.");
ABSL_FLAG(int, memory_mib, 0, "Memory to stay within; 0 for the cgroup's limit or the machine's.");
ABSL_FLAG(int, cache_mib, 0, "The part of --memory-mib for graphs and plans; 0 for a quarter.");
ABSL_FLAG(int, max_upload_mib, 512, "The largest upload.");
ABSL_FLAG(bool, search_processes, true,
          "Whether each search runs in a process of its own, so that a crash ends only that.");
ABSL_FLAG(std::string, quota_stored_mib, "",
          "The most that a tenant may store. As in 100,north=500,south=none, the first is for all "
          "that are not named.");
ABSL_FLAG(std::string, quota_graphs, "",
          "The most graphs of a tenant, written as --quota-stored-mib is.");
ABSL_FLAG(std::string, quota_jobs, "",
          "The most jobs of a tenant that run or wait, written as --quota-stored-mib is.");
ABSL_FLAG(std::string, tls_cert, "", "A PEM certificate chain, which turns TLS on.");
ABSL_FLAG(std::string, tls_key, "", "The PEM key of --tls-cert.");
ABSL_FLAG(std::string, tls_client_ca, "", "PEM authorities; callers need a certificate from one.");
ABSL_FLAG(std::string, token_file, "", "Bearer tokens, one on each line; callers need one.");
ABSL_FLAG(absl::Duration, max_connection_age, absl::Minutes(5),
          "When callers are asked to connect anew, so that they find new replicas; 0 for never.");
ABSL_FLAG(absl::Duration, stall_timeout, absl::Minutes(2),
          "How long a call waits for its caller to send or to read the next message.");
ABSL_FLAG(absl::Duration, shutdown_delay, absl::ZeroDuration(),
          "How long it goes on serving after SIGTERM, while it is no longer ready.");
ABSL_FLAG(absl::Duration, shutdown_grace, absl::Seconds(20), "How long calls get after that.");
ABSL_FLAG(std::string, log_level, "info", "debug, info, warning, error or off.");

namespace linecover {
namespace {

constexpr int64_t kMaxMib = 1 << 24;
// For the program, its threads and gRPC's buffers.
constexpr size_t kOwnBytes = size_t{64} << 20;

void ConfigureHelp() {
  absl::FlagsUsageConfig config;
  config.contains_help_flags = [](absl::string_view file) {
    return absl::EndsWith(file, "server/options.cc");
  };
  config.normalize_filename = [](absl::string_view file) {
    return std::string(file.substr(std::min(file.rfind("server/"), file.size())));
  };
  config.version_string = [] { return "linecoverd " LINECOVER_VERSION "\n"; };
  absl::SetFlagsUsageConfig(config);
  absl::SetProgramUsageMessage(
      "plans line coverage over gRPC. In a flag's name, - and _ are alike.");
}

absl::Status AddPreload(const std::string& value, ServerOptions& options) {
  const size_t equals = value.find('=');
  const size_t slash = value.substr(0, equals).find('/');
  const std::string tenant = slash != std::string::npos ? value.substr(0, slash) : "";
  const std::string name = value.substr(0, equals).substr(slash + 1);
  if (equals == std::string::npos || equals + 1 == value.size() || !IsGraphName(name) ||
      (slash != std::string::npos && !IsTenantName(tenant))) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "--preload is \"%s\"; it must be NAME=FILE, where NAME has up to 63 letters, digits, '.', "
        "'_' and '-', and starts with a letter or digit, but not with \"g-\". A tenant's name and "
        "a slash may come first",
        value));
  }
  options.preloads[{tenant, name}].push_back(value.substr(equals + 1));
  return absl::OkStatus();
}

// What Abseil cannot tell: every value of a repeated flag, and a value that is given but empty.
absl::Status Inspect(const std::string& flag, const std::string& value, ServerOptions& options) {
  if (flag == "--preload") return AddPreload(value, options);
  // As from an unset variable, which must not quietly turn a guard off or move the store.
  if (value.empty() && (flag == "--store" || flag == "--token_file" || flag.starts_with("--tls_") ||
                        flag.starts_with("--quota_"))) {
    return absl::InvalidArgumentError(absl::StrReplaceAll(flag, {{"_", "-"}}) + " is empty");
  }
  return absl::OkStatus();
}

absl::Status ParseFlags(int argc, char** argv, ServerOptions& options) {
  for (int i = 1; i < argc; ++i) {
    const size_t dashes = std::strspn(argv[i], "-");  // Abseil takes one or two.
    if (dashes == 0) continue;
    // Abseil spells names with underscores; the documented spelling has hyphens.
    char* const end = argv[i] + std::strcspn(argv[i], "=");
    std::replace(argv[i] + dashes, end, '-', '_');
    const char* const value = *end == '=' ? end + 1 : argv[i + 1];
    if (value != nullptr)
      RETURN_IF_ERROR(Inspect("--" + std::string(argv[i] + dashes, end), value, options));
  }
  ConfigureHelp();
  const std::vector<char*> given(argv, argv + argc);
  const std::vector<char*> positional = absl::ParseCommandLine(argc, argv);
  if (options.preloads.empty() && !absl::GetFlag(FLAGS_preload).empty()) {
    return absl::InvalidArgumentError("--preload must be on the command line itself");
  }
  if (positional.size() == 1) return absl::OkStatus();
  // By its place alone, for it may be a URL with a password.
  return absl::InvalidArgumentError(absl::StrFormat(
      "argument %d belongs to no flag", std::ranges::find(given, positional[1]) - given.begin()));
}

absl::StatusOr<size_t> InRange(const char* name, int64_t value, int64_t low, int64_t high) {
  if (value >= low && value <= high) return value;
  return absl::InvalidArgumentError(
      absl::StrFormat("--%s is %d; it must be from %d to %d", name, value, low, high));
}

absl::StatusOr<std::chrono::milliseconds> InRange(const char* name, absl::Duration value,
                                                  absl::Duration low, absl::Duration high) {
  if (value >= low && value <= high) return absl::ToChronoMilliseconds(value);
  return absl::InvalidArgumentError(
      absl::StrFormat("--%s is %s; it must be from %s to %s", name, absl::FormatDuration(value),
                      absl::FormatDuration(low), absl::FormatDuration(high)));
}

std::string Variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

absl::StatusOr<std::string> StoreLocation() {
  for (const std::string& given : {absl::GetFlag(FLAGS_store), Variable("LINECOVER_STORE")}) {
    if (!given.empty()) return given;
  }
  if (Variable("XDG_STATE_HOME").starts_with('/')) return Variable("XDG_STATE_HOME") + "/linecover";
  if (!Variable("HOME").empty()) return Variable("HOME") + "/.local/state/linecover";
  return absl::InvalidArgumentError("--store is needed, since there is no home directory");
}

// Both libraries would take a missing host as every interface, and gRPC a missing port as 443.
absl::Status CheckHostPort(const char* name, const std::string& address) {
  const size_t colon = address.rfind(':');
  int port = -1;
  if (colon != std::string::npos && colon > 0 &&
      absl::SimpleAtoi(address.substr(colon + 1), &port) && port >= 0 && port <= 65535) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrFormat("--%s is \"%s\", which is not HOST:PORT", name, address));
}

absl::Status ReadAddresses(ServerOptions& options) {
  options.listen = absl::GetFlag(FLAGS_listen);
  options.metrics_listen = absl::GetFlag(FLAGS_metrics_listen);
  options.probe_listen = absl::GetFlag(FLAGS_probe_listen);
  absl::Status status;
  if (!options.listen.starts_with("unix:")) status.Update(CheckHostPort("listen", options.listen));
  if (!options.metrics_listen.empty()) {
    status.Update(CheckHostPort("metrics-listen", options.metrics_listen));
  }
  if (!options.probe_listen.empty()) {
    status.Update(CheckHostPort("probe-listen", options.probe_listen));
  }
  return status;
}

absl::Status ReadSizes(ServerOptions& options) {
  ASSIGN_OR_RETURN(options.threads, InRange("threads", absl::GetFlag(FLAGS_threads), 0, 1024));
  if (options.threads == 0) options.threads = UsableCores();
  ASSIGN_OR_RETURN(options.max_queue,
                   InRange("max-queue", absl::GetFlag(FLAGS_max_queue), 0, 100'000));
  ASSIGN_OR_RETURN(const size_t upload_mib,
                   InRange("max-upload-mib", absl::GetFlag(FLAGS_max_upload_mib), 1, 512));
  options.max_upload_bytes = upload_mib << 20;
  ASSIGN_OR_RETURN(const size_t memory_mib,
                   InRange("memory-mib", absl::GetFlag(FLAGS_memory_mib), 0, kMaxMib));
  ASSIGN_OR_RETURN(const size_t cache_mib,
                   InRange("cache-mib", absl::GetFlag(FLAGS_cache_mib), 0, kMaxMib));
  const size_t memory = memory_mib > 0 ? memory_mib << 20 : UsableMemoryBytes();
  options.cache_bytes = cache_mib > 0 ? cache_mib << 20 : memory / 4;
  if (memory <= options.cache_bytes + kOwnBytes) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "--memory-mib is %d, which leaves nothing for calls beside a cache of %d MiB and the "
        "server's own %d",
        memory >> 20, options.cache_bytes >> 20, kOwnBytes >> 20));
  }
  options.call_bytes = memory - options.cache_bytes - kOwnBytes;
  return absl::OkStatus();
}

absl::StatusOr<Quota> ReadQuota(const char* name, const std::string& text, int64_t unit = 1) {
  absl::StatusOr<Quota> quota = Quota::Parse(text, unit);
  if (quota.ok()) return quota;
  return absl::InvalidArgumentError(absl::StrCat("--", name, ": ", quota.status().message()));
}

absl::Status ReadQuotas(Quotas& quotas) {
  ASSIGN_OR_RETURN(quotas[kStoredBytes],
                   ReadQuota("quota-stored-mib", absl::GetFlag(FLAGS_quota_stored_mib), 1 << 20));
  ASSIGN_OR_RETURN(quotas[kGraphs], ReadQuota("quota-graphs", absl::GetFlag(FLAGS_quota_graphs)));
  ASSIGN_OR_RETURN(quotas[kJobs], ReadQuota("quota-jobs", absl::GetFlag(FLAGS_quota_jobs)));
  return absl::OkStatus();
}

absl::Status ReadTimes(ServerOptions& options) {
  const absl::Duration day = absl::Hours(24);
  ASSIGN_OR_RETURN(
      const std::chrono::milliseconds lifetime,
      InRange("plan-ttl", absl::GetFlag(FLAGS_plan_ttl), absl::Seconds(1), 36'500 * day));
  options.plan_lifetime = std::chrono::ceil<std::chrono::seconds>(lifetime);
  ASSIGN_OR_RETURN(options.job_lease, InRange("job-lease", absl::GetFlag(FLAGS_job_lease),
                                              absl::Seconds(1), absl::Hours(1)));
  ASSIGN_OR_RETURN(options.max_connection_age,
                   InRange("max-connection-age", absl::GetFlag(FLAGS_max_connection_age), {}, day));
  ASSIGN_OR_RETURN(
      options.stall_timeout,
      InRange("stall-timeout", absl::GetFlag(FLAGS_stall_timeout), absl::Seconds(1), day));
  ASSIGN_OR_RETURN(options.shutdown_delay,
                   InRange("shutdown-delay", absl::GetFlag(FLAGS_shutdown_delay), {}, day));
  ASSIGN_OR_RETURN(options.shutdown_grace,
                   InRange("shutdown-grace", absl::GetFlag(FLAGS_shutdown_grace), {}, day));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<ServerOptions> ParseOptions(int argc, char** argv) {
  ServerOptions options;
  RETURN_IF_ERROR(ParseFlags(argc, argv, options));
  RETURN_IF_ERROR(ReadAddresses(options));
  RETURN_IF_ERROR(ReadSizes(options));
  RETURN_IF_ERROR(ReadTimes(options));
  RETURN_IF_ERROR(ReadQuotas(options.quotas));
  options.search_processes = absl::GetFlag(FLAGS_search_processes);
  ASSIGN_OR_RETURN(options.store, StoreLocation());
  options.tls = {absl::GetFlag(FLAGS_tls_cert), absl::GetFlag(FLAGS_tls_key),
                 absl::GetFlag(FLAGS_tls_client_ca)};
  options.token_file = absl::GetFlag(FLAGS_token_file);
  options.log_level = absl::GetFlag(FLAGS_log_level);
  const absl::StatusOr<Tuning> tuning = ParseTuning(Variable("LINECOVER_TUNING"));
  if (!tuning.ok())
    return absl::InvalidArgumentError(
        absl::StrCat("LINECOVER_TUNING: ", tuning.status().message()));
  options.tuning = std::make_shared<Tuning>(*tuning);
  return options;
}

}  // namespace linecover
