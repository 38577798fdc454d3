#include <malloc.h>

#include <csignal>
#include <iostream>
#include <memory>

#include "core/base/status_macros.h"
#include "server/guarded.h"
#include "server/log.h"
#include "server/options.h"
#include "server/server.h"

namespace linecover {
namespace {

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

  ASSIGN_OR_RETURN(const std::unique_ptr<Server> server, Server::Start(options));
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
  const absl::Status status = linecover::Guarded([&] { return linecover::Run(argc, argv); });
  if (status.ok()) return 0;
  std::cerr << "linecoverd: " << status.message() << "\n";
  return 1;
}
