#pragma once

#include <grpcpp/impl/service_type.h>

#include <memory>

#include "server/backend.h"

namespace linecover {

// linecover.v1.PlannerService. `backend` must outlive it.
std::unique_ptr<grpc::Service> MakePlannerService(Backend& backend);

}  // namespace linecover
