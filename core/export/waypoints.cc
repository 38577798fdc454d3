#include <algorithm>
#include <string>
#include <utility>

#include "core/base/status_macros.h"
#include "core/export/csv_writer.h"
#include "core/export/export.h"
#include "core/export/legs.h"
#include "core/model/calendar.h"

namespace linecover {

absl::StatusOr<std::string> WriteWaypoints(const Plan& plan, Part part, const Context& context) {
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(plan, part));
  const Network& network = *plan.network;
  RETURN_IF_ERROR(RequireSteps(plan));
  RETURN_IF_ERROR(RequireCoordinates(network));
  const bool planar = network.frame() == Frame::kPlanar;
  const std::optional<Calendar> calendar = Calendar::Of(plan);
  CsvWriter csv;
  csv.Texts({"team", "region", "robot", "tour", "time_s", planar ? "x" : "lon",
             planar ? "y" : "lat", "action", "distance_m", "edge_id", "vertex_id", "day"});
  if (calendar) csv.Text("time");
  const bool heights = HasHeights(plan);
  if (heights) csv.Text("height_m");
  csv.EndRow();
  for (const PlanLeg& leg : excerpt.legs) {
    RETURN_IF_ERROR(context.Check());
    for (const Waypoint& at : WaypointsOf(network, leg)) {
      const EdgeId edge = at.step != nullptr ? at.step->edge : kNone;
      csv.Ordinals({leg.team, leg.region, leg.robot, leg.tour})
          .Fixed(Thousandths(at.time_s))
          .Number(at.point.x)
          .Number(at.point.y)
          .Text(at.step != nullptr ? NameOf(at.step->action) : "start")
          .Fixed(at.distance)
          .Text(edge == kNone ? "" : network.edge_name(edge))
          .Text(at.vertex == kNone ? "" : network.vertex_name(at.vertex))
          .Ordinals({std::max(1, leg.day)});
      if (calendar) csv.Text(calendar->Local(leg.day_index(), at.time_s));
      if (heights) at.height_m ? csv.Fixed(Thousandths(*at.height_m)) : csv.Text("");
      csv.EndRow();
    }
  }
  return std::move(csv).Finish();
}

}  // namespace linecover
