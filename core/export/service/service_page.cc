#include <cmath>
#include <numbers>

#include "core/base/status_macros.h"
#include "core/export/export.h"
#include "core/export/page/assets.h"
#include "core/export/service/service_columns.h"

namespace linecover {
namespace {

// Decimetres east and north of `origin`, one after the other.
nlohmann::json FlatLine(const Network& network, const ServiceRecord& record, Point origin) {
  constexpr double kRadians = std::numbers::pi / 180;
  nlohmann::json line = nlohmann::json::array();
  if (network.frame() == Frame::kUnplaced) return line;
  const bool degrees = network.frame() == Frame::kGeographic;
  const double north = degrees ? 10 * kEarthRadiusM * kRadians : 10;
  const double east = degrees ? north * std::cos(origin.y * kRadians) : 10;
  for (const Point point : network.Line(record.edge, record.way == Access::kBackward)) {
    line.push_back(std::llround(
        east * (degrees ? std::remainder(point.x - origin.x, 360) : point.x - origin.x)));
    line.push_back(std::llround(north * (point.y - origin.y)));
  }
  return line;
}

}  // namespace

absl::StatusOr<std::string> WriteServicePage(const Network& network, const Audit& audit,
                                             const Context& context, const Caption& caption) {
  nlohmann::json data = {{"plan", caption.plan_id},
                         {"credit", network.credit()},
                         {"warnings", audit.warnings},
                         {"rows", nlohmann::json::array()}};
  const nlohmann::ordered_json names = FieldsOf(network, {});
  for (const auto& field : names.items()) data["columns"].push_back(field.key());
  data["columns"].push_back("line");
  const Point origin = network.frame() == Frame::kUnplaced || audit.records.empty()
                           ? Point()
                           : network.position(network.edge(audit.records[0].edge).source);
  for (const ServiceRecord& record : audit.records) {
    RETURN_IF_ERROR(context.Check());
    nlohmann::json& row = data["rows"].emplace_back();
    for (const nlohmann::ordered_json& value : FieldsOf(network, record)) row.emplace_back(value);
    row.push_back(FlatLine(network, record, origin));
  }
  return FillPage(kServicePage,
                  data.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

}  // namespace linecover
