#pragma once

// JSON texts, indented and without a final line end.

#include <google/protobuf/message.h>

#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"

namespace linecover::cli {

// With the API's own field names, and with zeros spelt out.
std::string ToJson(const google::protobuf::Message& message);

// Refuses fields that `message` does not have.
absl::Status FromJson(const std::string& json, google::protobuf::Message& message);

// For what the API has no message for. Items and members are JSON already.
std::string JsonString(const std::string& text);
std::string JsonNumber(double number);
std::string JsonArray(const std::vector<std::string>& items);
std::string JsonObject(const std::vector<std::pair<std::string, std::string>>& members);

}  // namespace linecover::cli
