#include "server/observe/metrics_endpoint.h"

#include <microhttpd.h>
#include <netdb.h>
#include <netinet/in.h>

#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/guarded.h"

namespace linecover {
namespace {

constexpr unsigned kMostConnections = 256;
constexpr unsigned kIdleS = 120;

MHD_Result Answer(void* scrape, MHD_Connection* connection, const char* url, const char* method,
                  const char* /*version*/, const char* /*upload*/, size_t* /*upload_size*/,
                  void** /*state*/) {
  const std::string_view verb = method;
  const bool known = std::string_view(url) == "/metrics" && (verb == "GET" || verb == "HEAD");
  absl::StatusOr<std::string> body = Guarded([&]() -> absl::StatusOr<std::string> {
    return known ? (*static_cast<std::function<std::string()>*>(scrape))()
                 : "only GET /metrics is served\n";
  });
  if (!body.ok()) return MHD_NO;
  const std::unique_ptr<MHD_Response, void (*)(MHD_Response*)> response(
      MHD_create_response_from_buffer(body->size(), body->data(), MHD_RESPMEM_MUST_COPY),
      MHD_destroy_response);
  if (response == nullptr) return MHD_NO;
  MHD_add_response_header(response.get(), "Content-Type",
                          "text/plain; version=0.0.4; charset=utf-8");
  return MHD_queue_response(connection, known ? MHD_HTTP_OK : MHD_HTTP_NOT_FOUND, response.get());
}

// Of a name's addresses, one of IPv4 comes first.
const addrinfo* Preferred(const addrinfo* first) {
  for (const addrinfo* each = first; each != nullptr; each = each->ai_next) {
    if (each->ai_family == AF_INET) return each;
  }
  return first;
}

}  // namespace

absl::StatusOr<std::unique_ptr<MetricsEndpoint>> MetricsEndpoint::Start(
    const std::string& address, std::function<std::string()> scrape) {
  const size_t colon = address.rfind(':');
  std::string host = address.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  addrinfo hints = {};
  hints.ai_socktype = SOCK_STREAM;
  hints.ai_flags = AI_NUMERICSERV;
  addrinfo* found = nullptr;
  std::unique_ptr<MetricsEndpoint> endpoint(new MetricsEndpoint);
  endpoint->scrape_ = std::move(scrape);
  if (getaddrinfo(host.c_str(), address.substr(colon + 1).c_str(), &hints, &found) == 0) {
    const addrinfo& place = *Preferred(found);
    const unsigned flags =
        MHD_USE_AUTO_INTERNAL_THREAD | (place.ai_family == AF_INET6 ? MHD_USE_DUAL_STACK : 0);
    endpoint->daemon_ =
        MHD_start_daemon(flags, 0, nullptr, nullptr, Answer, &endpoint->scrape_,
                         MHD_OPTION_SOCK_ADDR, place.ai_addr, MHD_OPTION_CONNECTION_LIMIT,
                         kMostConnections, MHD_OPTION_CONNECTION_TIMEOUT, kIdleS, MHD_OPTION_END);
    freeaddrinfo(found);
  }
  if (endpoint->daemon_ != nullptr) return endpoint;
  return absl::UnavailableError(absl::StrCat("cannot serve metrics on ", address,
                                             ": the port is taken, or not on this machine"));
}

MetricsEndpoint::~MetricsEndpoint() {
  if (daemon_ != nullptr) MHD_stop_daemon(daemon_);
}

int MetricsEndpoint::port() const {
  return MHD_get_daemon_info(daemon_, MHD_DAEMON_INFO_BIND_PORT)->port;
}

}  // namespace linecover
