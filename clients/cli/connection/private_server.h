#pragma once

#include <sys/types.h>

#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace linecover::cli {

// A linecoverd of this process's own, on a Unix socket that only its user can reach. It stores
// nothing on disk, and the terminal's Ctrl-C does not reach it. It is killed on destruction, and by
// the kernel if this process dies first.
class PrivateServer {
 public:
  // Runs the linecoverd that lies beside this program, and waits until it is ready. Call it from
  // the main thread, before gRPC is first used. Zero `threads` means one on each core.
  static absl::StatusOr<std::unique_ptr<PrivateServer>> Start(int threads);
  ~PrivateServer();

  // Good in this process only.
  const std::string& address() const { return address_; }

  // How it ended, such as "was killed by signal 9". Empty while it runs.
  std::string Fate() const;

 private:
  PrivateServer() = default;

  std::string SocketPath() const { return directory_ + "/socket"; }
  void HideSocket();
  void RemoveFiles();

  std::string directory_;
  std::string address_;
  int socket_ = -1;
  pid_t pid_ = -1;
};

}  // namespace linecover::cli
