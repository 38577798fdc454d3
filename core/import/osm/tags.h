#pragma once

#include <algorithm>
#include <initializer_list>

#include "absl/functional/function_ref.h"
#include "absl/strings/string_view.h"

namespace linecover {

// The value of one of an object's tags; empty if it has none.
using Tags = absl::FunctionRef<absl::string_view(absl::string_view key)>;
using Words = std::initializer_list<absl::string_view>;

inline bool IsAmong(absl::string_view value, Words words) {
  return std::find(words.begin(), words.end(), value) != words.end();
}

// The value of the first of `keys` that the object has. They go from the most specific.
inline absl::string_view FirstTag(Tags tags, Words keys) {
  for (const absl::string_view key : keys) {
    if (const absl::string_view value = tags(key); !value.empty()) return value;
  }
  return {};
}

}  // namespace linecover
