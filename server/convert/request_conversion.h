#pragma once

// Requests, between the API and core. Values are copied unchecked, since core checks them; only
// what core's types cannot hold is added to `faults`.

#include <string>
#include <vector>

#include "core/base/fault.h"
#include "core/model/request.h"
#include "linecover/v1/plan.pb.h"

namespace linecover {

template <typename Message>
using Repeated = google::protobuf::RepeatedPtrField<Message>;

// The path of an element of the list at `field`.
std::string At(const std::string& field, size_t index);

Point FromProto(const v1::Point& point);
std::vector<Point> FromProto(const Repeated<v1::Point>& points);
std::vector<Track> FromProto(const Repeated<v1::Track>& tracks);
Fleet FromProto(const v1::Fleet& fleet, std::vector<Fault>& faults);
Scope FromProto(const v1::Scope& scope);
Depots FromProto(const v1::Depots& depots, std::vector<Fault>& faults);
PlanOptions FromProto(const v1::PlanOptions& options, std::vector<Fault>& faults);
std::vector<RegionInput> FromProto(const Repeated<v1::Region>& regions, std::vector<Fault>& faults);
Situation FromProto(const v1::Situation& situation, std::vector<Fault>& faults);
void CheckView(v1::PlanView view, std::vector<Fault>& faults);

// From any message with a fleet, scope, depots and options.
template <typename Message>
Request RequestOf(const Message& message, std::vector<Fault>& faults) {
  return {FromProto(message.fleet(), faults), FromProto(message.scope()),
          FromProto(message.depots(), faults), FromProto(message.options(), faults)};
}

EdgeRules FromProto(const v1::EdgeRules& rules, const std::string& field,
                    std::vector<Fault>& faults);
v1::EdgeRules ToProto(const EdgeRules& rules);
v1::Point ToProto(Point point);
v1::Fleet ToProto(const Fleet& in);
v1::Scope ToProto(const Scope& in);
v1::Depots ToProto(const Depots& in);
v1::PlanOptions ToProto(const PlanOptions& in);

// The inverse of RequestOf.
template <typename Message>
void SetRequest(const Request& request, Message& message) {
  *message.mutable_fleet() = ToProto(request.fleet);
  *message.mutable_scope() = ToProto(request.scope);
  *message.mutable_depots() = ToProto(request.depots);
  *message.mutable_options() = ToProto(request.options);
}

}  // namespace linecover
