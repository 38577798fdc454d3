#include "core/import/shared/encoding.h"

#include <iconv.h>
#include <uchardet/uchardet.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "core/import/limits.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// The encoding of a script other than Latin that `bytes` are likely in; empty if there is none. Its
// words are runs of high bytes, where Latin's accents stand alone.
std::string GuessScript(absl::string_view bytes) {
  constexpr size_t kSampleBytes = size_t{256} << 10;
  std::string sample;
  size_t high = 0;
  size_t beside_another = 0;
  for (absl::string_view rest = bytes; !rest.empty() && sample.size() < kSampleBytes;) {
    const absl::string_view line = TakeLine(rest).substr(0, kSampleBytes);
    const size_t before = high;
    for (size_t i = 0; i < line.size(); ++i) {
      if ((line[i] & 0x80) == 0) continue;
      ++high;
      if (i > 0 && (line[i - 1] & 0x80) != 0) ++beside_another;
    }
    if (high > before) absl::StrAppend(&sample, line, "\n");
  }
  if (high < 4 || 5 * beside_another < 2 * high) return "";
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  if (uchardet_handle_data(detector.get(), sample.data(), sample.size()) != 0) return "";
  uchardet_data_end(detector.get());
  std::string name = uchardet_get_charset(detector.get());
  if (name == "UHC" || name == "EUC-KR") name = "CP949";
  if (name == "SHIFT_JIS") name = "CP932";
  const bool other_script =
      IsOneOf(name,
              "CP949 CP932 EUC-JP GB18030 BIG5 TIS-620 KOI8-R IBM866 "
              "WINDOWS-1251 WINDOWS-1253 ISO-8859-7 WINDOWS-1255 WINDOWS-1256");
  return other_script && ToUtf8(bytes, name).ok() ? name : "";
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
  // Windows' names for its Korean code page, which iconv lacks.
  const bool korean = IsOneOf(encoding, "949 ms949 windows-949 x-windows-949 ks_c_5601-1987");
  iconv_t opened = iconv_open("UTF-8", korean ? "CP949" : plain ? encoding.c_str() : "none");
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
    encoding = GuessScript(bytes);
    ASSIGN_OR_RETURN(text, ToUtf8(bytes, encoding.empty() ? "windows-1252" : encoding));
    reading.Warn(Quote(file.name), " is not UTF-8 (line ", LineAfter(bytes.substr(0, valid)),
                 "), so it was read as ", encoding.empty() ? "Windows-1252" : encoding,
                 "; if its names look wrong, set ", OptionName("encoding"));
  }
  if (absl::EndsWith(text, "\x1A")) text.pop_back();  // DOS's end-of-file mark.
  return text;
}

}  // namespace linecover
