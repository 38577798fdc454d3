#include <utility>

#include "core/export/export.h"
#include "core/mission/planner.h"
#include "server/convert/clean_text.h"
#include "server/convert/vector_files.h"
#include "server/handlers/handlers.h"

namespace linecover {
namespace {

v1::ServiceTotals TotalsOfAudit(const Audit& audit) {
  const auto metres = [&](ServiceStatus status) {
    return ToMetres(audit.lengths[static_cast<int>(status)]);
  };
  v1::ServiceTotals totals;
  totals.set_served_m(metres(ServiceStatus::kServed));
  totals.set_partly_m(metres(ServiceStatus::kPartly));
  totals.set_missed_m(metres(ServiceStatus::kMissed));
  totals.set_skipped_m(metres(ServiceStatus::kSkipped));
  totals.set_outside_window_m(ToMetres(audit.outside_window));
  totals.set_pass_count(std::ssize(audit.records));
  return totals;
}

absl::StatusOr<std::string> WriteAudit(const StoredPlan& stored, const Audit& audit,
                                       v1::ExportFormat format, const Context& context) {
  const Network& network = *stored.plan.network;
  if (format == v1::EXPORT_FORMAT_CSV) return WriteServiceTable(network, audit, context);
  if (format == v1::EXPORT_FORMAT_GEOJSON) return WriteServiceGeoJson(network, audit, context);
  return WriteServicePage(network, audit, context, {stored.id});
}

}  // namespace

absl::StatusOr<ExportedFile> Handle(const v1::AuditPlanRequest& request, const Call& call) {
  constexpr size_t kMostWarnings = 20;
  ASSIGN_OR_RETURN(const auto stored, call.FindPlan(request.plan_id()));
  const v1::ExportFormat format = request.format();
  std::vector<Fault> faults;
  if (format != v1::EXPORT_FORMAT_UNSPECIFIED && format != v1::EXPORT_FORMAT_CSV &&
      format != v1::EXPORT_FORMAT_GEOJSON && format != v1::EXPORT_FORMAT_HTML)
    faults.push_back({"format", "an audit can be written as CSV, GeoJSON or HTML"});
  std::vector<std::string> warnings;
  std::vector<Track> tracks = FromProto(request.done_tracks());
  VectorFileReader files(stored->plan.network->frame(), call.context, faults, warnings);
  files.AddTracks(request.done_track_files(), "done_track_files", tracks);
  RETURN_IF_ERROR(files.status());
  RETURN_IF_ERROR(ToStatus(faults));
  ASSIGN_OR_RETURN(Audit audit, AuditPlan(stored->plan, tracks,
                                          request.has_track_tolerance_m()
                                              ? std::optional(request.track_tolerance_m())
                                              : std::nullopt,
                                          call.context));
  warnings.resize(std::min(warnings.size(), kMostWarnings));
  audit.warnings.insert(audit.warnings.end(), warnings.begin(), warnings.end());
  ExportedFile file;
  *file.head.mutable_totals() = TotalsOfAudit(audit);
  for (const std::string& warning : audit.warnings) file.head.add_warnings(CleanText(warning));
  if (format == v1::EXPORT_FORMAT_UNSPECIFIED) return file;
  ASSIGN_OR_RETURN(file.content, WriteAudit(*stored, audit, format, call.context));
  if (request.gzip()) {
    ASSIGN_OR_RETURN(file.content, Gzip(file.content, call.context));
  }
  return file;
}

}  // namespace linecover
