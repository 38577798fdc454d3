// To spell out zeros, protobuf builds a tree of 5 KB for each step. So the plan is printed without
// its steps, and they are printed in batches into the empty lists that this leaves.

#include "server/convert/plan_json.h"

#include <google/protobuf/util/json_util.h>

#include <algorithm>
#include <deque>
#include <utility>

#include "core/base/status_macros.h"

namespace linecover {
namespace {

using Steps = google::protobuf::RepeatedPtrField<v1::Step>;

absl::StatusOr<std::string> Print(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;
  std::string json;
  const auto status = MessageToJsonString(message, &json, options);
  if (!status.ok()) return absl::InternalError(status.ToString());
  return json;
}

// Appends the elements of the list, without its brackets.
absl::Status AppendSteps(Steps steps, const Context& context, std::string& json) {
  constexpr int kBatchSize = 500;
  for (int first = 0; first < steps.size(); first += kBatchSize) {
    RETURN_IF_ERROR(context.Check());
    v1::Drive batch;  // Its only list is of steps.
    for (int i = first; i < std::min(first + kBatchSize, steps.size()); ++i) {
      batch.mutable_steps()->Add(std::move(steps[i]));
    }
    ASSIGN_OR_RETURN(const std::string text, Print(batch));
    if (first > 0) json += ',';
    const size_t start = text.find('[') + 1;
    json.append(text, start, text.rfind(']') - start);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::string> WriteJson(v1::Plan plan, const Context& context) {
  // In the order of the fields. No id can look like one of these starts: its quotes are escaped.
  std::deque<std::pair<std::string, Steps>> lists;
  const auto take = [&](const char* start, Steps* steps) {
    lists.emplace_back(start, Steps()).second.Swap(steps);
  };
  for (v1::Region& region : *plan.mutable_regions()) {
    for (v1::Tour& tour : *region.mutable_tours()) take(R"("steps":[)", tour.mutable_steps());
  }
  for (v1::Itinerary& itinerary : *plan.mutable_itineraries()) {
    for (v1::Drive& drive : *itinerary.mutable_drives()) {
      take(R"("steps":[)", drive.mutable_steps());
    }
  }
  take(R"("done":[)", plan.mutable_done());

  ASSIGN_OR_RETURN(const std::string outline, Print(plan));
  std::string json;
  size_t copied = 0;
  for (auto& [start, steps] : lists) {
    const size_t found = outline.find(start, copied);
    if (found == std::string::npos) return absl::InternalError("the plan's JSON lacks a list");
    json.append(outline, copied, found + start.size() - copied);
    copied = found + start.size();
    RETURN_IF_ERROR(AppendSteps(std::move(steps), context, json));
  }
  json.append(outline, copied) += '\n';
  return json;
}

}  // namespace linecover
