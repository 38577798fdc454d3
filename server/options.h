#pragma once

#include <chrono>
#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/access/tls.h"
#include "server/store/quotas.h"

namespace linecover {

struct Tuning;

// How linecoverd runs. docs/flags.md describes the flag behind each field.
struct ServerOptions {
  std::string listen;
  std::string metrics_listen;
  std::string probe_listen;
  std::string store;
  std::chrono::seconds plan_lifetime{};
  std::chrono::milliseconds job_lease{};
  // For each tenant and name, the path of a map and then those of its sidecars.
  std::map<std::pair<std::string, std::string>, std::vector<std::string>> preloads;
  int threads = 0;
  int max_queue = 0;
  size_t cache_bytes = 0;
  size_t call_bytes = 0;  // What --memory-mib leaves beside the cache and the server itself.
  size_t max_upload_bytes = 0;
  bool search_processes = true;
  Quotas quotas;
  TlsFiles tls;
  std::string token_file;
  std::chrono::milliseconds max_connection_age{};
  std::chrono::milliseconds stall_timeout{};
  std::chrono::milliseconds shutdown_delay{};
  std::chrono::milliseconds shutdown_grace{};
  std::string log_level;
  std::shared_ptr<const Tuning> tuning;  // From LINECOVER_TUNING, which is for benchmarks.
};

// Exits for --help, --version and a flag that cannot be parsed.
absl::StatusOr<ServerOptions> ParseOptions(int argc, char** argv);

}  // namespace linecover
