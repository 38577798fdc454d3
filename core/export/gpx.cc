#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/export/csv_writer.h"
#include "core/export/export.h"
#include "core/export/legs.h"
#include "core/export/markup.h"
#include "core/export/style.h"
#include "core/model/calendar.h"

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

void AddPoints(const Network& network, const std::optional<Calendar>& calendar, const PlanLeg& leg,
               std::string& out) {
  const std::vector<Waypoint> points = WaypointsOf(network, leg);
  for (size_t i = 0; i < points.size(); ++i) {
    std::string content;
    if (calendar) {
      const absl::Time time = calendar->At(leg.day_index(), points[i].time_s);
      content =
          Element("time", absl::FormatTime("%E4Y-%m-%dT%H:%M:%E3SZ", time + absl::Microseconds(500),
                                           absl::UTCTimeZone()));
    }
    const Step* next = i + 1 < points.size() ? points[i + 1].step : nullptr;
    if (next != nullptr && (i == 0 || next->action != points[i].step->action))
      content += Element("type", NameOf(next->action));
    absl::StrAppend(&out, "<trkpt ", Position(points[i].point),
                    content.empty() ? "/>\n" : ">" + content + "</trkpt>\n");
  }
}

// A track up to its first point.
void OpenTrack(const PlanLeg& leg, int number, std::string& out) {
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
}

constexpr char kTrackEnd[] = "</trkseg></trk>\n";

// A robot's tours of one day, with the drives that it is on board for, in order.
std::vector<PlanLeg> WithRides(const Plan& plan, const std::vector<PlanLeg>& tours) {
  const PlanLeg& first = tours.front();
  const Itinerary& team = plan.teams[plan.ItineraryOf(plan.regions[first.region - 1])];
  const auto stop_of = [&](int region) {
    return std::ranges::find(team.regions, region) - team.regions.begin();
  };
  std::vector<PlanLeg> legs;
  ptrdiff_t next = 0;
  const auto ride_until = [&](ptrdiff_t end) {
    for (; next < end; ++next) {
      const Drive& drive = team.drives[next];
      if (!drive.steps.empty())
        legs.push_back({{.team = first.team, .day = first.day}, drive.start_s, drive.steps});
    }
  };
  for (const PlanLeg& leg : tours) {
    const Tour& tour = *leg.as_tour;
    if (!tour.resumed) ride_until(stop_of(leg.region - 1) + 1);
    legs.push_back(leg);
    next = stop_of(tour.collect_region != kNone ? tour.collect_region : leg.region - 1) + 1;
  }
  ride_until(std::ssize(team.drives));
  return legs;
}

// The file up to its first track.
absl::StatusOr<std::string> OpenGpx(const Plan& plan, Part part, const Excerpt& excerpt) {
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
    if (!part.only_tours())
      AddPlace(network, plan.teams[team].base, {team % plan.team_count() + 1}, "base", out);
  }
  for (const int index : excerpt.regions) {
    const Region& region = plan.regions[index];
    AddPlace(network, region.depot, NumbersOf(plan, index), "depot", out);
  }
  return out;
}

}  // namespace

absl::StatusOr<std::string> WriteGpx(const Plan& plan, Part part, const Context& context) {
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(plan, part));
  ASSIGN_OR_RETURN(std::string out, OpenGpx(plan, part, excerpt));
  const std::optional<Calendar> calendar = Calendar::Of(plan);
  int number = 0;
  for (const PlanLeg& leg : excerpt.legs) {
    RETURN_IF_ERROR(context.Check());
    OpenTrack(leg, ++number, out);
    AddPoints(*plan.network, calendar, leg, out);
    out += kTrackEnd;
  }
  return out + "</gpx>\n";
}

absl::StatusOr<std::string> WriteGpxDays(const Plan& plan, Part part, const Context& context) {
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(plan, part));
  if (part.region != 0) return ToStatus({{"one_track", "is a robot's whole day, not a region's"}});
  if (plan.stage != Stage::kComplete)
    return absl::FailedPreconditionError("a robot has no day until teams are assigned");
  ASSIGN_OR_RETURN(std::string out, OpenGpx(plan, part, excerpt));
  const std::optional<Calendar> calendar = Calendar::Of(plan);
  std::map<std::tuple<int, int, int>, std::vector<PlanLeg>> days;
  for (const PlanLeg& leg : excerpt.legs) {
    if (leg.tour > 0) days[{leg.day, leg.team, leg.robot}].push_back(leg);
  }
  int number = 0;
  for (const auto& [owner, tours] : days) {
    RETURN_IF_ERROR(context.Check());
    const auto [day, team, robot] = owner;
    absl::StrAppend(&out, "<trk>",
                    Element("name", TitleOf({.team = team, .robot = robot, .day = day})),
                    "<number>", ++number, "</number>", Element("type", "day"), "\n<trkseg>\n");
    for (const PlanLeg& leg : WithRides(plan, tours)) AddPoints(*plan.network, calendar, leg, out);
    out += kTrackEnd;
  }
  return out + "</gpx>\n";
}

}  // namespace linecover
