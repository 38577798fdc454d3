#pragma once

#include <sys/types.h>

#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace linecover::cli {

// A linecoverd of this process's own, on a Unix socket that only its user can reach. It is killed
// on destruction, and by the kernel if this process dies first.
class PrivateServer {
 public:
  // Runs the linecoverd that lies beside this program, and waits until it is ready. Call it from
  // the main thread, before gRPC is first used. Zero `threads` means one on each core.
  static absl::StatusOr<std::unique_ptr<PrivateServer>> Start(int threads);
  ~PrivateServer();

  std::string address() const { return "unix:" + directory_ + "/socket"; }

  // Removes the socket from the file system, so that nothing is left however this process ends.
  // Open connections go on working.
  void Unlink();

 private:
  PrivateServer() = default;

  std::string directory_;
  pid_t pid_ = -1;
};

}  // namespace linecover::cli
