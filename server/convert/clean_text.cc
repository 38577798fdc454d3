#include "server/convert/clean_text.h"

#include <google/protobuf/stubs/common.h>

namespace linecover {

using google::protobuf::internal::UTF8CoerceToStructurallyValid;
using google::protobuf::internal::UTF8SpnStructurallyValid;

bool IsUtf8(const std::string& text) {
  return static_cast<size_t>(UTF8SpnStructurallyValid(text)) == text.size();
}

std::string CleanText(const std::string& text, size_t max_bytes) {
  // Enough beyond the limit to complete the last character.
  std::string clean = text.substr(0, max_bytes + 4);
  UTF8CoerceToStructurallyValid(text.substr(0, clean.size()), clean.data(), '?');
  if (clean.size() <= max_bytes) return clean;
  clean.resize(max_bytes - 3);
  clean.resize(UTF8SpnStructurallyValid(clean));
  return clean + "...";
}

}  // namespace linecover
