#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/options.h"

namespace linecover {

// A running linecoverd: the planner service with reflection and health, its probes and metrics,
// and the upkeep of its store.
class Server {
 public:
  // With the ports that were chosen; empty where there is none.
  struct Addresses {
    std::string grpc;
    std::string metrics;
    std::string probe;
  };

  // Returns once it is ready.
  static absl::StatusOr<std::unique_ptr<Server>> Start(const ServerOptions& options);
  ~Server();

  // Stops being ready, and gives its jobs back. After the shutdown delay it refuses new calls, has
  // running searches return their best plan, and waits for them. Whatever is left after the grace
  // period is cancelled.
  void Stop();

  const Addresses& addresses() const { return addresses_; }

 private:
  struct State;

  Server() = default;

  std::unique_ptr<State> state_;
  Addresses addresses_;
};

}  // namespace linecover
