#pragma once

// How a server and a search process talk: the messages of wire.proto, on a socket.

#include <chrono>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "search/wire.pb.h"
#include "server/search/planning.h"

namespace linecover {

// Each is false if the other side has gone, or if the socket's own timeout has passed.
bool SendMessage(int socket, const google::protobuf::Message& message);
bool ReceiveMessage(int socket, google::protobuf::Message& message);
// Whether a message, or the end, has begun to arrive within `patience`.
bool AwaitMessage(int socket, std::chrono::milliseconds patience);

// `usual` is the network that is planned on, which both sides have.
wire::Plan Pack(const Plan& plan, const std::shared_ptr<const Network>& usual);
absl::StatusOr<Plan> Unpack(const wire::Plan& packed, std::shared_ptr<const Network> usual);
wire::Result Pack(const absl::StatusOr<Planned>& planned,
                  const std::shared_ptr<const Network>& usual);
absl::StatusOr<Planned> Unpack(const wire::Result& packed, std::shared_ptr<const Network> usual);
absl::StatusOr<std::shared_ptr<const Network>> UnpackNetwork(const std::string& content);

}  // namespace linecover
