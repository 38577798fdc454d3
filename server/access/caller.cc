#include "server/access/caller.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "server/store/ids.h"

namespace linecover {

absl::StatusOr<Caller> CallerOfCertificate(const std::string& name,
                                           const std::vector<std::string>& uris) {
  Caller caller = {.name = name};
  for (const std::string& uri : uris) {
    const std::string lower = absl::AsciiStrToLower(uri);
    absl::string_view rest = lower;
    if (!absl::ConsumePrefix(&rest, "urn:linecover:")) continue;
    if (rest == "read-only") {
      caller.read_only = true;
    } else if (absl::ConsumePrefix(&rest, "tenant:") && caller.tenant.empty() &&
               IsTenantName(std::string(rest))) {
      caller.tenant = std::string(rest);
    } else {
      return absl::PermissionDeniedError(absl::StrCat(
          "the certificate has the URI \"", uri,
          "\", but may have only one urn:linecover:tenant:NAME, and urn:linecover:read-only"));
    }
  }
  return caller;
}

absl::StatusOr<Caller> Join(const Caller& token, const Caller& certificate) {
  if (!token.tenant.empty() && !certificate.tenant.empty() && token.tenant != certificate.tenant)
    return absl::PermissionDeniedError("the token and the certificate are of different tenants");
  const bool both = !token.name.empty() && !certificate.name.empty();
  return Caller{absl::StrCat(token.name, both ? ", " : "", certificate.name),
                token.tenant.empty() ? certificate.tenant : token.tenant,
                token.read_only || certificate.read_only};
}

}  // namespace linecover
