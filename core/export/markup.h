#pragma once

#include <string>
#include <string_view>

namespace linecover {

inline constexpr char kXmlDeclaration[] = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

// UTF-8 `text` as the content of an XML or HTML element, or of an attribute in double quotes.
// The characters that XML 1.0 has no way to hold, such as NUL, become U+FFFD.
std::string EscapeMarkup(std::string_view text);

// <name>text</name>, with `text` escaped.
std::string Element(const char* name, std::string_view text);

// A data: address for a PNG.
std::string PngAddress(const std::string& png);

}  // namespace linecover
