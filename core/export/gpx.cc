#include <string>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/export/csv_writer.h"
#include "core/export/export.h"
#include "core/export/legs.h"
#include "core/export/markup.h"
#include "core/export/style.h"

namespace linecover {
namespace {

// GPX takes longitudes from -180 up to, but without, 180.
std::string Position(Point point) {
  return absl::StrCat("lat=\"", ShortestDecimal(point.y), "\" lon=\"",
                      ShortestDecimal(point.x == 180 ? -180 : point.x), "\"");
}

// Some viewers take a <desc> for HTML, so the id goes into an extension.
void AddPlace(const Network& network, VertexId vertex, const Numbers& numbers, const char* type,
              std::string& out) {
  absl::StrAppend(&out, "<wpt ", Position(network.position(vertex)), ">",
                  Element("name", TitleOf(numbers) + ", " + type), Element("type", type),
                  "<extensions>", Element("linecover:vertex_id", network.vertex_name(vertex)),
                  "</extensions></wpt>\n");
}

void AddTrack(const Network& network, const PlanLeg& leg, int number, std::string& out) {
  absl::StrAppend(&out, "<trk>", Element("name", LegTitleOf(leg, leg.as_tour)), "<number>", number,
                  "</number>", Element("type", leg.tour > 0 ? "tour" : "drive"), "\n<extensions>");
  const auto add_number = [&](const char* name, int value) {
    if (value > 0) out += Element(name, std::to_string(value));
  };
  add_number("linecover:day", leg.day);
  add_number("linecover:team", leg.team);
  add_number("linecover:region", leg.region);
  add_number("linecover:robot", leg.robot);
  add_number("linecover:tour", leg.tour);
  absl::StrAppend(&out, Element("linecover:length_m", ShortestDecimal(ToMetres(leg.length()))),
                  Element("linecover:start_s", ShortestDecimal(leg.start_s)),
                  Element("linecover:duration_s", ShortestDecimal(leg.duration_s())));
  if (const Tour* tour = leg.as_tour) {
    absl::StrAppend(&out, Element("linecover:start_charge", ShortestDecimal(tour->start_charge)),
                    Element("linecover:end_charge", ShortestDecimal(tour->end_charge)));
    add_number("linecover:collect_region", tour->collect_region + 1);
    if (tour->wait_s > 0) out += Element("linecover:wait_s", ShortestDecimal(tour->wait_s));
  }
  out += "</extensions>\n<trkseg>\n";
  const std::vector<Waypoint> points = WaypointsOf(network, leg);
  for (size_t i = 0; i < points.size(); ++i) {
    absl::StrAppend(&out, "<trkpt ", Position(points[i].point));
    const Step* next = i + 1 < points.size() ? points[i + 1].step : nullptr;
    if (next != nullptr && (i == 0 || next->action != points[i].step->action)) {
      absl::StrAppend(&out, ">", Element("type", NameOf(next->action)), "</trkpt>\n");
    } else {
      out += "/>\n";
    }
  }
  out += "</trkseg></trk>\n";
}

}  // namespace

absl::StatusOr<std::string> WriteGpx(const Plan& plan, Part part, const Context& context) {
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(plan, part));
  const Network& network = *plan.network;
  RETURN_IF_ERROR(RequireSteps(plan));
  RETURN_IF_ERROR(RequireGeographic(network, "GPX"));

  std::string out = absl::StrCat(
      kXmlDeclaration, R"(<gpx version="1.1" creator="linecover" )",
      R"(xmlns="http://www.topografix.com/GPX/1/1" xmlns:linecover="urn:linecover:v1">)", "\n");
  if (const std::string credit = CreditOf(network); !credit.empty()) {
    absl::StrAppend(&out, "<metadata>", Element("desc", credit), "</metadata>\n");
  }
  for (const int team : excerpt.teams) {
    if (part.robot == 0)
      AddPlace(network, plan.teams[team].base, {team % plan.team_count() + 1}, "base", out);
  }
  for (const int index : excerpt.regions) {
    const Region& region = plan.regions[index];
    AddPlace(network, region.depot, NumbersOf(plan, index), "depot", out);
  }
  int number = 0;
  for (const PlanLeg& leg : excerpt.legs) {
    RETURN_IF_ERROR(context.Check());
    AddTrack(network, leg, ++number, out);
  }
  out += "</gpx>\n";
  return out;
}

}  // namespace linecover
