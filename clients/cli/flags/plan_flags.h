#pragma once

// The flags that name, find and keep stored plans.

#include <optional>
#include <string>

#include "clients/cli/flags/flag.h"
#include "linecover/v1/planner_service.pb.h"

namespace linecover::cli {

struct PlanSettings {
  bool detach = false;
  std::string request_id;
  v1::ListPlansRequest filter;  // Its labels are also those of a plan that is made.
  std::optional<int> limit;
  std::optional<double> ttl_s;

  // Gives a request for a plan its id and its labels.
  template <typename Request>
  Request Tagged(Request request) const {
    request.set_request_id(request_id);
    *request.mutable_labels() = filter.labels();
    return request;
  }
};

// Each fills in `settings`, which must outlive the flags.
Flags TagFlags(PlanSettings& settings, bool may_detach);
Flags FilterFlags(PlanSettings& settings);
Flag TtlFlag(PlanSettings& settings);

// Such as "queued".
std::string StateName(v1::PlanState state);

}  // namespace linecover::cli
