#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "absl/status/statusor.h"

namespace linecover {

enum Resource { kStoredBytes, kGraphs, kJobs };
inline constexpr std::array kResources = {kStoredBytes, kGraphs, kJobs};

// Such as "stored_bytes", for metrics.
const char* NameOf(Resource resource);

// So much of each resource.
using Amounts = std::array<int64_t, kResources.size()>;

// The most that each tenant may have of one resource.
struct Quota {
  // From a flag's value such as "100,north=500,south=none", in which each number counts `unit`s.
  static absl::StatusOr<Quota> Parse(const std::string& text, int64_t unit);

  // Nothing if there is no limit.
  std::optional<int64_t> For(const std::string& tenant) const;

  std::optional<int64_t> usual = std::nullopt;
  std::map<std::string, std::optional<int64_t>> by_tenant = {};
};

using Quotas = std::array<Quota, kResources.size()>;

// The refusal of a tenant that has `used` of a resource.
absl::Status OverQuota(const std::string& tenant, Resource resource, int64_t used, int64_t limit);

}  // namespace linecover
