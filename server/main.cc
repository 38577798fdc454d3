#include <malloc.h>
#include <sched.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <exception>
#include <iostream>
#include <string>
#include <vector>

#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "absl/flags/usage.h"
#include "absl/flags/usage_config.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/time/time.h"
#include "core/base/status_macros.h"
#include "server/server.h"

ABSL_FLAG(std::string, listen, "127.0.0.1:50051", "HOST:PORT or unix:PATH. Port 0 picks one.");
ABSL_FLAG(std::string, metrics_listen, "127.0.0.1:9464", "HOST:PORT of /metrics; empty for none.");
ABSL_FLAG(int, threads, 0, "Worker threads; 0 for one on each core.");
ABSL_FLAG(int, max_plans, 1000, "Plans to keep. The least recently used are dropped.");
ABSL_FLAG(int, max_plan_mib, 1024, "Memory for the plans that are kept.");
ABSL_FLAG(int, max_upload_mib, 512, "The largest upload.");
ABSL_FLAG(absl::Duration, shutdown_grace, absl::Seconds(20), "How long calls get after SIGTERM.");
ABSL_FLAG(std::string, log_level, "info", "debug, info, warning, error or off.");

namespace linecover {
namespace {

// Returns the arguments that are not flags, with the program's name first.
std::vector<char*> ParseFlags(int argc, char** argv) {
  // Abseil spells names with underscores; the documented spelling has hyphens.
  for (int i = 1; i < argc; ++i) {
    if (std::strncmp(argv[i], "--", 2) != 0) continue;
    std::replace(argv[i] + 2, argv[i] + std::strcspn(argv[i], "="), '-', '_');
  }
  absl::FlagsUsageConfig config;
  config.contains_help_flags = [](absl::string_view file) {
    return absl::EndsWith(file, "server/main.cc");
  };
  config.normalize_filename = [](absl::string_view file) {
    return std::string(file.substr(std::min(file.rfind("server/"), file.size())));
  };
  config.version_string = [] { return "linecoverd " LINECOVER_VERSION "\n"; };
  absl::SetFlagsUsageConfig(config);
  absl::SetProgramUsageMessage(
      "plans line coverage over gRPC. In a flag's name, - and _ are alike.");
  return absl::ParseCommandLine(argc, argv);
}

absl::StatusOr<size_t> InRange(const char* name, int64_t value, int64_t low, int64_t high) {
  if (value >= low && value <= high) return value;
  return absl::InvalidArgumentError(
      absl::StrFormat("--%s is %d; it must be from %d to %d", name, value, low, high));
}

int UsableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

absl::StatusOr<Server::Options> OptionsFromFlags() {
  constexpr int kMillion = 1'000'000;
  Server::Options options;
  options.listen = absl::GetFlag(FLAGS_listen);
  options.metrics_listen = absl::GetFlag(FLAGS_metrics_listen);
  ASSIGN_OR_RETURN(options.threads, InRange("threads", absl::GetFlag(FLAGS_threads), 0, 1024));
  if (options.threads == 0) options.threads = UsableCores();
  ASSIGN_OR_RETURN(options.store_limits.plan_count,
                   InRange("max-plans", absl::GetFlag(FLAGS_max_plans), 1, kMillion));
  ASSIGN_OR_RETURN(const size_t plan_mib,
                   InRange("max-plan-mib", absl::GetFlag(FLAGS_max_plan_mib), 1, kMillion));
  options.store_limits.plan_bytes = plan_mib << 20;
  ASSIGN_OR_RETURN(const size_t upload_mib,
                   InRange("max-upload-mib", absl::GetFlag(FLAGS_max_upload_mib), 1, kMillion));
  options.max_upload_bytes = upload_mib << 20;
  const absl::Duration grace = absl::GetFlag(FLAGS_shutdown_grace);
  if (grace < absl::ZeroDuration() || grace > absl::Hours(24)) {
    return absl::InvalidArgumentError("--shutdown-grace must be from 0s to 24h");
  }
  options.shutdown_grace = absl::ToChronoMilliseconds(grace);
  return options;
}

absl::Status SetLogLevel(const std::string& name) {
  const spdlog::level::level_enum level = spdlog::level::from_str(name);
  if (level == spdlog::level::off && name != "off") {
    return absl::InvalidArgumentError("--log-level must be debug, info, warning, error or off");
  }
  spdlog::set_level(level);
  return absl::OkStatus();
}

absl::Status Run(int argc, char** argv) {
  const std::vector<char*> positional = ParseFlags(argc, argv);
  if (positional.size() > 1) {
    return absl::InvalidArgumentError(absl::StrFormat("unexpected argument %s", positional[1]));
  }
  spdlog::set_default_logger(spdlog::stderr_logger_mt("linecoverd"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %l %v", spdlog::pattern_time_type::utc);
  RETURN_IF_ERROR(SetLogLevel(absl::GetFlag(FLAGS_log_level)));
  ASSIGN_OR_RETURN(const Server::Options options, OptionsFromFlags());

  // Blocked before any thread starts, so that only sigwait sees them.
  sigset_t stop_signals;
  sigemptyset(&stop_signals);
  sigaddset(&stop_signals, SIGTERM);
  sigaddset(&stop_signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop_signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);

  ASSIGN_OR_RETURN(const std::unique_ptr<Server> server, Server::Start(options));
  spdlog::info("listening on {} with {} threads", server->address(), options.threads);
  std::cout << "grpc=" << server->address() << "\nmetrics=" << server->metrics_address()
            << "\nready" << std::endl;
  int signal = 0;
  sigwait(&stop_signals, &signal);
  spdlog::info("stopping on signal {}", signal);
  return absl::OkStatus();
}

}  // namespace
}  // namespace linecover

int main(int argc, char** argv) {
  // Jobs free and allocate megabytes at a time. Giving each block back to the kernel costs a third
  // of the tour stage in page faults, and holds up the other threads.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  try {
    const absl::Status status = linecover::Run(argc, argv);
    if (status.ok()) return 0;
    std::cerr << "linecoverd: " << status.message() << "\n";
  } catch (const std::exception& error) {
    std::cerr << "linecoverd: " << error.what() << "\n";
  }
  return 1;
}
