#pragma once

// Core's results as the API's messages.

#include <cstddef>
#include <utility>

#include "core/base/context.h"
#include "core/mission/planner.h"
#include "linecover/v1/plan.pb.h"
#include "server/convert/request_conversion.h"
#include "server/store/stored.h"

namespace linecover {

// Keeps the lists of one reply within the 4 MiB that a gRPC client accepts by default.
class ReplyBudget {
 public:
  // Leaves room for the fields that are not lists.
  static constexpr size_t kDefaultBytes = (4 << 20) - (64 << 10);

  explicit ReplyBudget(size_t bytes = kDefaultBytes) : left_(bytes) {}

  // Appends `item` to `list` if it fits.
  template <typename Message>
  bool Add(Message item, Repeated<Message>& list) {
    constexpr size_t kTagAndLength = 8;
    const size_t bytes = item.ByteSizeLong() + kTagAndLength;
    if (bytes > left_) return false;
    left_ -= bytes;
    list.Add(std::move(item));
    return true;
  }

 private:
  size_t left_;
};

// A summary names in `truncated_fields` the lists that did not fit `budget`; a full view has none.
v1::Plan ToProto(const StoredPlan& stored, v1::PlanView view, ReplyBudget budget = ReplyBudget());
v1::Review ToProto(const Review& review, v1::PlanView view);
v1::Metrics MetricsOf(const Plan& plan);
v1::Progress FiguresOf(const v1::Metrics& metrics);
v1::Timing ToProto(const Timing& timing);
v1::Progress ToProto(const Progress& progress);
v1::Step ToProto(const Network& network, const Step& step, double start_s);
v1::Violation ToProto(const Network& network, const Violation& violation);
v1::SkippedEdge ToProto(const Network& network, const SkippedEdge& skipped);

}  // namespace linecover
