#pragma once

// The keys under which an absl::Status holds the rest of what the server said.

namespace linecover::client_internal {

inline constexpr char kRpcStatus[] = "type.googleapis.com/google.rpc.Status";
inline constexpr char kRequestId[] = "linecover/request-id";
inline constexpr char kTransient[] = "linecover/transient";

}  // namespace linecover::client_internal
