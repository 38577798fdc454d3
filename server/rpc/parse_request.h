#pragma once

#include <google/protobuf/message.h>
#include <grpcpp/support/byte_buffer.h>

#include <cstddef>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace linecover {

// Fills `message`, which must be on an arena, from `bytes`. A message can take seventy times its
// bytes, so `reserve` is asked for the memory as it grows, and its refusal ends the parsing.
absl::Status Parse(const grpc::ByteBuffer& bytes, google::protobuf::Message& message,
                   absl::FunctionRef<absl::Status(size_t bytes)> reserve);

}  // namespace linecover
