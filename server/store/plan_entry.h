#pragma once

// What follows from a plan's entry in the catalog.

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "linecover/storage/v1/catalog.pb.h"
#include "server/store/clock.h"

namespace linecover {

using PlanEntry = storage::v1::Entry;
// A tenant, and the id of one of its plans.
using PlanKey = std::pair<std::string, std::string>;

// What to do with an entry that has been looked at.
enum class Verdict { kLeave, kWrite, kErase };

// Since 1970.
int64_t UsOf(const google::protobuf::Timestamp& time);
google::protobuf::Timestamp TimestampOf(int64_t us);

// What plans can be found by. Those of a filter are what it asks for. None has a line end.
std::vector<std::string> TermsOf(const v1::PlanStatus& status);

inline bool Exists(const PlanEntry& entry) { return !entry.version().empty(); }
// Whether it is a job that is not done.
bool IsInLine(const PlanEntry& entry);
// Whether there should be a plan's record under its id.
bool HasRecord(const PlanEntry& entry);
// When it is forgotten, unless it changes.
int64_t ExpiryUsOf(const PlanEntry& entry);

}  // namespace linecover
