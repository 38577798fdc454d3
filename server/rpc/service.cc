// Each RPC is served as bytes, through the WithRawCallbackMethod class that gRPC generates for it.

#include "server/rpc/service.h"

#include "linecover/v1/planner_service.grpc.pb.h"
#include "server/rpc/reactors.h"

namespace linecover {
namespace {

// Every RPC, with the shape of its calls.
// clang-format off
#define LINECOVER_RPCS(UNARY, UPLOAD, EXPORT, EVENTS) \
  UNARY(LoadGraph) UPLOAD(UploadGraph) UNARY(PatchGraph) \
  UNARY(GetGraph) UNARY(ListGraphs) UNARY(DeleteGraph) \
  EXPORT(ExportGraph) UNARY(PartitionGraph) UNARY(PlanTours) \
  UNARY(AssignTeams) UNARY(PlanMission) EVENTS(StreamMission) \
  UNARY(ReplanMission) UNARY(StartMission) UNARY(StartReplan) \
  UNARY(GetPlanStatus) UNARY(WaitPlan) EVENTS(WatchPlan) \
  UNARY(CancelPlan) UNARY(ListPlans) UNARY(ExtendPlan) \
  UNARY(GetPlan) UNARY(DeletePlan) UNARY(ListSteps) \
  UNARY(ListCues) UNARY(ListSkippedEdges) EXPORT(ExportPlan) \
  UNARY(ScoreRoutes) EXPORT(AuditPlan)
// clang-format on

#define LINECOVER_OPEN(name) v1::PlannerService::WithRawCallbackMethod_##name <
#define LINECOVER_CLOSE(name) >
using RawService = LINECOVER_RPCS(LINECOVER_OPEN, LINECOVER_OPEN, LINECOVER_OPEN,
                                  LINECOVER_OPEN) v1::PlannerService::Service
    LINECOVER_RPCS(LINECOVER_CLOSE, LINECOVER_CLOSE, LINECOVER_CLOSE, LINECOVER_CLOSE);

#define LINECOVER_UNARY(name)                                                                 \
  grpc::ServerUnaryReactor* name(GrpcContext* context, const Bytes* request, Bytes* response) \
      override {                                                                              \
    return StartUnary(RpcOf(#name, *context), *request, *response);                           \
  }
#define LINECOVER_UPLOAD(name)                                                           \
  grpc::ServerReadReactor<Bytes>* name(GrpcContext* context, Bytes* response) override { \
    return StartUpload(RpcOf(#name, *context), *response);                               \
  }
#define LINECOVER_STREAM(name, start)                                                          \
  grpc::ServerWriteReactor<Bytes>* name(GrpcContext* context, const Bytes* request) override { \
    return start(RpcOf(#name, *context), *request);                                            \
  }
#define LINECOVER_EXPORT(name) LINECOVER_STREAM(name, StartExport)
#define LINECOVER_EVENTS(name) LINECOVER_STREAM(name, StartEvents)

class Planner final : public RawService {
 public:
  using GrpcContext = grpc::CallbackServerContext;

  explicit Planner(Backend& backend) : backend_(backend) {}

  LINECOVER_RPCS(LINECOVER_UNARY, LINECOVER_UPLOAD, LINECOVER_EXPORT, LINECOVER_EVENTS)

 private:
  Rpc RpcOf(const char* name, GrpcContext& context) const {
    return {backend_, context,
            *v1::GetPlanRequest::descriptor()->file()->service(0)->FindMethodByName(name)};
  }

  Backend& backend_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakePlannerService(Backend& backend) {
  return std::make_unique<Planner>(backend);
}

}  // namespace linecover
