#pragma once

// A request id names its plan. The first call with it makes that plan's entry, and the others find
// it.

#include <string>
#include <vector>

#include "linecover/v1/planner_service.pb.h"
#include "server/handlers/call.h"

namespace linecover {

using Labels = google::protobuf::Map<std::string, std::string>;

void CheckLabels(const Labels& labels, std::vector<Fault>& faults);

// Sets the call's origin and plan id from a request that makes a plan, and whether an earlier call
// has made it. NotYet while another call is making it.
absl::Status Identify(const google::protobuf::Message& request, const std::string& request_id,
                      const Labels& labels, Call& call);

// ALREADY_EXISTS if `entry` is of another request than the call's.
absl::Status CheckSameRequest(const std::string& digest, const Call& call);

// The entry of a plan that was made before. It is written again, since an answer promises that it
// lasts, and the write that made it may have been cut off before it reached a standby.
absl::StatusOr<PlanEntry> Recall(const Call& call);

}  // namespace linecover
