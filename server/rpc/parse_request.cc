#include "server/rpc/parse_request.h"

#include <grpcpp/support/proto_buffer_reader.h>

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace linecover {
namespace {

// Hands out its bytes in small pieces, for as long as `may_go_on` says so.
class MeteredReader final : public grpc::ProtoBufferReader {
 public:
  MeteredReader(grpc::ByteBuffer& bytes, absl::FunctionRef<bool()> may_go_on)
      : ProtoBufferReader(&bytes), may_go_on_(may_go_on) {}

  bool Next(const void** data, int* size) override {
    constexpr int kPieceBytes = 16 << 10;
    if (!may_go_on_() || !ProtoBufferReader::Next(data, size)) return false;
    if (*size > kPieceBytes) BackUp(*size - kPieceBytes);
    *size = std::min(*size, kPieceBytes);
    return true;
  }

 private:
  absl::FunctionRef<bool()> may_go_on_;
};

}  // namespace

absl::Status Parse(const grpc::ByteBuffer& bytes, google::protobuf::Message& message,
                   absl::FunctionRef<absl::Status(size_t bytes)> reserve) {
  absl::Status status;
  // Long strings lie outside the arena, and the handler copies what is in it.
  const auto may_go_on = [&] {
    status.Update(reserve(2 * bytes.Length() + 2 * message.GetArena()->SpaceAllocated()));
    return status.ok();
  };
  grpc::ByteBuffer shared = bytes;
  MeteredReader reader(shared, may_go_on);
  const bool parsed = bytes.Valid() && message.ParseFromZeroCopyStream(&reader);
  RETURN_IF_ERROR(status);
  if (parsed) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("the request is not a ", message.GetTypeName(),
                                                 ", or has a string that is not UTF-8"));
}

}  // namespace linecover
