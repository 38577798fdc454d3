#include <utility>

#include "core/export/export.h"
#include "server/handlers.h"
#include "server/plan_conversion.h"
#include "server/plan_json.h"

namespace linecover {
namespace {

absl::StatusOr<std::string> Write(const Network& network, v1::ExportFormat format,
                                  const Context& /*context*/) {
  if (format == v1::EXPORT_FORMAT_CSV) return WriteEdgeList(network);
  if (format == v1::EXPORT_FORMAT_GEOJSON) return WriteGeoJson(network);
  return ToStatus({{"format", "a graph can be written as CSV or GeoJSON"}});
}

absl::StatusOr<std::string> Write(const StoredPlan& stored, v1::ExportFormat format,
                                  const Context& context) {
  if (format == v1::EXPORT_FORMAT_CSV) return WriteStepsTable(stored.plan);
  if (format == v1::EXPORT_FORMAT_GEOJSON) return WriteGeoJson(stored.plan);
  if (format == v1::EXPORT_FORMAT_JSON) {
    return WriteJson(ToProto(stored, v1::PLAN_VIEW_FULL), context);
  }
  return ToStatus({{"format", "a plan can be written as CSV, GeoJSON or JSON"}});
}

template <typename Subject, typename Message>
absl::StatusOr<std::string> Export(const Subject& subject, const Message& request,
                                   const Context& context) {
  ASSIGN_OR_RETURN(std::string bytes, Write(subject, request.format(), context));
  RETURN_IF_ERROR(context.Check());
  if (request.gzip()) return Gzip(bytes);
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
