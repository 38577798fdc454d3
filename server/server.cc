#include "server/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "grpc/health/v1/health.pb.h"
#include "linecover/v1/planner_service.grpc.pb.h"
#include "server/reactors.h"

namespace linecover {
namespace {

constexpr int kMaxRequestBytes = 64 << 20;

class Service final : public v1::PlannerService::CallbackService {
 public:
  explicit Service(Backend backend) : backend_(std::move(backend)) {}

 private:
  using GrpcContext = grpc::CallbackServerContext;
  using Unary = grpc::ServerUnaryReactor;

  Unary* LoadGraph(GrpcContext* context, const v1::LoadGraphRequest* request,
                   v1::LoadGraphResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, RunOn::kPool, request, response);
  }
  grpc::ServerReadReactor<v1::UploadGraphRequest>* UploadGraph(
      GrpcContext* context, v1::UploadGraphResponse* response) override {
    return new UploadReactor({backend_, *context, __func__}, response);
  }
  Unary* GetGraph(GrpcContext* context, const v1::GetGraphRequest* request,
                  v1::GetGraphResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, RunOn::kCaller, request, response);
  }
  Unary* ListGraphs(GrpcContext* context, const v1::ListGraphsRequest* request,
                    v1::ListGraphsResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, RunOn::kCaller, request, response);
  }
  Unary* DeleteGraph(GrpcContext* context, const v1::DeleteGraphRequest* request,
                     v1::DeleteGraphResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, RunOn::kCaller, request, response);
  }
  grpc::ServerWriteReactor<v1::ExportGraphResponse>* ExportGraph(
      GrpcContext* context, const v1::ExportGraphRequest* request) override {
    return new DownloadReactor<v1::ExportGraphResponse>({backend_, *context, __func__}, request);
  }
  Unary* PartitionGraph(GrpcContext* context, const v1::PartitionGraphRequest* request,
                        v1::PartitionGraphResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, RunOn::kPool, request, response);
  }
  Unary* PlanTours(GrpcContext* context, const v1::PlanToursRequest* request,
                   v1::PlanToursResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, RunOn::kPool, request, response);
  }
  Unary* AssignTeams(GrpcContext* context, const v1::AssignTeamsRequest* request,
                     v1::AssignTeamsResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, RunOn::kPool, request, response);
  }
  Unary* PlanMission(GrpcContext* context, const v1::PlanMissionRequest* request,
                     v1::PlanMissionResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, RunOn::kPool, request, response);
  }
  grpc::ServerWriteReactor<v1::StreamMissionResponse>* StreamMission(
      GrpcContext* context, const v1::StreamMissionRequest* request) override {
    return new MissionReactor({backend_, *context, __func__}, request);
  }
  Unary* ReplanMission(GrpcContext* context, const v1::ReplanMissionRequest* request,
                       v1::ReplanMissionResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, RunOn::kPool, request, response);
  }
  Unary* GetPlan(GrpcContext* context, const v1::GetPlanRequest* request,
                 v1::GetPlanResponse* response) override {
    const RunOn where = request->view() == v1::PLAN_VIEW_FULL ? RunOn::kPool : RunOn::kCaller;
    return new UnaryReactor({backend_, *context, __func__}, where, request, response);
  }
  Unary* DeletePlan(GrpcContext* context, const v1::DeletePlanRequest* request,
                    v1::DeletePlanResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, RunOn::kCaller, request, response);
  }
  Unary* ListSteps(GrpcContext* context, const v1::ListStepsRequest* request,
                   v1::ListStepsResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, RunOn::kCaller, request, response);
  }
  Unary* ListSkippedEdges(GrpcContext* context, const v1::ListSkippedEdgesRequest* request,
                          v1::ListSkippedEdgesResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, RunOn::kCaller, request, response);
  }
  grpc::ServerWriteReactor<v1::ExportPlanResponse>* ExportPlan(
      GrpcContext* context, const v1::ExportPlanRequest* request) override {
    return new DownloadReactor<v1::ExportPlanResponse>({backend_, *context, __func__}, request);
  }

  const Backend backend_;
};

bool IsUnix(const std::string& address) { return address.starts_with("unix:"); }

// Both libraries would take a missing host as every interface, and gRPC a missing port as 443.
absl::Status CheckHostPort(const std::string& address) {
  const size_t colon = address.rfind(':');
  int port = -1;
  if (colon != std::string::npos && colon > 0 &&
      absl::SimpleAtoi(address.substr(colon + 1), &port) && port >= 0 && port <= 65535) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat("\"", address, "\" is not HOST:PORT"));
}

std::string WithPort(const std::string& address, int port) {
  return absl::StrCat(address.substr(0, address.rfind(':')), ":", port);
}

}  // namespace

struct Server::State {
  explicit State(const Options& options)
      : store(options.store_limits),
        pool(options.threads),
        telemetry(pool, store),
        service({store, pool, telemetry, wrap_up.get_token(), options.max_upload_bytes}) {}

  std::stop_source wrap_up;
  Store store;
  ThreadPool pool;
  Telemetry telemetry;
  Service service;
  std::unique_ptr<grpc::Server> grpc;
};

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const Options& options) {
  if (!IsUnix(options.listen)) RETURN_IF_ERROR(CheckHostPort(options.listen));
  std::unique_ptr<Server> server(new Server(options));
  State& state = *server->state_;
  if (!options.metrics_listen.empty()) {
    RETURN_IF_ERROR(CheckHostPort(options.metrics_listen));
    ASSIGN_OR_RETURN(const int port, state.telemetry.Serve(options.metrics_listen));
    server->metrics_address_ = WithPort(options.metrics_listen, port);
  }

  google::protobuf::LinkMessageReflection<grpc::health::v1::HealthCheckRequest>();
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  int port = 0;
  builder.AddListeningPort(options.listen, grpc::InsecureServerCredentials(), &port);
  // Otherwise a second server would bind the same port, silently.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.SetMaxReceiveMessageSize(kMaxRequestBytes);
  builder.RegisterService(&state.service);
  state.grpc = builder.BuildAndStart();
  if (state.grpc == nullptr) {
    return absl::UnavailableError(absl::StrCat("cannot listen on ", options.listen,
                                               ": the address is taken, or not on this machine"));
  }
  state.grpc->GetHealthCheckService()->SetServingStatus(v1::PlannerService::service_full_name(),
                                                        true);
  server->address_ = IsUnix(options.listen) ? options.listen : WithPort(options.listen, port);
  return server;
}

Server::Server(const Options& options)
    : state_(std::make_unique<State>(options)), shutdown_grace_(options.shutdown_grace) {}

Server::~Server() {
  if (state_->grpc == nullptr) return;
  state_->grpc->GetHealthCheckService()->Shutdown();
  state_->wrap_up.request_stop();
  state_->grpc->Shutdown(std::chrono::system_clock::now() + shutdown_grace_);
}

}  // namespace linecover
