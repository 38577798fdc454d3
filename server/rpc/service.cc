#include "server/rpc/service.h"

#include "linecover/v1/planner_service.grpc.pb.h"
#include "server/rpc/reactors.h"

namespace linecover {
namespace {

using GrpcContext = grpc::CallbackServerContext;

// As the generated WithRawCallbackMethod classes make them.
grpc::internal::MethodHandler* RawHandler(const google::protobuf::MethodDescriptor& method,
                                          Backend& backend) {
  if (method.client_streaming()) {
    return new grpc::internal::CallbackClientStreamingHandler<Bytes, Bytes>(
        [&](GrpcContext* context, Bytes* response) {
          return StartUpload({backend, *context, method}, *response);
        });
  }
  if (method.server_streaming()) {
    const auto start = method.name().starts_with("Export") ? StartExport : StartEvents;
    return new grpc::internal::CallbackServerStreamingHandler<Bytes, Bytes>(
        [&, start](GrpcContext* context, const Bytes* request) {
          return start({backend, *context, method}, *request);
        });
  }
  return new grpc::internal::CallbackUnaryHandler<Bytes, Bytes>(
      [&](GrpcContext* context, const Bytes* request, Bytes* response) {
        return StartUnary({backend, *context, method}, *request, *response);
      });
}

class Planner final : public v1::PlannerService::Service {
 public:
  explicit Planner(Backend& backend) {
    const google::protobuf::ServiceDescriptor& service =
        *v1::GetPlanRequest::descriptor()->file()->service(0);
    for (int i = 0; i < service.method_count(); ++i) {
      MarkMethodRawCallback(i, RawHandler(*service.method(i), backend));
    }
  }
};

}  // namespace

std::unique_ptr<grpc::Service> MakePlannerService(Backend& backend) {
  return std::make_unique<Planner>(backend);
}

}  // namespace linecover
