#pragma once

// Makes text that came from users safe to send and to log.

#include <cstddef>
#include <string>

namespace linecover {

// Whether `text` is valid UTF-8, as a protobuf string must be.
bool IsUtf8(const std::string& text);

// `text` as valid UTF-8 of at most `max_bytes` (3 or more). A stray byte becomes '?', and a cut
// is marked with "...".
std::string CleanText(const std::string& text, size_t max_bytes = 1000);

}  // namespace linecover
