#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "absl/functional/function_ref.h"
#include "core/import/reader.h"

namespace linecover {

// The reading's file as for DecodeText, once it is known not to be nested too deeply.
absl::StatusOr<std::string> DecodeJson(const Reading& reading);

// Parses the reading's file, and hands over the items of its member `list` one at a time, so that
// no tree of the whole is built. `rest` gets the other members that are plain values. An item that
// has a value of the wrong type may throw as nlohmann's library does. Errors name the item.
absl::Status ForEachJsonItem(const Reading& reading, const char* list,
                             absl::FunctionRef<absl::Status(const nlohmann::json&)> take,
                             nlohmann::json& rest);

}  // namespace linecover
