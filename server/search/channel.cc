#include "server/search/channel.h"

#include <poll.h>
#include <sys/socket.h>

#include <cerrno>
#include <climits>
#include <cstdint>
#include <utility>

#include "absl/strings/cord.h"
#include "core/base/status_macros.h"
#include "server/store/codec.h"

namespace linecover {
namespace {

// `move` is as send or recv, which may do only a part.
template <typename Byte, typename Move>
bool MoveAll(int socket, Byte* bytes, size_t size, Move move) {
  while (size > 0) {
    const ssize_t moved = move(socket, bytes, size, MSG_NOSIGNAL);
    if (moved < 0 && errno == EINTR) continue;
    if (moved <= 0) return false;
    bytes += moved;
    size -= moved;
  }
  return true;
}

absl::Status Garbled(const std::string& what) {
  return absl::InternalError(what + " was garbled between the server and its search process");
}

}  // namespace

// A message comes after its length.
bool SendMessage(int socket, const google::protobuf::Message& message) {
  const uint64_t size = message.ByteSizeLong();
  std::string bytes(reinterpret_cast<const char*>(&size), sizeof size);
  return message.AppendToString(&bytes) && MoveAll(socket, bytes.data(), bytes.size(), send);
}

bool ReceiveMessage(int socket, google::protobuf::Message& message) {
  uint64_t size = 0;
  if (!MoveAll(socket, reinterpret_cast<char*>(&size), sizeof size, recv) || size > INT_MAX)
    return false;
  std::string bytes(size, 0);
  return MoveAll(socket, bytes.data(), size, recv) && message.ParseFromString(bytes);
}

bool AwaitMessage(int socket, std::chrono::milliseconds patience) {
  pollfd ready = {socket, POLLIN, 0};
  return poll(&ready, 1, static_cast<int>(patience.count())) > 0;
}

wire::Plan Pack(const Plan& plan, const std::shared_ptr<const Network>& usual) {
  wire::Plan packed;
  packed.set_content(EncodePlan(plan));
  if (plan.network != usual) packed.set_network(EncodeNetwork(*plan.network));
  return packed;
}

absl::StatusOr<Plan> Unpack(const wire::Plan& packed, std::shared_ptr<const Network> usual) {
  if (packed.has_network()) {
    ASSIGN_OR_RETURN(usual, UnpackNetwork(packed.network()));
  }
  std::optional<StoredPlan> stored = DecodePlan(packed.content(), std::move(usual));
  if (!stored) return Garbled("a plan");
  return std::move(stored->plan);
}

wire::Result Pack(const absl::StatusOr<Planned>& planned,
                  const std::shared_ptr<const Network>& usual) {
  wire::Result packed;
  packed.set_code(planned.status().raw_code());
  packed.set_message(std::string(planned.status().message()));
  planned.status().ForEachPayload([&](absl::string_view key, const absl::Cord& payload) {
    (*packed.mutable_payloads())[std::string(key)] = std::string(payload);
  });
  if (!planned.ok()) return packed;
  if (const Plan* const plan = std::get_if<Plan>(&*planned)) {
    *packed.mutable_plan() = Pack(*plan, usual);
  } else {
    packed.set_review(std::get<v1::Review>(*planned).SerializeAsString());
  }
  return packed;
}

absl::StatusOr<Planned> Unpack(const wire::Result& packed, std::shared_ptr<const Network> usual) {
  absl::Status status(static_cast<absl::StatusCode>(packed.code()), packed.message());
  for (const auto& [key, payload] : packed.payloads()) status.SetPayload(key, absl::Cord(payload));
  RETURN_IF_ERROR(status);
  if (packed.has_review()) {
    v1::Review review;
    if (!review.ParseFromString(packed.review())) return Garbled("a review");
    return Planned(std::move(review));
  }
  ASSIGN_OR_RETURN(Plan plan, Unpack(packed.plan(), std::move(usual)));
  return Planned(std::move(plan));
}

absl::StatusOr<std::shared_ptr<const Network>> UnpackNetwork(const std::string& content) {
  std::optional<Network> network = DecodeNetwork(content);
  if (!network) return Garbled("a network");
  return std::make_shared<const Network>(*std::move(network));
}

}  // namespace linecover
