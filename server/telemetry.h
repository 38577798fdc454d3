#pragma once

// The server's Prometheus metrics. docs/operations.md lists them.

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "core/mission/plan.h"
#include "server/store.h"
#include "server/thread_pool.h"

namespace linecover {

// Safe to share between threads.
class Telemetry {
 public:
  // Reads `pool` and `store` at each scrape, so they must outlive it.
  Telemetry(const ThreadPool& pool, const Store& store);
  ~Telemetry();

  // Serves GET /metrics at HOST:PORT until destruction, and returns the port. Call it once.
  absl::StatusOr<int> Serve(const std::string& address);

  // `method` becomes a label, so it must not come from a caller.
  void CallStarted(const std::string& method);
  void CallEnded(const std::string& method, absl::StatusCode code, double seconds);
  void PlanMade(const Plan& plan);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace linecover
