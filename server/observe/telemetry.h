#pragma once

// The server's Prometheus metrics. docs/operations.md lists them.

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/plan.h"

namespace linecover {

// A value that is read at each scrape: a counter if its name ends in _total, and else a gauge.
struct Sample {
  using Labels = std::map<std::string, std::string>;

  std::string name;
  std::string help;
  double value = 0;
  Labels labels = {};
};

// Safe to share between threads. Every series exists from the start, so that rates see its first
// event. All text here becomes a label, so none may come from a caller.
class Telemetry {
 public:
  Telemetry();
  ~Telemetry();

  // Serves GET /metrics at HOST:PORT until StopServing, and returns the port. Call it once.
  absl::StatusOr<int> Serve(const std::string& address, std::function<std::vector<Sample>()> read);
  void StopServing();

  // `method` is the name of one of the planner's RPCs.
  void CallStarted(const std::string& method);
  void MessageReceived(const std::string& method);
  void MessageSent(const std::string& method);
  void CallEnded(const std::string& method, absl::StatusCode code, double seconds);

  void PlanMade(const Plan& plan);
  void JobTaken(double waited_s);
  void AttemptEnded(const char* outcome);
  void StoreUsed(const char* operation, double seconds, bool ok);
  void QuotaReached(const char* resource);
  void CacheUsed(const char* kind, bool hit);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace linecover
