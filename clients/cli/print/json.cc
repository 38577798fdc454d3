#include "clients/cli/print/json.h"

#include <google/protobuf/util/json_util.h>
#include <google/protobuf/wrappers.pb.h>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "clients/cli/print/text.h"

namespace linecover::cli {
namespace {

std::string Enclose(const char* open, const std::vector<std::string>& parts, const char* close) {
  if (parts.empty()) return absl::StrCat(open, close);
  const std::string inside = "\n" + absl::StrJoin(parts, ",\n");
  return absl::StrCat(open, absl::StrReplaceAll(inside, {{"\n", "\n "}}), "\n", close);
}

}  // namespace

std::string ToJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = true;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;
  std::string json;
  // Only a message that holds an Any of an unknown type can fail.
  static_cast<void>(MessageToJsonString(message, &json, options));
  absl::StripAsciiWhitespace(&json);
  return json;
}

absl::Status FromJson(const std::string& json, google::protobuf::Message& message) {
  const auto status = google::protobuf::util::JsonStringToMessage(json, &message);
  if (status.ok()) return absl::OkStatus();
  return absl::InvalidArgumentError("unexpected JSON: " + status.message().ToString());
}

std::string JsonString(const std::string& text) {
  google::protobuf::StringValue value;
  value.set_value(text);
  if (!IsUtf8(text)) {  // As a path may not be.
    for (char& byte : *value.mutable_value()) byte = absl::ascii_isascii(byte) ? byte : '?';
  }
  return ToJson(value);
}

std::string JsonNumber(double number) {
  google::protobuf::DoubleValue value;
  value.set_value(number);
  return ToJson(value);
}

std::string JsonArray(const std::vector<std::string>& items) { return Enclose("[", items, "]"); }

std::string JsonObject(const std::vector<std::pair<std::string, std::string>>& members) {
  std::vector<std::string> parts;
  parts.reserve(members.size());
  for (const auto& [name, value] : members) parts.push_back(JsonString(name) + ": " + value);
  return Enclose("{", parts, "}");
}

}  // namespace linecover::cli
