#pragma once

#include <optional>
#include <vector>

#include "core/base/fault.h"
#include "core/export/cues/cue.h"
#include "core/export/orders/order_options.h"
#include "core/model/calendar.h"
#include "linecover/v1/orders.pb.h"

namespace linecover {

v1::Cue ToProto(const Network& network, const std::optional<Calendar>& calendar,
                const CueSheet& sheet, const Cue& cue);

OrderOptions FromProto(const v1::OrderOptions& options, std::vector<Fault>& faults);

// Of any request that picks a part of a plan.
template <typename Request>
Part PartOf(const Request& request) {
  return {request.team(), request.robot(), request.day(), request.region(), request.tour()};
}

}  // namespace linecover
