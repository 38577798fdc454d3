#pragma once

#include <chrono>
#include <cstddef>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/store.h"

namespace linecover {

// A running linecoverd: the planner service with reflection and health, and its metrics.
class Server {
 public:
  struct Options {
    std::string listen;          // HOST:PORT or unix:PATH. Port 0 picks a free one.
    std::string metrics_listen;  // HOST:PORT, or empty for no metrics.
    int threads = 1;
    Store::Limits store_limits;
    size_t max_upload_bytes = size_t{512} << 20;
    std::chrono::milliseconds shutdown_grace{20'000};
  };

  static absl::StatusOr<std::unique_ptr<Server>> Start(const Options& options);

  // Refuses new calls, has running searches return their best plan, and waits for them. Whatever
  // is left after the grace period is cancelled.
  ~Server();

  // With the ports that were chosen.
  const std::string& address() const { return address_; }
  const std::string& metrics_address() const { return metrics_address_; }

 private:
  struct State;

  explicit Server(const Options& options);

  std::unique_ptr<State> state_;
  std::chrono::milliseconds shutdown_grace_;
  std::string address_;
  std::string metrics_address_;
};

}  // namespace linecover
