#include "server/store/quotas.h"

#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "server/rpc/wire_status.h"
#include "server/store/ids.h"

namespace linecover {

const char* NameOf(Resource resource) {
  return std::array{"stored_bytes", "graphs", "jobs"}[resource];
}

absl::StatusOr<Quota> Quota::Parse(const std::string& text, int64_t unit) {
  constexpr int64_t kMost = 1'000'000'000;
  Quota quota;
  for (const absl::string_view item : absl::StrSplit(text, ',', absl::SkipEmpty())) {
    const size_t equals = item.find('=');
    const bool named = equals != absl::string_view::npos;
    const std::string tenant(item.substr(0, named ? equals : 0));
    const absl::string_view value = item.substr(equals + 1);
    int64_t count = 0;
    const bool counted = absl::SimpleAtoi(value, &count) && count >= 0 && count <= kMost;
    if (named ? !IsTenantName(tenant) || !(counted || value == "none") : !counted) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "\"%s\" must be N, TENANT=N or TENANT=none, with N from 0 to %d", item, kMost));
    }
    const auto limit = counted ? std::optional(count * unit) : std::nullopt;
    if (named ? !quota.by_tenant.emplace(tenant, limit).second
              : std::exchange(quota.usual, limit).has_value()) {
      return absl::InvalidArgumentError(absl::StrFormat("\"%s\" repeats an earlier limit", item));
    }
  }
  return quota;
}

std::optional<int64_t> Quota::For(const std::string& tenant) const {
  const auto own = by_tenant.find(tenant);
  return own != by_tenant.end() ? own->second : usual;
}

absl::Status OverQuota(const std::string& tenant, Resource resource, int64_t used, int64_t limit) {
  const std::string description =
      resource == kStoredBytes
          ? absl::StrFormat(
                "you store %.2f MiB, and this does not fit your quota of %d MiB; "
                "delete plans or graphs",
                static_cast<double>(used) / (1 << 20), limit >> 20)
      : resource == kGraphs
          ? absl::StrFormat("your quota of graphs is %d, and you have %d; delete one", limit, used)
          : absl::StrFormat(
                "your quota of jobs that are not done is %d, and you have %d; wait "
                "for one, or cancel it",
                limit, used);
  return QuotaError(absl::StrFormat("tenant:%s/%s", tenant, NameOf(resource)), description);
}

}  // namespace linecover
