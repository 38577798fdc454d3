#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "absl/functional/function_ref.h"
#include "core/import/reader.h"

namespace linecover {

absl::Status CheckJsonNesting(absl::string_view text);

// Runs `read`, and makes an error of what nlohmann's library throws at a missing or wrong value.
absl::Status CatchJsonErrors(absl::FunctionRef<absl::Status()> read);

// A text as it is, nothing for null, and any other value as JSON.
std::string TextOfJson(const nlohmann::json& value);

// The reading's file as one tree, if it is within the limit for that.
absl::StatusOr<nlohmann::json> ParseJsonTree(const Reading& reading);

// The reading's file as for DecodeText, once it is known not to be nested too deeply.
absl::StatusOr<std::string> DecodeJson(const Reading& reading);

// Parses the reading's file, and hands over the items of its member `list` one at a time, so that
// no tree of the whole is built. `rest` gets the other members that are plain values. An item that
// has a value of the wrong type may throw as nlohmann's library does. Errors name the item.
absl::Status ForEachJsonItem(const Reading& reading, const char* list,
                             absl::FunctionRef<absl::Status(const nlohmann::json&)> take,
                             nlohmann::json& rest);

}  // namespace linecover
