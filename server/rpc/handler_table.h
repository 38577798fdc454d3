#pragma once

#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/handlers/handlers.h"
#include "server/load/admission.h"

namespace linecover {

// An RPC with one request, with its types erased.
struct Handler {
  using Message = google::protobuf::Message;

  const Message* prototype = nullptr;  // Of its request.
  // Identifies the plan that the call makes, if any. Gives the id of the stored plan that it reads,
  // or nothing if there is none.
  std::function<absl::StatusOr<std::string>(const Message&, Call&)> prepare;
  std::function<absl::StatusOr<Estimate>(const Message&, const Call&)> estimate;
  // Gives the last response, serialised, or else an export for TakeHead.
  std::function<absl::StatusOr<std::string>(const Message&, const Call&)> handle;
};

// Of any RPC but UploadGraph.
const Handler& HandlerFor(const google::protobuf::MethodDescriptor& rpc);

// Leaves an export's file, and returns the other fields of its first chunk, serialised.
std::string TakeHead(std::string& exported);

}  // namespace linecover
