#include "server/observe/trace_context.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "server/store/ids.h"

namespace linecover {

std::string ChildTraceparent(std::string_view parent) {
  const std::vector<std::string> parts = absl::StrSplit(std::string(parent), '-');
  const auto is_hex = [&](size_t part, size_t digits) {
    return parts[part].size() == digits &&
           parts[part].find_first_not_of("0123456789abcdef") == std::string::npos;
  };
  const auto is_zero = [&](size_t part) {
    return parts[part].find_first_not_of('0') == std::string::npos;
  };
  // A later version may have further parts.
  const bool valid = parts.size() >= 4 && is_hex(0, 2) && parts[0] != "ff" &&
                     (parts.size() == 4 || !is_zero(0)) && is_hex(1, 32) && !is_zero(1) &&
                     is_hex(2, 16) && !is_zero(2) && is_hex(3, 2);
  // The flags that are known: that it is sampled, and that the trace's id is random.
  const int flags = valid ? std::stoi(parts[3], nullptr, 16) & 3 : 0;
  return absl::StrCat("00-", valid ? parts[1] : RandomHex(), "-", RandomHex().substr(0, 16), "-0",
                      flags);
}

}  // namespace linecover
