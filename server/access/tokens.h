#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/access/caller.h"

namespace linecover {

// The bearer tokens that callers may present, from a file with one on each line, which may go on
// with tenant=NAME, name=NAME and read-only. Blank lines and those that start with # are skipped.
// Safe to share between threads. No error repeats a token.
class Tokens {
 public:
  // With an empty `path`, every call is let in. Otherwise none is, until Load has succeeded.
  explicit Tokens(std::string path) : path_(std::move(path)) {}

  // Reads the file, again if need be. If it can be read at all, only its good lines hold from then
  // on, even if that is an error, so that a revocation never fails.
  absl::Status Load();

  // The caller or UNAUTHENTICATED, for the value of a call's authorization header. The time that it
  // takes tells nothing of the tokens.
  absl::StatusOr<Caller> Check(std::string_view authorization) const;

 private:
  const std::string path_;
  mutable std::mutex mutex_;
  std::vector<std::pair<std::string, Caller>> by_digest_;
};

}  // namespace linecover
