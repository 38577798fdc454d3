#pragma once

#include <grpcpp/security/credentials.h>

#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "clients/cpp/options.h"

namespace linecover::client_internal {

// Reads the files and checks them, for gRPC would only log their faults and fail to connect.
absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> Credentials(
    const std::optional<ClientOptions::Tls>& tls);

}  // namespace linecover::client_internal
