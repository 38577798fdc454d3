#pragma once

#include <google/protobuf/message.h>
#include <google/protobuf/util/json_util.h>

#include <string>

#include "absl/status/status.h"

namespace linecover::cli {

// Indented, with the API's own field names and with zeros spelt out.
inline std::string ToJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = true;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;
  std::string json;
  // Only a message that holds an Any of an unknown type can fail.
  static_cast<void>(MessageToJsonString(message, &json, options));
  return json;
}

// Refuses fields that `message` does not have.
inline absl::Status FromJson(const std::string& json, google::protobuf::Message& message) {
  const auto status = google::protobuf::util::JsonStringToMessage(json, &message);
  if (status.ok()) return absl::OkStatus();
  return absl::InvalidArgumentError("unexpected JSON: " + status.message().ToString());
}

}  // namespace linecover::cli
