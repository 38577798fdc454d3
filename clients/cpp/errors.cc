#include "clients/cpp/errors.h"

#include <google/protobuf/unknown_field_set.h>

#include "clients/cpp/internal/payloads.h"

namespace linecover {
namespace {

using google::protobuf::UnknownField;

// The strings or messages that have `number` in a serialised message. google.rpc's types are read
// this way because a second copy of them would clash with the application's.
std::vector<std::string> Fields(const std::string& message, int number) {
  google::protobuf::UnknownFieldSet fields;
  std::vector<std::string> found;
  if (!fields.ParseFromString(message)) return found;
  for (int i = 0; i < fields.field_count(); ++i) {
    const UnknownField& field = fields.field(i);
    if (field.number() == number && field.type() == UnknownField::TYPE_LENGTH_DELIMITED) {
      found.emplace_back(field.length_delimited());
    }
  }
  return found;
}

std::string Field(const std::string& message, int number) {
  const std::vector<std::string> found = Fields(message, number);
  return found.empty() ? "" : found.back();
}

std::string Payload(const absl::Status& error, const char* type) {
  return std::string(error.GetPayload(type).value_or(absl::Cord()));
}

}  // namespace

std::vector<v1::Fault> FieldFaults(const absl::Status& error) {
  constexpr int kDetails = 3;  // Of Status.
  constexpr int kTypeUrl = 1;  // Of Any.
  constexpr int kValue = 2;
  constexpr int kViolations = 1;  // Of BadRequest.
  constexpr int kField = 1;       // Of FieldViolation.
  constexpr int kDescription = 2;
  std::vector<v1::Fault> faults;
  for (const std::string& any : Fields(Payload(error, client_internal::kRpcStatus), kDetails)) {
    if (!Field(any, kTypeUrl).ends_with("/google.rpc.BadRequest")) continue;
    for (const std::string& violation : Fields(Field(any, kValue), kViolations)) {
      v1::Fault& fault = faults.emplace_back();
      fault.set_field(Field(violation, kField));
      fault.set_description(Field(violation, kDescription));
    }
  }
  return faults;
}

bool IsTransient(const absl::Status& error) {
  return error.GetPayload(client_internal::kTransient).has_value();
}

std::string RequestId(const absl::Status& error) {
  return Payload(error, client_internal::kRequestId);
}

}  // namespace linecover
