#include <algorithm>
#include <string>
#include <utility>

#include "core/base/status_macros.h"
#include "core/export/csv_writer.h"
#include "core/export/export.h"
#include "core/export/legs.h"
#include "core/model/calendar.h"

namespace linecover {

absl::StatusOr<std::string> WriteStepsTable(const Plan& plan, Part part, const Context& context) {
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(plan, part));
  RETURN_IF_ERROR(RequireSteps(plan));
  const Network& network = *plan.network;
  const std::optional<Calendar> calendar = Calendar::Of(plan);
  CsvWriter csv;
  csv.Texts({"team", "region", "robot", "tour", "edge_id", "from", "to", "action", "length_m",
             "start_s", "duration_s", "day", "name"});
  if (calendar) csv.Text("time");
  csv.Text("kerb").EndRow();
  for (const PlanLeg& leg : excerpt.legs) {
    RETURN_IF_ERROR(context.Check());
    double clock_s = leg.start_s;
    for (const Step& step : leg.steps) {
      const double start_s = std::exchange(clock_s, clock_s + step.duration_s);
      // A wait is the gap between two rows.
      if (step.action == Action::kWait) continue;
      csv.Ordinals({leg.team, leg.region, leg.robot, leg.tour})
          .Text(step.edge == kNone ? "" : network.edge_name(step.edge))
          .Text(network.vertex_name(step.from))
          .Text(network.vertex_name(step.to))
          .Text(NameOf(step.action))
          .Fixed(step.length)
          .Fixed(Thousandths(start_s))
          .Fixed(Thousandths(step.duration_s))
          .Ordinals({std::max(1, leg.day)})
          .Text(step.edge == kNone ? "" : network.street_name(step.edge));
      if (calendar) csv.Text(calendar->Local(leg.day_index(), start_s));
      csv.Text(NameOf(step.kerb)).EndRow();
    }
  }
  return std::move(csv).Finish();
}

}  // namespace linecover
