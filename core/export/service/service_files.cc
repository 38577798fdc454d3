#include "core/base/status_macros.h"
#include "core/export/csv_writer.h"
#include "core/export/export.h"
#include "core/export/feature_collection.h"
#include "core/export/features.h"
#include "core/export/legs.h"
#include "core/export/service/service_columns.h"

namespace linecover {

absl::StatusOr<std::string> WriteServiceTable(const Network& network, const Audit& audit,
                                              const Context& context) {
  CsvWriter csv;
  const nlohmann::ordered_json names = FieldsOf(network, {});
  for (const auto& field : names.items()) csv.Text(field.key());
  csv.EndRow();
  for (const ServiceRecord& record : audit.records) {
    RETURN_IF_ERROR(context.Check());
    for (const nlohmann::ordered_json& value : FieldsOf(network, record)) {
      if (value.is_number()) {
        csv.Number(value.get<double>());
      } else {
        csv.Text(value.is_null() ? "" : value.get<std::string>());
      }
    }
    csv.EndRow();
  }
  return std::move(csv).Finish();
}

absl::StatusOr<std::string> WriteServiceGeoJson(const Network& network, const Audit& audit,
                                                const Context& context) {
  RETURN_IF_ERROR(RequireCoordinates(network));
  FeatureCollection out(network.frame());
  for (const ServiceRecord& record : audit.records) {
    RETURN_IF_ERROR(context.Check());
    const std::vector<Polyline> lines = CutAtAntimeridian(
        network.frame(), {network.Line(record.edge, record.way == Access::kBackward)});
    nlohmann::json properties = FieldsOf(network, record);
    lines.size() == 1 ? out.Add(lines[0], std::move(properties))
                      : out.Add(lines, std::move(properties));
  }
  return std::move(out).Finish();
}

}  // namespace linecover
