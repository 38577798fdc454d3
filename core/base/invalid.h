#pragma once

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"

namespace linecover {

template <typename... Parts>
absl::Status Invalid(const Parts&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}

// `status`, with `place` before its message if it is INVALID_ARGUMENT.
inline absl::Status At(absl::string_view place, const absl::Status& status) {
  return absl::IsInvalidArgument(status) ? Invalid(place, ": ", status.message()) : status;
}

}  // namespace linecover
