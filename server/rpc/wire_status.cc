#include "server/rpc/wire_status.h"

#include <algorithm>
#include <vector>

#include "absl/strings/cord.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/fault.h"
#include "google/rpc/error_details.pb.h"
#include "google/rpc/status.pb.h"
#include "server/convert/clean_text.h"

namespace linecover {
namespace {

constexpr const char* kRetryDelayKey = "linecover/retry-delay-ms";
constexpr const char* kQuotaSubjectKey = "linecover/quota-subject";
constexpr size_t kMaxPlainMessageBytes = 2000;
constexpr size_t kMaxDescriptionBytes = 400;
// The details hold the faults twice, as the message and as violations, and base64 adds a third:
// 1,900 + (1,900 + 2,100) * 4 / 3 leaves 950 bytes for the other headers.
constexpr size_t kMaxEncodedMessageBytes = 1900;
constexpr size_t kMaxDetailBytes = 2100;

// In a message, any byte but printable ASCII is sent as %XX.
size_t EncodedSize(const std::string& text) {
  return text.size() + 2 * std::ranges::count_if(text, [](unsigned char byte) {
                         return byte < ' ' || byte > '~' || byte == '%';
                       });
}

// gRPC libraries insist that the two messages agree, so it is sent twice.
WireStatus WithDetail(const absl::Status& status, const std::string& message,
                      const google::protobuf::Message& detail) {
  google::rpc::Status details;
  details.set_code(status.raw_code());
  details.set_message(message);
  details.add_details()->PackFrom(detail);
  return {message, details.SerializeAsString()};
}

}  // namespace

absl::Status BusyError(const std::string& message, std::chrono::milliseconds delay) {
  absl::Status status = absl::ResourceExhaustedError(message);
  status.SetPayload(kRetryDelayKey, absl::Cord(absl::StrCat(delay.count())));
  return status;
}

std::optional<std::chrono::milliseconds> RetryDelayOf(const absl::Status& status) {
  const absl::optional<absl::Cord> payload = status.GetPayload(kRetryDelayKey);
  int64_t count = 0;
  if (!payload || !absl::SimpleAtoi(std::string(*payload), &count)) return std::nullopt;
  return std::chrono::milliseconds(count);
}

absl::Status QuotaError(const std::string& subject, const std::string& description) {
  absl::Status status = absl::ResourceExhaustedError(description);
  status.SetPayload(kQuotaSubjectKey, absl::Cord(subject));
  return status;
}

WireStatus ToWire(const absl::Status& status) {
  if (const absl::optional<absl::Cord> subject = status.GetPayload(kQuotaSubjectKey)) {
    google::rpc::QuotaFailure failure;
    google::rpc::QuotaFailure::Violation& violation = *failure.add_violations();
    violation.set_subject(std::string(*subject));
    violation.set_description(std::string(status.message()));
    return WithDetail(status, violation.description(), failure);
  }
  if (const std::optional<std::chrono::milliseconds> delay = RetryDelayOf(status)) {
    google::rpc::RetryInfo retry;
    retry.mutable_retry_delay()->set_seconds(delay->count() / 1000);
    retry.mutable_retry_delay()->set_nanos(static_cast<int>(delay->count() % 1000) * 1'000'000);
    return WithDetail(status, std::string(status.message()), retry);
  }
  const std::vector<Fault> faults = FaultsOf(status);
  if (faults.empty()) {
    return {CleanText(std::string(status.message()), kMaxPlainMessageBytes), ""};
  }
  std::string message;
  google::rpc::BadRequest violations;
  for (const Fault& fault : faults) {
    google::rpc::BadRequest::FieldViolation violation;
    violation.set_field(CleanText(fault.field, kMaxDescriptionBytes));
    violation.set_description(CleanText(fault.description, kMaxDescriptionBytes));
    const std::string line =
        absl::StrCat(message.empty() ? "" : "\n", violation.field(), ": ", violation.description());
    if (EncodedSize(message + line) > kMaxEncodedMessageBytes ||
        violations.ByteSizeLong() + violation.ByteSizeLong() > kMaxDetailBytes) {
      break;
    }
    message += line;
    *violations.add_field_violations() = violation;
  }
  const size_t left_out = faults.size() - violations.field_violations_size();
  if (left_out > 0) absl::StrAppend(&message, "\nand ", left_out, " more faults");
  return WithDetail(status, message, violations);
}

}  // namespace linecover
