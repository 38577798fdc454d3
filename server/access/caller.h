#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace linecover {

// Who makes a call, as a token or a certificate tells.
struct Caller {
  std::string name = {};    // For the log. Never a secret.
  std::string tenant = {};  // Empty for the default one.
  bool read_only = false;
};

// From a client certificate's common name and its URIs, of which urn:linecover:tenant:NAME and
// urn:linecover:read-only count. Any other under urn:linecover: is PERMISSION_DENIED.
absl::StatusOr<Caller> CallerOfCertificate(const std::string& name,
                                           const std::vector<std::string>& uris);

// One who has both. Either can name the tenant or take away rights, but they may not disagree.
absl::StatusOr<Caller> Join(const Caller& token, const Caller& certificate);

}  // namespace linecover
