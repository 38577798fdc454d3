#include "server/access/tokens.h"

#include <openssl/crypto.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "server/store/disk.h"
#include "server/store/sha256.h"

namespace linecover {
namespace {

// Digests all have one length, so comparing them does not give away that of a token.
std::string DigestOf(absl::string_view token) {
  return Sha256().Add({token.data(), token.size()}).Finish();
}

}  // namespace

absl::Status Tokens::Load() {
  if (path_.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(std::string text, ReadFile(path_));
  absl::StrReplaceAll({{"\r\n", "\n"}}, &text);
  const char* const advice = text.find('\0') != std::string::npos
                                 ? "the file has zero bytes, as UTF-16 does; save it as UTF-8"
                                 : "a token must be printable ASCII, without spaces";
  std::vector<std::string> digests;
  absl::Status status;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(text, absl::ByAnyChar("\r\n"))) {
    ++number;
    // On any line, since files get joined.
    line = absl::StripAsciiWhitespace(absl::StripPrefix(line, "\xEF\xBB\xBF"));
    if (line.empty() || line[0] == '#') continue;
    if (std::ranges::all_of(line, absl::ascii_isgraph)) {
      digests.push_back(DigestOf(line));
    } else {
      status.Update(
          absl::InvalidArgumentError(absl::StrCat(path_, ", line ", number, ": ", advice)));
    }
  }
  if (digests.empty()) status.Update(absl::InvalidArgumentError(path_ + " holds no token"));
  const std::lock_guard lock(mutex_);
  digests_ = std::move(digests);
  return status;
}

absl::Status Tokens::Check(std::string_view authorization) const {
  if (path_.empty()) return absl::OkStatus();
  const absl::string_view header(authorization.data(), authorization.size());
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(header, kScheme)) {
    return absl::UnauthenticatedError("the call needs the header \"authorization: Bearer TOKEN\"");
  }
  const std::string given = DigestOf(absl::StripAsciiWhitespace(header.substr(kScheme.size())));
  const std::lock_guard lock(mutex_);
  int matches = 0;
  for (const std::string& digest : digests_) {
    matches += static_cast<int>(CRYPTO_memcmp(digest.data(), given.data(), Sha256::kBytes) == 0);
  }
  return matches > 0 ? absl::OkStatus()
                     : absl::UnauthenticatedError("the token is not one that this server knows");
}

}  // namespace linecover
