#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/export/export.h"
#include "core/export/legs.h"
#include "server/convert/clean_text.h"
#include "server/convert/orders_conversion.h"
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
  part = WithOwners(stored.plan, part);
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
  if (!part.only_tours()) return plan;
  for (v1::Itinerary& itinerary : *plan.mutable_itineraries()) {
    itinerary.clear_drives();
    if (!itinerary.has_start()) continue;
    KeepIf(*itinerary.mutable_start()->mutable_robots(), [&](const v1::RobotStart& robot) {
      return part.robot == 0 || robot.robot() == part.robot;
    });
  }
  for (v1::Region& region : *plan.mutable_regions()) {
    region.clear_edge_ids();
    KeepIf(*region.mutable_tours(), [&](const v1::Tour& tour) {
      return (part.robot == 0 || tour.robot() == part.robot) &&
             (part.region == 0 || region.number() == part.region) &&
             (part.tour == 0 || tour.number() == part.tour);
    });
  }
  return plan;
}

absl::StatusOr<std::string> Write(const Network& network, const v1::ExportGraphRequest& request,
                                  const Context& context) {
  if (request.format() == v1::EXPORT_FORMAT_CSV) return WriteEdgeList(network, context);
  if (request.format() == v1::EXPORT_FORMAT_GEOJSON) return WriteGeoJson(network, context);
  return ToStatus({{"format", "a graph can be written as CSV or GeoJSON"}});
}

// Null for a format that has no file for each tour.
const char* ExtensionInZip(v1::ExportFormat format) {
  switch (format) {
    case v1::EXPORT_FORMAT_CSV:
      return ".csv";
    case v1::EXPORT_FORMAT_WAYPOINTS:
      return ".waypoints.csv";
    case v1::EXPORT_FORMAT_GPX:
      return ".gpx";
    case v1::EXPORT_FORMAT_CUES:
      return ".cues.csv";
    case v1::EXPORT_FORMAT_QGC_PLAN:
      return ".plan";
    case v1::EXPORT_FORMAT_VDA5050:
      return ".vda5050.json";
    case v1::EXPORT_FORMAT_NAV2:
      return ".nav2.yaml";
    case v1::EXPORT_FORMAT_ARDUPILOT:
      return ".waypoints";
    case v1::EXPORT_FORMAT_WPML:
      return ".wpml.kmz";
    default:
      return nullptr;
  }
}

// Adds a fault for each field that is set, and that the format has no use for.
void CheckUses(const v1::ExportPlanRequest& request, std::vector<Fault>& faults) {
  const auto check = [&](bool given, const char* field, bool used, const char* description) {
    if (given && !used) faults.push_back({field, description});
  };
  const v1::ExportFormat format = request.format();
  const bool html = format == v1::EXPORT_FORMAT_HTML;
  check(request.has_tiles(), "tiles", html, "only HTML has a background of tiles");
  check(!request.map_name().empty(), "map_name", html, "only HTML shows it");
  check(request.one_track(), "one_track",
        format == v1::EXPORT_FORMAT_GPX && !request.zip() && request.region() == 0,
        "is only for GPX of whole days, and so neither for one tour nor for a .zip");
  check(request.zip(), "zip", ExtensionInZip(format) != nullptr,
        "is only for the steps table, waypoints, GPX, cues, and the formats that hold one tour");
  check(request.has_max_points(), "max_points", format == v1::EXPORT_FORMAT_GPX, "is only for GPX");
  const v1::OrderOptions& orders = request.orders();
  const bool qgc = format == v1::EXPORT_FORMAT_QGC_PLAN;
  const bool mavlink = qgc || format == v1::EXPORT_FORMAT_ARDUPILOT;
  const bool flown = mavlink || format == v1::EXPORT_FORMAT_WPML;
  const bool vda = format == v1::EXPORT_FORMAT_VDA5050;
  check(orders.has_tolerance_m(), "orders.tolerance_m",
        flown || vda || format == v1::EXPORT_FORMAT_NAV2 || request.has_max_points(),
        "is only for the formats that hold one tour, and for GPX with max_points");
  check(!orders.omit().empty(), "orders.omit", vda, "is only for a VDA 5050 order");
  check(orders.has_allowed_deviation_m(), "orders.allowed_deviation_m", vda,
        "is only for a VDA 5050 order");
  constexpr char kForMavlink[] = "is only for a QGroundControl plan or ArduPilot's waypoints";
  constexpr char kForFlights[] = "is only for a QGroundControl plan, ArduPilot's waypoints or WPML";
  check(orders.has_max_items(), "orders.max_items", mavlink, kForMavlink);
  check(orders.has_height_m(), "orders.height_m", flown, kForFlights);
  check(orders.has_photo_distance_m(), "orders.photo_distance_m", flown, kForFlights);
  check(orders.autopilot() != v1::AUTOPILOT_UNSPECIFIED, "orders.autopilot",
        qgc || (mavlink && orders.autopilot() == v1::AUTOPILOT_ARDUPILOT),
        "is only for a QGroundControl plan");
  check(orders.follow_terrain(), "orders.follow_terrain", mavlink, kForMavlink);
  check(!orders.dji_model().empty(), "orders.dji_model", flown && !mavlink, "is only for WPML");
  for (const auto& [text, field] : {std::pair(&orders.manufacturer(), "orders.manufacturer"),
                                    std::pair(&orders.serial_number(), "orders.serial_number"),
                                    std::pair(&orders.map_id(), "orders.map_id"),
                                    std::pair(&orders.vda_version(), "orders.vda_version"),
                                    std::pair(&orders.factsheet(), "orders.factsheet"),
                                    std::pair(&orders.cover_action(), "orders.cover_action")}) {
    check(!text->empty(), field, vda, "is only for a VDA 5050 order");
  }
}

struct FileOptions {
  OrderOptions orders;
  std::optional<Tiles> tiles = {};
  GpxOptions gpx = {};
};

// Adds the faults that can be found without the plan.
FileOptions FileOptionsOf(const v1::ExportPlanRequest& request, std::vector<Fault>& faults) {
  constexpr size_t kLongestMapName = 256;
  if (request.format() == v1::EXPORT_FORMAT_UNSPECIFIED ||
      !v1::ExportFormat_IsValid(request.format())) {
    faults.push_back(
        {"format",
         "a plan can be written as CSV, GeoJSON, JSON, GPX, KML, waypoints, SVG, HTML, "
         "cues, a QGroundControl plan, ArduPilot's waypoints, WPML, a VDA 5050 order or Nav2 "
         "waypoints"});
  }
  CheckUses(request, faults);
  if (request.map_name().size() > kLongestMapName)
    faults.push_back(
        {"map_name", absl::StrCat("is over the limit of ", kLongestMapName, " bytes")});
  if (!request.start_time().empty()) {
    Fleet fleet;
    fleet.start_time = request.start_time();
    const absl::Status status = Calendar::Read(fleet).status();
    if (!status.ok()) faults.push_back({"start_time", std::string(status.message())});
  }
  FileOptions options = {FromProto(request.orders(), faults)};
  if (request.format() == v1::EXPORT_FORMAT_ARDUPILOT)
    options.orders.autopilot = Autopilot::kArduPilot;
  CheckOrderOptions(options.orders, faults);
  options.gpx = {.one_track = request.one_track(), .zip = request.zip()};
  if (request.has_max_points()) options.gpx.max_points = request.max_points();
  options.gpx.tolerance_m = options.orders.tolerance_m.value_or(options.gpx.tolerance_m);
  CheckGpxOptions(options.gpx, faults);
  if (request.has_tiles() && request.format() == v1::EXPORT_FORMAT_HTML) {
    options.tiles = {request.tiles().url_template(), request.tiles().attribution()};
    CheckTiles(*options.tiles, faults);
  }
  return options;
}

// A checked request for a file.
struct PlanWriter {
  const StoredPlan& stored;
  const v1::ExportPlanRequest& request;
  const Context& context;
  const FileOptions& options;

  absl::StatusOr<std::string> operator()(Part part) const {
    const Plan& plan = stored.plan;
    const Caption caption = {stored.id, stored.graph_id, request.map_name(), stored.create_s};
    switch (request.format()) {
      case v1::EXPORT_FORMAT_CSV:
        return WriteStepsTable(plan, part, context);
      case v1::EXPORT_FORMAT_GEOJSON:
        return WriteGeoJson(plan, part, context);
      case v1::EXPORT_FORMAT_GPX:
        return WriteGpxTracks(plan, part, options.gpx, context);
      case v1::EXPORT_FORMAT_KML:
        return WriteKml(plan, part, context);
      case v1::EXPORT_FORMAT_WAYPOINTS:
        return WriteWaypoints(plan, part, context);
      case v1::EXPORT_FORMAT_SVG:
        return WriteSvg(plan, part, context);
      case v1::EXPORT_FORMAT_HTML:
        return WriteHtml(plan, part, options.tiles, context, caption);
      case v1::EXPORT_FORMAT_CUES:
        return WriteCueSheets(plan, part, context);
      case v1::EXPORT_FORMAT_QGC_PLAN:
        return WriteQgcPlan(plan, part, options.orders);
      case v1::EXPORT_FORMAT_VDA5050:
        return WriteVda5050Order(plan, part, options.orders, caption);
      case v1::EXPORT_FORMAT_NAV2:
        return WriteNav2Waypoints(plan, part, options.orders);
      case v1::EXPORT_FORMAT_ARDUPILOT:
        return WriteArduPilotWaypoints(plan, part, options.orders);
      case v1::EXPORT_FORMAT_WPML:
        return WriteWpml(plan, part, options.orders);
      default:  // Only JSON is left.
        ASSIGN_OR_RETURN(const v1::Plan view, FullViewOf(stored, part));
        return WriteJson(view, context);
    }
  }
};

absl::StatusOr<std::string> Write(const StoredPlan& stored, const v1::ExportPlanRequest& request,
                                  const Context& context, Repeated<std::string>& warnings) {
  constexpr int kMaxWarnings = 20;
  const Part part = PartOf(request);
  std::vector<Fault> faults;
  FileOptions options = FileOptionsOf(request, faults);
  options.orders.warn = [&](const std::string& warning) {
    std::string text = CleanText(warning);
    if (warnings.size() < kMaxWarnings && std::ranges::count(warnings, text) == 0)
      warnings.Add(std::move(text));
  };
  CheckPart(stored.plan, part, faults);
  RETURN_IF_ERROR(ToStatus(faults));

  std::optional<StoredPlan> retimed;
  if (!request.start_time().empty())
    retimed.emplace(stored).plan.request.fleet.start_time = request.start_time();
  const PlanWriter write = {retimed ? *retimed : stored, request, context, options};
  const Plan& plan = write.stored.plan;
  if (!request.zip() || request.format() == v1::EXPORT_FORMAT_GPX) return write(part);
  if (request.format() == v1::EXPORT_FORMAT_CUES) return ZipCueSheets(plan, part, context);
  return ZipTours(plan, part, ExtensionInZip(request.format()), write, context);
}

absl::StatusOr<std::string> Pack(absl::StatusOr<std::string> bytes, bool gzip,
                                 const Context& context) {
  return bytes.ok() && gzip ? Gzip(*bytes, context) : std::move(bytes);
}

}  // namespace

absl::StatusOr<ExportedFile> Handle(const v1::ExportGraphRequest& request, const Call& call) {
  ASSIGN_OR_RETURN(const StoredGraph graph, call.FindGraph(request.graph_id()));
  ExportedFile file;
  ASSIGN_OR_RETURN(file.content, Pack(Write(*graph.network, request, call.context), request.gzip(),
                                      call.context));
  return file;
}

absl::StatusOr<ExportedFile> Handle(const v1::ExportPlanRequest& request, const Call& call) {
  ExportedFile file;
  if (request.validate_only()) {
    std::vector<Fault> faults;
    FileOptionsOf(request, faults);
    RETURN_IF_ERROR(ToStatus(faults));
    return file;
  }
  ASSIGN_OR_RETURN(const auto stored, call.FindPlan(request.plan_id()));
  ASSIGN_OR_RETURN(file.content,
                   Pack(Write(*stored, request, call.context, *file.head.mutable_warnings()),
                        request.gzip(), call.context));
  return file;
}

}  // namespace linecover
