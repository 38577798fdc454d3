#include "server/service.h"

#include "linecover/v1/planner_service.grpc.pb.h"
#include "server/reactors.h"

namespace linecover {
namespace {

class Service final : public v1::PlannerService::CallbackService {
 public:
  explicit Service(Backend& backend) : backend_(backend) {}

 private:
  using GrpcContext = grpc::CallbackServerContext;
  using Unary = grpc::ServerUnaryReactor;

  Unary* LoadGraph(GrpcContext* context, const v1::LoadGraphRequest* request,
                   v1::LoadGraphResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  grpc::ServerReadReactor<v1::UploadGraphRequest>* UploadGraph(
      GrpcContext* context, v1::UploadGraphResponse* response) override {
    return new UploadReactor({backend_, *context, __func__}, response);
  }
  Unary* GetGraph(GrpcContext* context, const v1::GetGraphRequest* request,
                  v1::GetGraphResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  Unary* ListGraphs(GrpcContext* context, const v1::ListGraphsRequest* request,
                    v1::ListGraphsResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  Unary* DeleteGraph(GrpcContext* context, const v1::DeleteGraphRequest* request,
                     v1::DeleteGraphResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  grpc::ServerWriteReactor<v1::ExportGraphResponse>* ExportGraph(
      GrpcContext* context, const v1::ExportGraphRequest* request) override {
    return new DownloadReactor<v1::ExportGraphResponse>({backend_, *context, __func__}, request);
  }
  Unary* PartitionGraph(GrpcContext* context, const v1::PartitionGraphRequest* request,
                        v1::PartitionGraphResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  Unary* PlanTours(GrpcContext* context, const v1::PlanToursRequest* request,
                   v1::PlanToursResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  Unary* AssignTeams(GrpcContext* context, const v1::AssignTeamsRequest* request,
                     v1::AssignTeamsResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  Unary* PlanMission(GrpcContext* context, const v1::PlanMissionRequest* request,
                     v1::PlanMissionResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  grpc::ServerWriteReactor<v1::StreamMissionResponse>* StreamMission(
      GrpcContext* context, const v1::StreamMissionRequest* request) override {
    return new MissionReactor({backend_, *context, __func__}, request);
  }
  Unary* ReplanMission(GrpcContext* context, const v1::ReplanMissionRequest* request,
                       v1::ReplanMissionResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  Unary* GetPlan(GrpcContext* context, const v1::GetPlanRequest* request,
                 v1::GetPlanResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  Unary* DeletePlan(GrpcContext* context, const v1::DeletePlanRequest* request,
                    v1::DeletePlanResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  Unary* ListSteps(GrpcContext* context, const v1::ListStepsRequest* request,
                   v1::ListStepsResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  Unary* ListSkippedEdges(GrpcContext* context, const v1::ListSkippedEdgesRequest* request,
                          v1::ListSkippedEdgesResponse* response) override {
    return new UnaryReactor({backend_, *context, __func__}, request, response);
  }
  grpc::ServerWriteReactor<v1::ExportPlanResponse>* ExportPlan(
      GrpcContext* context, const v1::ExportPlanRequest* request) override {
    return new DownloadReactor<v1::ExportPlanResponse>({backend_, *context, __func__}, request);
  }

  Backend& backend_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakePlannerService(Backend& backend) {
  return std::make_unique<Service>(backend);
}

}  // namespace linecover
