#include <malloc.h>

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <future>
#include <iostream>
#include <memory>
#include <string_view>

#include "core/base/status_macros.h"
#include "server/guarded.h"
#include "server/observe/log.h"
#include "server/options.h"
#include "server/search/serve_searches.h"
#include "server/server.h"

namespace linecover {
namespace {

// The start may take long, and the store can be left at any moment, so a signal simply ends it.
absl::StatusOr<std::unique_ptr<Server>> StartUnlessStopped(const ServerOptions& options,
                                                           const sigset_t& signals) {
  auto start = std::async(std::launch::async, [&] { return Server::Start(options); });
  while (start.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
    const timespec no_wait = {};
    if (sigtimedwait(&signals, nullptr, &no_wait) > 0) std::_Exit(0);
  }
  return start.get();
}

absl::Status Run(int argc, char** argv) {
  ASSIGN_OR_RETURN(const ServerOptions options, ParseOptions(argc, argv));
  RETURN_IF_ERROR(StartLog(options.log_level));

  // Blocked before any thread starts, so that only sigwait sees them.
  sigset_t stop_signals;
  sigemptyset(&stop_signals);
  sigaddset(&stop_signals, SIGTERM);
  sigaddset(&stop_signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop_signals, nullptr);
  // A closed socket and a file too large are errors of one call.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  ASSIGN_OR_RETURN(const std::unique_ptr<Server> server, StartUnlessStopped(options, stop_signals));
  const Server::Addresses& addresses = server->addresses();
  std::cout << "grpc=" << addresses.grpc << "\nmetrics=" << addresses.metrics
            << "\nprobe=" << addresses.probe << "\nready" << std::endl;
  int signal = 0;
  sigwait(&stop_signals, &signal);
  Log(Level::kInfo, "stopping", {{"signal", signal == SIGTERM ? "SIGTERM" : "SIGINT"}});
  server->Stop();
  return absl::OkStatus();
}

}  // namespace
}  // namespace linecover

int main(int argc, char** argv) {
  // Jobs free and allocate megabytes at a time. Giving each block back to the kernel costs a third
  // of the tour stage in page faults, and holds up the other threads.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  if (argc == 2 && std::string_view(argv[1]) == linecover::kSearchProcessArgument)
    linecover::ServeSearches();
  const absl::Status status = linecover::Guarded([&] { return linecover::Run(argc, argv); });
  if (status.ok()) return 0;
  std::cerr << "linecoverd: " << status.message() << "\n";
  return 1;
}
