#pragma once

// Adapts the handlers to gRPC's callback API: one reactor for each shape of RPC. They take messages
// as bytes, so that none is parsed before its caller has been let in and its memory granted. A
// reactor deletes itself when its call is done.

#include <grpcpp/server_context.h>
#include <grpcpp/support/byte_buffer.h>
#include <grpcpp/support/server_callback.h>

#include "server/backend.h"

namespace linecover {

struct Rpc {
  Backend& backend;
  grpc::CallbackServerContext& context;
  const google::protobuf::MethodDescriptor& method;
};

using Bytes = grpc::ByteBuffer;

grpc::ServerUnaryReactor* StartUnary(const Rpc& rpc, const Bytes& request, Bytes& response);
grpc::ServerReadReactor<Bytes>* StartUpload(const Rpc& rpc, Bytes& response);
// Sends a file in chunks.
grpc::ServerWriteReactor<Bytes>* StartExport(const Rpc& rpc, const Bytes& request);
// Sends a search's progress or a plan's status as it changes, and then the handler's response.
grpc::ServerWriteReactor<Bytes>* StartEvents(const Rpc& rpc, const Bytes& request);

}  // namespace linecover
