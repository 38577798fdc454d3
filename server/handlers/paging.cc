#include "server/handlers/paging.h"

#include <algorithm>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"

namespace linecover {

Fault BadPageToken() { return {"page_token", "is not from a reply to the same request"}; }

int PageSize(int requested, int usual, std::vector<Fault>& faults) {
  if (requested < 0) faults.push_back({"page_size", "must not be negative"});
  return requested <= 0 ? usual : std::min(requested, 10 * usual);
}

std::string PageToken(const std::string& query, const std::string& position) {
  return absl::WebSafeBase64Escape(query + "\n" + position);
}

std::string PagePosition(const std::string& query, const std::string& token,
                         std::vector<Fault>& faults) {
  if (token.empty()) return "";
  std::string text;
  if (absl::WebSafeBase64Unescape(token, &text) && text.starts_with(query + "\n")) {
    return text.substr(query.size() + 1);
  }
  faults.push_back(BadPageToken());
  return "";
}

uint64_t PageOffset(const std::string& query, const std::string& token,
                    std::vector<Fault>& faults) {
  const std::string position = PagePosition(query, token, faults);
  uint64_t offset = 0;
  if (!position.empty() && !absl::SimpleAtoi(position, &offset)) faults.push_back(BadPageToken());
  return offset;
}

}  // namespace linecover
