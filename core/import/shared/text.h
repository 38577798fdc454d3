#pragma once

// The small pieces of text that readers parse or write.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace linecover {

// The length of the UTF-8 sequence that starts a text with a byte beyond ASCII; 0 if it is invalid.
size_t SequenceLength(absl::string_view text);

// Removes the first line from `text` and returns it without its LF, CR LF or CR.
absl::string_view TakeLine(absl::string_view& text);

// `text` without the white space around it, no-break spaces included.
absl::string_view Trim(absl::string_view text);

// Whether `word` is among `words`, which are parted by spaces, in any letter case.
bool IsOneOf(absl::string_view word, absl::string_view words);

// A finite number with a decimal point, which must be the whole of `text`.
std::optional<double> ParseNumber(absl::string_view text);

// The metres in a unit such as "km" or "miles"; nothing for an unknown one.
std::optional<double> MetresIn(absl::string_view unit);

// What follows the last slash or backslash; and, in lower case, what follows its last dot.
absl::string_view BaseName(absl::string_view path);
std::string Extension(absl::string_view path);

// For messages: `text` as valid UTF-8 without control characters, cut to about `limit` bytes.
std::string Printable(absl::string_view text, size_t limit = 2000);
// The same, short and in quotes.
std::string Quote(absl::string_view text);
// The first few of `names`, each quoted.
std::string QuoteList(const std::vector<std::string>& names);
// "1 way", "2 ways".
std::string Count(size_t count, absl::string_view noun);
// An option by both of its names: "join_crossings (--join-crossings)".
std::string OptionName(absl::string_view field);

}  // namespace linecover
