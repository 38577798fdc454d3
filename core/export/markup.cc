#include "core/export/markup.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace linecover {

std::string EscapeMarkup(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const auto byte = static_cast<unsigned char>(text[0]);
    const bool noncharacter = text.starts_with("\uFFFE") || text.starts_with("\uFFFF");
    if (byte == '<') {
      escaped += "&lt;";
    } else if (byte == '>') {
      escaped += "&gt;";
    } else if (byte == '&') {
      escaped += "&amp;";
    } else if (byte == '"') {
      escaped += "&quot;";
    } else if (byte == '\t' || byte == '\n' || byte == '\r') {
      absl::StrAppend(&escaped, "&#", int{byte}, ";");  // Or a parser would normalise them.
    } else if (byte < ' ' || noncharacter) {
      escaped += "\uFFFD";
    } else {
      escaped += text[0];
    }
    text.remove_prefix(noncharacter ? 3 : 1);
  }
  return escaped;
}

std::string Element(const char* name, std::string_view text) {
  return absl::StrCat("<", name, ">", EscapeMarkup(text), "</", name, ">");
}

std::string PngAddress(const std::string& png) {
  return "data:image/png;base64," + absl::Base64Escape(png);
}

}  // namespace linecover
