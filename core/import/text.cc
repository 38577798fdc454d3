#include "core/import/text.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "core/import/limits.h"

namespace linecover {
namespace {

// The length of the UTF-8 sequence that starts a text with a byte beyond ASCII; 0 if it is invalid.
size_t SequenceLength(absl::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  uint32_t code = lead & (0x7FU >> length);
  for (size_t i = 1; i < length; ++i) {
    if ((text[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3F);
  }
  constexpr std::array<uint32_t, 5> kLeast = {0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code < kLeast[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

// Whether `bytes` are UTF-8 with a few faults, since a code page seldom looks like UTF-8 by chance.
bool IsMostlyUtf8(absl::string_view bytes) {
  int64_t lead = 0;
  while (!bytes.empty()) {
    const size_t length = (bytes[0] & 0x80) == 0 ? 1 : SequenceLength(bytes);
    if (length != 1) lead += length == 0 ? -1 : 1;
    bytes.remove_prefix(std::max<size_t>(length, 1));
  }
  return lead > 0;
}

size_t LineAfter(absl::string_view text) { return std::count(text.begin(), text.end(), '\n') + 1; }

// The encoding that the start of `bytes` shows, or nothing. Removes a byte-order mark.
std::string TakeMarkedEncoding(absl::string_view& bytes) {
  if (absl::ConsumePrefix(&bytes, "\xEF\xBB\xBF")) return "UTF-8";
  if (absl::ConsumePrefix(&bytes, {"\xFF\xFE\0\0", 4})) return "UTF-32LE";
  if (absl::ConsumePrefix(&bytes, {"\0\0\xFE\xFF", 4})) return "UTF-32BE";
  if (absl::ConsumePrefix(&bytes, "\xFF\xFE")) return "UTF-16LE";
  if (absl::ConsumePrefix(&bytes, "\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 4) return "";
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) return "UTF-16BE";
  return "";
}

}  // namespace

absl::StatusOr<std::string> ToUtf8(absl::string_view bytes, const std::string& encoding) {
  // iconv takes a name without letters for the locale's, and a slash for a switch like //IGNORE.
  const bool plain = absl::ascii_isalnum(encoding[0]) && !absl::StrContains(encoding, '/');
  iconv_t opened = iconv_open("UTF-8", plain ? encoding.c_str() : "none");
  if (reinterpret_cast<intptr_t>(opened) == -1) {
    return Invalid(OptionName("encoding"), " is ", Quote(encoding),
                   ", which is not a known encoding such as windows-1252 or shift_jis");
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string text;
  char* in = const_cast<char*>(bytes.data());  // iconv does not write to it.
  size_t left = bytes.size();
  std::array<char, 1 << 14> chunk;
  for (bool flushed = false; !flushed;) {
    char* out = chunk.data();
    size_t room = chunk.size();
    flushed = left == 0;
    const size_t result = iconv(opened, flushed ? nullptr : &in, &left, &out, &room);
    const bool failed = result == static_cast<size_t>(-1) && errno != E2BIG;
    text.append(chunk.data(), out);
    if (failed) {
      return Invalid("line ", LineAfter(text), " is not ", encoding,
                     " text; name the file's encoding with ", OptionName("encoding"));
    }
    if (text.size() > kMaxUnpackedBytes) {
      return Invalid("as UTF-8, the text is over the limit of ", kMaxUnpackedBytes >> 20, " MiB");
    }
  }
  if (Utf8Prefix(text) < text.size()) return Invalid("the text is not ", encoding);
  return text;
}

size_t Utf8Prefix(absl::string_view text) {
  size_t at = 0;
  while (at < text.size()) {
    const size_t length = (text[at] & 0x80) == 0 ? 1 : SequenceLength(text.substr(at));
    if (length == 0) break;
    at += length;
  }
  return at;
}

absl::StatusOr<std::string> DecodeText(const FileView& file, const Reading& reading) {
  absl::string_view bytes = file.bytes;
  std::string encoding = TakeMarkedEncoding(bytes);
  if (encoding.empty()) encoding = reading.options.encoding;
  std::string text;
  if (!encoding.empty()) {
    ASSIGN_OR_RETURN(text, ToUtf8(bytes, encoding));
  } else if (const size_t valid = Utf8Prefix(bytes); valid == bytes.size()) {
    text = std::string(bytes);
  } else if (IsMostlyUtf8(bytes)) {
    return Invalid("line ", LineAfter(bytes.substr(0, valid)),
                   " is not UTF-8, though most of the text is; mend it, or set ",
                   OptionName("encoding"));
  } else {
    ASSIGN_OR_RETURN(text, ToUtf8(bytes, "windows-1252"));
    reading.Warn(Quote(file.name), " is not UTF-8 (line ", LineAfter(bytes.substr(0, valid)),
                 "), so it was read as Windows-1252; if its names look wrong, set ",
                 OptionName("encoding"));
  }
  if (absl::EndsWith(text, "\x1A")) text.pop_back();  // DOS's end-of-file mark.
  return text;
}

absl::string_view TakeLine(absl::string_view& text) {
  const auto* end =
      std::find_if(text.begin(), text.end(), [](char c) { return c == '\n' || c == '\r'; });
  const absl::string_view line = text.substr(0, end - text.begin());
  text.remove_prefix(line.size());
  absl::ConsumePrefix(&text, "\r");
  absl::ConsumePrefix(&text, "\n");
  return line;
}

absl::string_view Trim(absl::string_view text) {
  constexpr absl::string_view kNoBreakSpace = "\xC2\xA0";
  do {
    text = absl::StripAsciiWhitespace(text);
  } while (absl::ConsumePrefix(&text, kNoBreakSpace) || absl::ConsumeSuffix(&text, kNoBreakSpace));
  return text;
}

std::optional<double> ParseNumber(absl::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !std::isfinite(value)) return std::nullopt;
  return value;
}

absl::string_view BaseName(absl::string_view path) {
  return path.substr(path.find_last_of("/\\") + 1);
}

std::string Extension(absl::string_view path) {
  const absl::string_view name = BaseName(path);
  const size_t dot = name.rfind('.');
  return dot == absl::string_view::npos ? "" : absl::AsciiStrToLower(name.substr(dot + 1));
}

std::string Printable(absl::string_view text, size_t limit) {
  std::string result;
  while (!text.empty() && result.size() < limit) {
    const size_t length = (text[0] & 0x80) == 0 ? 1 : SequenceLength(text);
    const bool shown = length > 1 || (length == 1 && !absl::ascii_iscntrl(text[0]));
    absl::StrAppend(&result, shown ? text.substr(0, length) : "?");
    text.remove_prefix(std::max<size_t>(length, 1));
  }
  return text.empty() ? result : result + "...";
}

std::string Quote(absl::string_view text) { return absl::StrCat("\"", Printable(text, 80), "\""); }

std::string QuoteList(const std::vector<std::string>& names) {
  constexpr size_t kShown = 12;
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), kShown); ++i) {
    absl::StrAppend(&list, i == 0 ? "" : ", ", Quote(names[i]));
  }
  if (names.size() > kShown) absl::StrAppend(&list, " and ", names.size() - kShown, " more");
  return list;
}

std::string Count(size_t count, absl::string_view noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

std::string OptionName(absl::string_view field) {
  // Flags take their unit in the value, not in the name.
  return absl::StrCat(field, " (--",
                      absl::StrReplaceAll(absl::StripSuffix(field, "_m"), {{"_", "-"}}), ")");
}

}  // namespace linecover
