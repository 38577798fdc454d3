#pragma once

#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"

struct MHD_Daemon;

namespace linecover {

// Serves GET /metrics until its destruction. The metrics library has a server of its own, but as
// Debian builds it, that cannot listen on IPv6.
class MetricsEndpoint {
 public:
  // `address` is HOST:PORT, with an IPv6 address in brackets; [::] takes IPv4 too. `scrape` is
  // called on the endpoint's one thread.
  static absl::StatusOr<std::unique_ptr<MetricsEndpoint>> Start(
      const std::string& address, std::function<std::string()> scrape);
  ~MetricsEndpoint();

  int port() const;

 private:
  MetricsEndpoint() = default;

  std::function<std::string()> scrape_;
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace linecover
