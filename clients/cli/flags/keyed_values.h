#pragma once

// The "KEY=VALUE,KEY=VALUE" that --team and --robot take.

#include <google/protobuf/message.h>

#include <span>
#include <string>

#include "absl/status/status.h"

namespace linecover::cli {

struct ValueKey {
  const char* name;
  const char* field;
  bool is_switch = false;  // Alone, it stands for KEY=yes.
};

// Sets the field of `message` for each key in `text`, as SetField does.
absl::Status SetKeyedValues(google::protobuf::Message& message, std::span<const ValueKey> keys,
                            const std::string& text);

}  // namespace linecover::cli
