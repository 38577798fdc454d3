#pragma once

// What follows from a plan's entry in the catalog.

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "linecover/storage/v1/catalog.pb.h"

namespace linecover {

using PlanEntry = storage::v1::Entry;
// A tenant, and the id of one of its plans.
using PlanKey = std::pair<std::string, std::string>;

inline constexpr int64_t kUsPerS = 1'000'000;

// Since 1970.
int64_t NowUs();
int64_t UsOf(const google::protobuf::Timestamp& time);
google::protobuf::Timestamp TimestampOf(int64_t us);

// What plans can be found by. Those of a filter are what it asks for. None has a line end.
std::vector<std::string> TermsOf(const v1::PlanStatus& status);

// Whether it is a job that is not done.
bool IsInLine(const PlanEntry& entry);
// Whether there should be a plan's record under its id.
bool HasRecord(const PlanEntry& entry);
// When it is forgotten, unless it changes.
int64_t ExpiryUsOf(const PlanEntry& entry);

}  // namespace linecover
