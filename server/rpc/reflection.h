#pragma once

#include <grpcpp/impl/service_type.h>

#include <memory>
#include <string>
#include <vector>

namespace linecover {

// grpc.reflection.v1, which newer clients ask for first. gRPC's own service is v1alpha. `services`
// are the server's others, beside those two and the health check.
std::unique_ptr<grpc::Service> MakeReflectionService(std::vector<std::string> services);

}  // namespace linecover
