#include <string>
#include <utility>

#include "core/base/status_macros.h"
#include "core/export/csv_writer.h"
#include "core/export/export.h"
#include "core/export/legs.h"

namespace linecover {
namespace {

const char* NameOf(Action action) {
  if (action == Action::kCover) return "cover";
  return action == Action::kTravel ? "travel" : "drive";
}

}  // namespace

absl::StatusOr<std::string> WriteStepsTable(const Plan& plan) {
  RETURN_IF_ERROR(RequireSteps(plan));
  const Network& network = *plan.network;
  CsvWriter csv;
  for (const char* name : {"team", "region", "robot", "tour", "edge_id", "from", "to", "action",
                           "length_m", "start_s", "duration_s"}) {
    csv.Text(name);
  }
  csv.EndRow();
  for (const Leg& leg : LegsOf(plan)) {
    double clock_s = leg.start_s;
    for (const Step& step : leg.steps) {
      for (const int number : {leg.team, leg.region, leg.robot, leg.tour}) {
        csv.Text(number > 0 ? std::to_string(number) : "");
      }
      csv.Text(step.edge == kNone ? "" : network.edge_name(step.edge))
          .Text(network.vertex_name(step.from))
          .Text(network.vertex_name(step.to))
          .Text(NameOf(step.action))
          .Fixed(step.length)
          .Fixed(Thousandths(clock_s))
          .Fixed(Thousandths(step.duration_s))
          .EndRow();
      clock_s += step.duration_s;
    }
  }
  return std::move(csv).Finish();
}

}  // namespace linecover
