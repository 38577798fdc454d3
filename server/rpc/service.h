#pragma once

#include <grpcpp/server_builder.h>

#include <memory>

#include "server/backend.h"

namespace linecover {

// linecover.v1.PlannerService. `backend` must outlive it.
std::unique_ptr<grpc::Service> MakePlannerService(Backend& backend);

}  // namespace linecover
