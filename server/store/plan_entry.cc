#include "server/store/plan_entry.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <limits>

#include "absl/strings/str_cat.h"

namespace linecover {

int64_t UsOf(const google::protobuf::Timestamp& time) {
  return google::protobuf::util::TimeUtil::TimestampToMicroseconds(time);
}

google::protobuf::Timestamp TimestampOf(int64_t us) {
  return google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(us);
}

std::vector<std::string> TermsOf(const v1::PlanStatus& status) {
  std::vector<std::string> terms;
  if (!status.graph_id().empty()) terms.push_back("graph " + status.graph_id());
  if (!status.parent_plan_id().empty()) terms.push_back("parent " + status.parent_plan_id());
  if (status.state() != v1::PLAN_STATE_UNSPECIFIED)
    terms.push_back(absl::StrCat("state ", status.state()));
  for (const auto& [key, value] : status.labels())
    terms.push_back(absl::StrCat("label ", key, "=", value));
  std::ranges::sort(terms);
  return terms;
}

bool IsInLine(const PlanEntry& entry) { return !entry.job_id().empty() && !entry.status().done(); }

bool HasRecord(const PlanEntry& entry) {
  return entry.status().done() && entry.status().has_plan();
}

int64_t ExpiryUsOf(const PlanEntry& entry) {
  if (entry.status().done()) return UsOf(entry.status().expire_time());
  // The plan of a call that was lost with its replica is made only if the caller tries again.
  return IsInLine(entry) ? std::numeric_limits<int64_t>::max()
                         : entry.lease_end_us() + 60 * kUsPerS;
}

}  // namespace linecover
