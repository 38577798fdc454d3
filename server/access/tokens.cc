#include "server/access/tokens.h"

#include <openssl/crypto.h>

#include <algorithm>
#include <map>
#include <optional>
#include <span>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "server/store/disk.h"
#include "server/store/ids.h"
#include "server/store/sha256.h"

namespace linecover {
namespace {

// Digests all have one length, so comparing them does not give away that of a token.
std::string DigestOf(absl::string_view token) {
  return Sha256().Add({token.data(), token.size()}).Finish();
}

// From the words after a token. They may be parts of a secret, so no error repeats them.
absl::StatusOr<Caller> CallerOf(std::span<const absl::string_view> words, int line) {
  Caller caller;
  for (absl::string_view word : words) {
    if (word == "read-only") {
      caller.read_only = true;
    } else if (caller.tenant.empty() && absl::ConsumePrefix(&word, "tenant=")) {
      caller.tenant = std::string(word);
      if (!IsTenantName(caller.tenant))
        return absl::InvalidArgumentError(
            "a tenant's name has 1 to 63 small letters, digits and '-', and does not start with "
            "'-'");
    } else if (caller.name.empty() && absl::ConsumePrefix(&word, "name=") && !word.empty()) {
      caller.name = std::string(word);
    } else {
      return absl::InvalidArgumentError(
          "a token has no spaces, and after it come only tenant=NAME, name=NAME and read-only, "
          "each once");
    }
  }
  if (caller.name.empty()) caller.name = absl::StrCat("token of line ", line);
  return caller;
}

}  // namespace

absl::Status Tokens::Load() {
  if (path_.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(std::string text, ReadFile(path_));
  absl::StrReplaceAll({{"\r\n", "\n"}}, &text);
  const char* const advice = text.find('\0') != std::string::npos
                                 ? "the file has zero bytes, as UTF-16 does; save it as UTF-8"
                                 : "a token must be printable ASCII, without spaces";
  std::map<std::string, std::optional<Caller>> callers;  // By digest; none if its lines disagree.
  absl::Status status;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(text, absl::ByAnyChar("\r\n"))) {
    ++number;
    // On any line, since files get joined.
    line = absl::StripAsciiWhitespace(absl::StripPrefix(line, "\xEF\xBB\xBF"));
    if (line.empty() || line[0] == '#') continue;
    const auto refuse = [&](absl::string_view cause) {
      status.Update(
          absl::InvalidArgumentError(absl::StrCat(path_, ", line ", number, ": ", cause)));
    };
    const std::vector<absl::string_view> words =
        absl::StrSplit(line, absl::ByAnyChar(" \t"), absl::SkipEmpty());
    const auto is_plain = [](absl::string_view word) {
      return std::ranges::all_of(word, absl::ascii_isgraph);
    };
    const absl::StatusOr<Caller> caller = std::ranges::all_of(words, is_plain)
                                              ? CallerOf(std::span(words).subspan(1), number)
                                              : absl::InvalidArgumentError(advice);
    if (!caller.ok()) {
      refuse(caller.status().message());
      continue;
    }
    std::optional<Caller>& known = callers.try_emplace(DigestOf(words[0]), *caller).first->second;
    if (known && (known->tenant != caller->tenant || known->read_only != caller->read_only)) {
      known.reset();
      refuse("an earlier line gives this token other rights");
    }
  }
  if (callers.empty()) status.Update(absl::InvalidArgumentError(path_ + " holds no token"));
  const std::lock_guard lock(mutex_);
  by_digest_.clear();
  for (const auto& [digest, caller] : callers) {
    if (caller) by_digest_.emplace_back(digest, *caller);
  }
  return status;
}

absl::StatusOr<Caller> Tokens::Check(std::string_view authorization) const {
  if (path_.empty()) return Caller();
  const absl::string_view header(authorization.data(), authorization.size());
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(header, kScheme)) {
    return absl::UnauthenticatedError("the call needs the header \"authorization: Bearer TOKEN\"");
  }
  const std::string given = DigestOf(absl::StripAsciiWhitespace(header.substr(kScheme.size())));
  const std::lock_guard lock(mutex_);
  const Caller* match = nullptr;
  for (const auto& [digest, caller] : by_digest_) {
    if (CRYPTO_memcmp(digest.data(), given.data(), Sha256::kBytes) == 0) match = &caller;
  }
  if (match != nullptr) return *match;
  return absl::UnauthenticatedError("the token is not one that this server knows");
}

}  // namespace linecover
