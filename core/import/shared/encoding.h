#pragma once

// From the bytes of a file to UTF-8.

#include <cstddef>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/import/reader.h"

namespace linecover {

// The length of the longest prefix of `text` that is valid UTF-8.
size_t Utf8Prefix(absl::string_view text);

// `bytes`, which are in an `encoding` that iconv knows, as UTF-8.
absl::StatusOr<std::string> ToUtf8(absl::string_view bytes, const std::string& encoding);

// `file` as UTF-8 without a byte-order mark. It is read by its mark, else as UTF-16 if its zero
// bytes show that, else by the `encoding` option, else as UTF-8, else with a warning in the
// code page of another script that it seems to have, or as Windows-1252.
absl::StatusOr<std::string> DecodeText(const FileView& file, const Reading& reading);

}  // namespace linecover
