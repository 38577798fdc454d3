// DJI's WPML 1.0.2: a .kmz with a template for people to edit, and the wayline that is flown.

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/export/markup.h"
#include "core/export/orders/flight.h"
#include "core/export/style.h"
#include "core/export/zip.h"

namespace linecover {
namespace {

constexpr double kDjiSpeedMps = 15;
constexpr size_t kMostDjiWaypoints = 65'536;
constexpr double kHomeAboveM = 10;  // The way home is this much higher than the whole flight.
constexpr char kStopThere[] = "toPointAndStopWithDiscontinuityCurvature";
constexpr char kFlyThrough[] = "toPointAndPassWithContinuityCurvature";

template <typename... Parts>
std::string Wpml(const char* name, const Parts&... parts) {
  return absl::StrCat("<wpml:", name, ">", parts..., "</wpml:", name, ">\n");
}

std::string Decimals(double value) { return absl::StrFormat("%.2f", value); }

class Wayline {
 public:
  Wayline(const Flight& flight, std::vector<Flight::Fix> fixes, const DjiModel& model)
      : flight_(flight), fixes_(std::move(fixes)), model_(model) {}

  std::string Template() const {
    return Document(
        Wpml("author", "linecover"),
        absl::StrCat(Wpml("templateType", "waypoint"), Wpml("templateId", 0),
                     Wpml("waylineCoordinateSysParam", Wpml("coordinateMode", "WGS84"),
                          Wpml("heightMode", "relativeToStartPoint")),
                     Wpml("autoFlightSpeed", Decimals(fixes_[0].speed_mps)),
                     Wpml("globalHeight", Decimals(fixes_[0].height_m)),
                     Wpml("gimbalPitchMode", "manual"), Heading("globalWaypointHeadingParam"),
                     Wpml("globalWaypointTurnMode", kFlyThrough), Wpml("globalUseStraightLine", 1),
                     Placemarks(true),
                     Wpml("payloadParam", Wpml("payloadPositionIndex", 0),
                          Wpml("imageFormat", model_.lens))));
  }

  std::string Waylines() const {
    return Document(
        "",
        absl::StrCat(Wpml("templateId", 0), Wpml("executeHeightMode", "relativeToStartPoint"),
                     Wpml("waylineId", 0), Wpml("autoFlightSpeed", Decimals(fixes_[0].speed_mps)),
                     Placemarks(false)));
  }

 private:
  std::string Document(const std::string& head, const std::string& folder) const {
    const double highest_m = std::ranges::max(fixes_, {}, &Flight::Fix::height_m).height_m;
    // Its way home is straight, and knows nothing of zones. So it flies on if it loses its link.
    const std::string config =
        Wpml("missionConfig", Wpml("flyToWaylineMode", "safely"), Wpml("finishAction", "autoLand"),
             Wpml("exitOnRCLost", "goContinue"), Wpml("executeRCLostAction", "hover"),
             Wpml("takeOffSecurityHeight", Decimals(std::clamp(fixes_[0].height_m, 8.0, 1500.0))),
             Wpml("globalTransitionalSpeed", Decimals(fixes_[0].speed_mps)),
             Wpml("globalRTHHeight", Decimals(std::clamp(highest_m + kHomeAboveM, 20.0, 1500.0))),
             Wpml("droneInfo", Wpml("droneEnumValue", model_.drone),
                  Wpml("droneSubEnumValue", model_.variant)),
             Wpml("payloadInfo", Wpml("payloadEnumValue", model_.camera),
                  Wpml("payloadPositionIndex", 0)));
    return absl::StrCat(
        kXmlDeclaration,
        R"(<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:wpml="http://www.dji.com/wpmz/1.0.2">)",
        "\n<Document>\n", head, config, "<Folder>\n", folder, "</Folder>\n</Document>\n</kml>\n");
  }

  static std::string Heading(const char* name) {
    return Wpml(name, Wpml("waypointHeadingMode", "followWayline"),
                Wpml("waypointHeadingPathMode", "followBadArc"));
  }

  // It cuts a corner by at most a metre, and by under half of either leg.
  std::string TurnAt(size_t index) const {
    const auto leg_m = [&](size_t to) {
      return DistanceM(Frame::kGeographic, fixes_[to - 1].point, fixes_[to].point);
    };
    const double cut_m = index == 0 || index + 1 == fixes_.size()
                             ? 0
                             : std::min({1.0, 0.4 * leg_m(index), 0.4 * leg_m(index + 1)});
    const bool stops = cut_m < 0.2;
    return Wpml("waypointTurnParam", Wpml("waypointTurnMode", stops ? kStopThere : kFlyThrough),
                Wpml("waypointTurnDampingDist", Decimals(stops ? 0 : cut_m)));
  }

  // For the run of filming that starts there.
  std::string Photos(size_t first, int group) const {
    size_t last = first;
    while (fixes_[last].films) ++last;
    return Wpml(
        "actionGroup", Wpml("actionGroupId", group), Wpml("actionGroupStartIndex", first),
        Wpml("actionGroupEndIndex", last), Wpml("actionGroupMode", "sequence"),
        Wpml("actionTrigger", Wpml("actionTriggerType", "multipleDistance"),
             Wpml("actionTriggerParam", Decimals(flight_.photo_distance_m()))),
        Wpml("action", Wpml("actionId", 0), Wpml("actionActuatorFunc", "takePhoto"),
             Wpml("actionActuatorFuncParam", Wpml("payloadPositionIndex", 0),
                  Wpml("fileSuffix", "tour", flight_.tour().region, "-", flight_.tour().tour),
                  Wpml("payloadLensIndex", model_.lens), Wpml("useGlobalPayloadLensIndex", 0))));
  }

  std::string Placemarks(bool of_template) const {
    std::string text;
    int groups = 0;
    for (size_t i = 0; i < fixes_.size(); ++i) {
      const Flight::Fix& fix = fixes_[i];
      const std::string height = Decimals(fix.height_m);
      absl::StrAppendFormat(&text,
                            "<Placemark>\n<Point><coordinates>%.8f,%.8f</coordinates></Point>\n",
                            fix.point.x, fix.point.y);
      absl::StrAppend(
          &text, Wpml("index", i),
          of_template
              ? absl::StrCat(Wpml("useGlobalHeight", 0), Wpml("ellipsoidHeight", height),
                             Wpml("height", height), Wpml("useGlobalSpeed", 0),
                             Wpml("useGlobalHeadingParam", 1), Wpml("useGlobalTurnParam", 0))
              : Wpml("executeHeight", height) + Heading("waypointHeadingParam"),
          Wpml("waypointSpeed", Decimals(fix.speed_mps)), TurnAt(i), Wpml("useStraightLine", 1),
          fix.films && (i == 0 || !fixes_[i - 1].films) ? Photos(i, groups++) : "",
          "</Placemark>\n");
    }
    return text;
  }

  const Flight& flight_;
  const std::vector<Flight::Fix> fixes_;
  const DjiModel model_;
};

}  // namespace

absl::StatusOr<std::string> WriteWpml(const Plan& plan, Part part, const OrderOptions& options) {
  ASSIGN_OR_RETURN(const Flight flight, Flight::Of(plan, part, options, "DJI's WPML"));
  if (options.follow_terrain) return ToStatus({{"orders.follow_terrain", "is not for WPML"}});
  std::vector<Flight::Fix> fixes = flight.Fixes(flight.tolerance_m());
  if (fixes.size() > kMostDjiWaypoints)
    return absl::FailedPreconditionError(
        absl::StrCat("WPML holds at most ", kMostDjiWaypoints, " waypoints; plan shorter tours"));
  if (fixes.size() == 1) fixes.push_back(fixes[0]);
  for (Flight::Fix& fix : fixes) {
    if (fix.speed_mps > kDjiSpeedMps)
      Warn(options,
           "DJI's waylines allow at most 15 m/s over the ground, so these flights take longer than "
           "planned");
    fix.speed_mps = std::clamp(fix.speed_mps, 0.01, kDjiSpeedMps);
    if (flight.datum() == Flight::Datum::kSea) fix.height_m -= flight.landing_m();
  }
  if (flight.datum() == Flight::Datum::kSea) {
    Warn(options, "tour ", flight.tour().region, ".", flight.tour().tour,
         " starts in the air, and its heights are above its landing site: fly it only if it took "
         "off as high as that");
  }
  if (!ZonesOf(plan).empty() || fixes.back().point != fixes[0].point)
    Warn(options,
         "WPML holds no geofence and no rally point: a return to home flies straight to the "
         "take-off");
  const Wayline wayline(flight, std::move(fixes), DjiModelOf(options).value_or(DjiModel()));
  ZipWriter zip;
  RETURN_IF_ERROR(zip.Add("wpmz/template.kml", wayline.Template()));
  RETURN_IF_ERROR(zip.Add("wpmz/waylines.wpml", wayline.Waylines()));
  return std::move(zip).Finish();
}

}  // namespace linecover
