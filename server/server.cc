#include "server/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <algorithm>
#include <mutex>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "grpc/health/v1/health.pb.h"
#include "server/backend.h"
#include "server/chores.h"
#include "server/handlers/handlers.h"
#include "server/observe/log.h"
#include "server/observe/samples.h"
#include "server/rpc/reflection.h"
#include "server/rpc/service.h"

namespace linecover {
namespace {

using std::chrono::milliseconds;
using std::chrono::seconds;

constexpr const char* kPlannerName = "linecover.v1.PlannerService";
// So many plans are brought into the catalog before the server is ready, and then at a time.
constexpr int kReconciledAtOnce = 200;
constexpr int kMaxRequestBytes = 64 << 20;
constexpr int kMaxReflectionThreads = 64;
constexpr int kKeepaliveMs = 60'000;
constexpr int kShortestPingIntervalMs = 5'000;

bool IsUnix(const std::string& address) { return address.starts_with("unix:"); }

bool IsLocal(const std::string& address) {
  return IsUnix(address) || address.starts_with("127.") || address.starts_with("[::1]:") ||
         address.starts_with("localhost:");
}

std::string WithPort(const std::string& address, int port) {
  return IsUnix(address) ? address : absl::StrCat(address.substr(0, address.rfind(':')), ":", port);
}

// Under a supervisor that probes it, a server waits out an outage: restarts would back off.
absl::StatusOr<std::unique_ptr<Archive>> AwaitArchive(const ServerOptions& options) {
  while (true) {
    absl::StatusOr<std::unique_ptr<Archive>> archive = OpenArchive(options.store);
    if (!absl::IsUnavailable(archive.status()) || options.probe_listen.empty()) return archive;
    Log(Level::kError, "waiting for the store",
        {{"error", std::string(archive.status().message())}});
    std::this_thread::sleep_for(seconds(2));
  }
}

// A gRPC server with health checks and reflection, and the address that it got.
struct Listener {
  std::unique_ptr<grpc::Service> reflection;
  std::unique_ptr<grpc::Server> server;
  std::string address;
};

absl::StatusOr<Listener> Listen(const std::string& address, const TlsFiles& tls,
                                grpc::Service* planner, grpc::ServerBuilder& builder) {
  ASSIGN_OR_RETURN(std::shared_ptr<grpc::ServerCredentials> credentials, MakeCredentials(tls));
  std::unique_ptr<grpc::Service> reflection =
      MakeReflectionService(std::vector<std::string>(planner != nullptr ? 1 : 0, kPlannerName));
  builder.RegisterService(reflection.get());
  if (planner != nullptr) builder.RegisterService(planner);
  int port = 0;
  builder.AddListeningPort(address, std::move(credentials), &port);
  // Otherwise a second server would bind the same port, silently.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // gRPC would inflate a message of any size before anything here could refuse it.
  for (const auto algorithm : {GRPC_COMPRESS_GZIP, GRPC_COMPRESS_DEFLATE}) {
    builder.SetCompressionAlgorithmSupportStatus(algorithm, false);
  }
  // Only reflection uses these, one for each open stream.
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMaxReflectionThreads));
  std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  if (server == nullptr) {
    return absl::UnavailableError(absl::StrCat("cannot listen on ", address,
                                               ": the address is taken, or not on this machine"));
  }
  server->GetHealthCheckService()->SetServingStatus("liveness", true);
  return Listener{std::move(reflection), std::move(server), WithPort(address, port)};
}

}  // namespace

struct Server::State {
  explicit State(ServerOptions options) : options(std::move(options)) {}

  ~State() {
    leaving = true;
    for (std::jthread& chore : chores) chore.request_stop();
    if (backend) backend->jobs.Wake();
    chores.clear();
    if (backend) backend->jobs.Await(Clock::now());
    for (const Listener* listener : {&planner, &probes}) {
      if (listener->server) listener->server->Shutdown(std::chrono::system_clock::now());
    }
    if (backend) backend->telemetry.StopServing();
  }

  absl::Status ListenForProbes() {
    grpc::ServerBuilder builder;
    ASSIGN_OR_RETURN(probes, Listen(options.probe_listen, {}, nullptr, builder));
    PublishReadiness();
    return absl::OkStatus();
  }

  absl::Status ListenForCalls() {
    service = MakePlannerService(*backend);
    grpc::ServerBuilder builder;
    builder.SetMaxReceiveMessageSize(kMaxRequestBytes);
    // Finds callers that have vanished, and lets callers find that out of us during a long plan.
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMs);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                               kShortestPingIntervalMs);
    // Calls on an old connection may take as long as they need.
    if (options.max_connection_age.count() > 0 && !IsUnix(options.listen)) {
      builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_AGE_MS,
                                 static_cast<int>(options.max_connection_age.count()));
    }
    ASSIGN_OR_RETURN(planner, Listen(options.listen, options.tls, service.get(), builder));
    PublishReadiness();
    return absl::OkStatus();
  }

  void StartChores() {
    chores.push_back(Repeat("checking the store", seconds(1), [this] {
      absl::Status status = backend->shared_store.Ping();
      PublishReadiness();
      return status;
    }));
    const seconds sweep_period = std::clamp(options.plan_lifetime / 10, seconds(1), seconds(300));
    chores.push_back(Repeat("sweeping the store", sweep_period, [this] { return Sweep(); }));
    chores.push_back(
        Repeat("taking jobs", milliseconds(0), [this] { return backend->jobs.Dispatch(); }));
    chores.push_back(Repeat("renewing leases", backend->leases.renewal_period(),
                            [this] { return backend->leases.RenewAll(); }));
    chores.push_back(
        Repeat("saving best plans", milliseconds(100), [this] { return backend->jobs.SaveAll(); }));
    chores.push_back(
        Repeat("reading the tokens", seconds(2), [this] { return backend->tokens.Load(); }));
    chores.push_back(
        Repeat("measuring the tenants", seconds(1), [this] { return backend->MeasureTenants(); }));
    chores.push_back(Repeat("ending stalled calls", milliseconds(100), [this] {
      backend->stalls.CancelOlderThan(options.stall_timeout);
      return absl::OkStatus();
    }));
    chores.push_back(Repeat("freeing memory", milliseconds(100), [this] {
      backend->ReleaseFreeMemory();
      return absl::OkStatus();
    }));
  }

  absl::Status Sweep() {
    absl::Status status = backend->shared_store.Sweep();
    for (bool more = true; more && !leaving;) {
      ASSIGN_OR_RETURN(more, backend->shared_store.Reconcile(kReconciledAtOnce));
    }
    return status;
  }

  void PublishReadiness() {
    const std::lock_guard lock(readiness_mutex);
    const bool ready = planner.server && !leaving && backend->shared_store.outage().ok();
    if (backend) backend->ready = ready;
    for (const Listener* listener : {&planner, &probes}) {
      if (!listener->server) continue;
      for (const char* name : {"", "readiness", kPlannerName}) {
        listener->server->GetHealthCheckService()->SetServingStatus(name, ready);
      }
    }
  }

  const ServerOptions options;
  std::unique_ptr<Backend> backend;
  std::unique_ptr<grpc::Service> service;
  Listener planner;
  Listener probes;
  std::mutex readiness_mutex;
  std::atomic<bool> leaving = false;
  std::vector<std::jthread> chores;
};

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options) {
  google::protobuf::LinkMessageReflection<grpc::health::v1::HealthCheckRequest>();
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  std::unique_ptr<Server> server(new Server);
  State& state = *(server->state_ = std::make_unique<State>(options));

  // First, so that it counts as alive while it migrates and preloads.
  if (!options.probe_listen.empty()) RETURN_IF_ERROR(state.ListenForProbes());
  ASSIGN_OR_RETURN(std::unique_ptr<Archive> archive, AwaitArchive(options));
  Backend& backend = *(state.backend = std::make_unique<Backend>(options, std::move(archive)));
  RETURN_IF_ERROR(backend.tokens.Load());
  if (!options.metrics_listen.empty()) {
    ASSIGN_OR_RETURN(const int port, backend.telemetry.Serve(options.metrics_listen,
                                                             [&] { return SamplesOf(backend); }));
    server->addresses_.metrics = WithPort(options.metrics_listen, port);
  }
  // If it fails, so does the first sweep, which logs the cause.
  backend.shared_store.Reconcile(kReconciledAtOnce).IgnoreError();
  for (const auto& [key, paths] : options.preloads) {
    const auto& [tenant, name] = key;
    ASSIGN_OR_RETURN(const v1::UploadGraphResponse loaded,
                     Preload(name, paths, Store(backend.shared_store, tenant)));
    Log(Level::kInfo, "preloaded",
        {{"name", name}, {"tenant", tenant}, {"graph_id", loaded.graph().id()}});
    for (const std::string& warning : loaded.report().warnings()) {
      Log(Level::kWarning, warning, {{"name", name}});
    }
  }
  RETURN_IF_ERROR(state.ListenForCalls());
  state.StartChores();

  server->addresses_.grpc = state.planner.address;
  server->addresses_.probe = state.probes.address;
  Log(Level::kInfo, "ready",
      {{"version", LINECOVER_VERSION},
       {"address", state.planner.address},
       {"threads", static_cast<double>(options.threads)},
       {"cache_mib", static_cast<double>(options.cache_bytes >> 20)},
       {"call_mib", static_cast<double>(options.call_bytes >> 20)}});
  if (!IsLocal(options.listen) && options.token_file.empty() && options.tls.client_ca.empty()) {
    Log(Level::kWarning, "whoever can reach this address can read and delete every graph and plan");
  }
  return server;
}

Server::~Server() = default;

void Server::Stop() {
  State& state = *state_;
  state.leaving = true;
  state.PublishReadiness();
  state.backend->jobs.Drain();
  std::this_thread::sleep_for(state.options.shutdown_delay);

  // A health watch or a reflection stream never ends by itself, and must not use up the grace.
  const std::jthread closer([&](const std::stop_token& stop) {
    bool idle = false;
    while (Pause(stop, milliseconds(500))) {
      if (std::exchange(idle, state.backend->open_calls == 0) && idle) {
        return grpc_server_cancel_all_calls(state.planner.server->c_server());
      }
    }
  });
  state.backend->stopping.request_stop();
  const Clock::time_point deadline = Clock::now() + state.options.shutdown_grace;
  state.planner.server->Shutdown(std::chrono::system_clock::now() + state.options.shutdown_grace);
  state.backend->jobs.Await(deadline);
}

}  // namespace linecover
