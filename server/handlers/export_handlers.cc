#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "core/export/export.h"
#include "core/export/legs.h"
#include "server/convert/plan_conversion.h"
#include "server/convert/plan_json.h"
#include "server/handlers/handlers.h"

namespace linecover {
namespace {

template <typename Message, typename Test>
void KeepIf(Repeated<Message>& list, const Test& test) {
  list.erase(std::remove_if(list.begin(), list.end(), std::not_fn(test)), list.end());
}

// The full view, with only the teams, regions and tours of `part`. They keep their numbers.
absl::StatusOr<v1::Plan> FullViewOf(const StoredPlan& stored, Part part) {
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(stored.plan, part));
  v1::Plan plan = ToProto(stored, v1::PLAN_VIEW_FULL);
  if (part.whole()) return plan;
  KeepIf(*plan.mutable_itineraries(), [&](const v1::Itinerary& itinerary) {
    const int first = std::max(0, part.day - 1) * stored.plan.team_count();
    return (part.day == 0 || itinerary.day() == part.day) &&
           std::ranges::binary_search(excerpt.teams, first + itinerary.team() - 1);
  });
  KeepIf(*plan.mutable_regions(), [&](const v1::Region& region) {
    return std::ranges::binary_search(excerpt.regions, region.number() - 1);
  });
  plan.clear_skipped_edges();
  plan.clear_done();
  if (part.robot == 0) return plan;
  for (v1::Itinerary& itinerary : *plan.mutable_itineraries()) {
    itinerary.clear_drives();
    if (!itinerary.has_start()) continue;
    KeepIf(*itinerary.mutable_start()->mutable_robots(),
           [&](const v1::RobotStart& robot) { return robot.robot() == part.robot; });
  }
  for (v1::Region& region : *plan.mutable_regions()) {
    region.clear_edge_ids();
    KeepIf(*region.mutable_tours(),
           [&](const v1::Tour& tour) { return tour.robot() == part.robot; });
  }
  return plan;
}

absl::StatusOr<std::string> Write(const Network& network, const v1::ExportGraphRequest& request,
                                  const Context& context) {
  if (request.format() == v1::EXPORT_FORMAT_CSV) return WriteEdgeList(network, context);
  if (request.format() == v1::EXPORT_FORMAT_GEOJSON) return WriteGeoJson(network, context);
  return ToStatus({{"format", "a graph can be written as CSV or GeoJSON"}});
}

absl::StatusOr<std::string> Write(const StoredPlan& stored, const v1::ExportPlanRequest& request,
                                  const Context& context) {
  const Plan& plan = stored.plan;
  const Part part = {request.team(), request.robot(), request.day()};
  std::vector<Fault> faults;
  if (request.format() == v1::EXPORT_FORMAT_UNSPECIFIED ||
      !v1::ExportFormat_IsValid(request.format())) {
    faults.push_back(
        {"format",
         "a plan can be written as CSV, GeoJSON, JSON, GPX, KML, waypoints, SVG or HTML"});
  }
  CheckPart(plan, part, faults);
  std::optional<Tiles> tiles;
  if (request.has_tiles() && request.format() != v1::EXPORT_FORMAT_HTML) {
    faults.push_back({"tiles", "only HTML has a background of tiles"});
  } else if (request.has_tiles()) {
    tiles = {request.tiles().url_template(), request.tiles().attribution()};
    CheckTiles(*tiles, faults);
  }
  RETURN_IF_ERROR(ToStatus(faults));

  switch (request.format()) {
    case v1::EXPORT_FORMAT_CSV:
      return WriteStepsTable(plan, part, context);
    case v1::EXPORT_FORMAT_GEOJSON:
      return WriteGeoJson(plan, part, context);
    case v1::EXPORT_FORMAT_GPX:
      return WriteGpx(plan, part, context);
    case v1::EXPORT_FORMAT_KML:
      return WriteKml(plan, part, context);
    case v1::EXPORT_FORMAT_WAYPOINTS:
      return WriteWaypoints(plan, part, context);
    case v1::EXPORT_FORMAT_SVG:
      return WriteSvg(plan, part, context);
    case v1::EXPORT_FORMAT_HTML:
      return WriteHtml(plan, part, tiles, context);
    default:  // Only JSON is left.
      ASSIGN_OR_RETURN(v1::Plan view, FullViewOf(stored, part));
      return WriteJson(std::move(view), context);
  }
}

template <typename Subject, typename Message>
absl::StatusOr<std::string> Export(const Subject& subject, const Message& request,
                                   const Context& context) {
  ASSIGN_OR_RETURN(std::string bytes, Write(subject, request, context));
  if (request.gzip()) return Gzip(bytes, context);
  return bytes;
}

}  // namespace

absl::StatusOr<std::string> Handle(const v1::ExportGraphRequest& request, const Call& call) {
  ASSIGN_OR_RETURN(const StoredGraph graph, call.FindGraph(request.graph_id()));
  return Export(*graph.network, request, call.context);
}

absl::StatusOr<std::string> Handle(const v1::ExportPlanRequest& request, const Call& call) {
  ASSIGN_OR_RETURN(const auto stored, call.FindPlan(request.plan_id()));
  return Export(*stored, request, call.context);
}

}  // namespace linecover
