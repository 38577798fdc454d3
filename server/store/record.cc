#include "server/store/record.h"

#include <zstd.h>

#include <bit>
#include <cstring>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/sha256.h"

namespace linecover {
namespace {

constexpr std::string_view kMagic = "LCVR";
constexpr uint32_t kVersion = 1;
constexpr size_t kVersionAt = 4;
constexpr size_t kExpiryAt = 8;
constexpr size_t kNetworkAt = 16;
constexpr size_t kExtentAt = 50;
constexpr size_t kCheckAt = 74;
constexpr size_t kFrameAt = kHeadBytes;
// PostgreSQL's limit on a value is a little over this.
constexpr size_t kMaxContentBytes = 1'000'000'000;

static_assert(std::endian::native == std::endian::little);

template <typename Number>
void Append(Number number, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

template <typename Number>
Number NumberAt(std::string_view bytes, size_t at) {
  Number number;
  std::memcpy(&number, bytes.data() + at, sizeof number);
  return number;
}

std::string Check(Kind kind, const std::string& id, std::string_view bytes) {
  return Sha256().Add(absl::StrCat(NameOf(kind), "/", id, "\n")).Add(bytes).Finish();
}

std::string LabelCheck(Kind kind, const std::string& id, std::string_view record) {
  return Check(kind, id, record.substr(0, kCheckAt)).substr(0, kLabelBytes - kCheckAt);
}

}  // namespace

const char* NameOf(Kind kind) {
  switch (kind) {
    case Kind::kNetwork:
      return "network";
    case Kind::kGraph:
      return "graph";
    case Kind::kName:
      return "name";
    case Kind::kPlan:
      return "plan";
    case Kind::kJob:
      return "job";
    case Kind::kCheckpoint:
      return "checkpoint";
    case Kind::kMark:
      return "mark";
  }
  return "";
}

absl::StatusOr<std::string> Seal(const Label& label, std::string_view content) {
  if (content.size() > kMaxContentBytes) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the ", NameOf(label.kind), " is too large to store: it has over 1 GB"));
  }
  std::string frame(ZSTD_compressBound(content.size()), '\0');
  const size_t size = ZSTD_compress(frame.data(), frame.size(), content.data(), content.size(), 1);
  if (ZSTD_isError(size) != 0) return absl::InternalError(ZSTD_getErrorName(size));
  frame.resize(size);

  std::string record(kMagic);
  Append(kVersion, record);
  Append(label.expire_s, record);
  record += label.network_id;
  record.resize(kExtentAt);
  for (const int64_t count : {label.extent.edges, label.extent.points, label.extent.steps}) {
    Append(count, record);
  }
  record += LabelCheck(label.kind, label.id, record);
  return record + Check(label.kind, label.id, frame) + frame;
}

absl::StatusOr<Label> ReadLabel(Kind kind, const std::string& id, std::string_view record) {
  if (record.size() < kLabelBytes || !record.starts_with(kMagic)) {
    return Damaged(kind, id, "it does not start as a record does");
  }
  // Every later version must keep this check where it is.
  if (record.substr(kCheckAt, kLabelBytes - kCheckAt) != LabelCheck(kind, id, record)) {
    return Damaged(kind, id, "its label fails its checksum");
  }
  if (const auto version = NumberAt<uint32_t>(record, kVersionAt); version != kVersion) {
    return TooNew(kind, id, absl::StrCat("it has format version ", version));
  }
  return Label{kind,
               id,
               NetworkNamedIn(record),
               NumberAt<int64_t>(record, kExpiryAt),
               {NumberAt<int64_t>(record, kExtentAt), NumberAt<int64_t>(record, kExtentAt + 8),
                NumberAt<int64_t>(record, kExtentAt + 16)}};
}

std::string NetworkNamedIn(std::string_view record) {
  if (record.size() < kExtentAt) return "";
  const std::string_view id = record.substr(kNetworkAt, kExtentAt - kNetworkAt);
  return std::string(id.substr(0, id.find('\0')));
}

absl::StatusOr<Opened> Unseal(Kind kind, const std::string& id, std::string_view record) {
  ASSIGN_OR_RETURN(Label label, ReadLabel(kind, id, record));
  if (record.size() < kFrameAt) return Damaged(kind, id, "it is cut short");
  const std::string_view frame = record.substr(kFrameAt);
  if (record.substr(kLabelBytes, Sha256::kBytes) != Check(kind, id, frame)) {
    return Damaged(kind, id, "it fails its checksum");
  }
  const uint64_t size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  std::string content(size <= kMaxContentBytes ? size : 0, '\0');
  if (size > kMaxContentBytes ||
      ZSTD_decompress(content.data(), size, frame.data(), frame.size()) != size) {
    return Damaged(kind, id, "it cannot be unpacked");
  }
  return Opened{std::move(label), std::move(content)};
}

absl::Status TooNew(Kind kind, const std::string& id, const std::string& why) {
  return absl::FailedPreconditionError(
      absl::StrCat("the stored ", NameOf(kind), " \"", id, "\" needs a later linecoverd: ", why));
}

absl::Status Damaged(Kind kind, const std::string& id, const std::string& how) {
  const char* remedy = kind == Kind::kName ? "Preload it again"
                       : kind == Kind::kGraph || kind == Kind::kNetwork
                           ? "Load its map again"
                           : "Delete it, and plan again";
  return absl::DataLossError(
      absl::StrCat("the stored ", NameOf(kind), " \"", id, "\" is corrupt: ", how, ". ", remedy));
}

}  // namespace linecover
