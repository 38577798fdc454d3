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
#include "core/export/orders/orders.h"
#include "core/export/style.h"
#include "core/export/zip.h"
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

// The legs of one <trk>.
struct GpxTrack {
  std::string name;
  const char* type = "";
  std::vector<PlanLeg> legs;
  std::string extensions = {};
};

struct TrackPoint {
  Point point;
  double time_s = 0;
  std::optional<Action> starts;  // What the robot does from here on, if that changes.
};

// With a tolerance, only the points that keep the track within it, and those where an action
// starts.
std::vector<TrackPoint> PointsOf(const Network& network, const GpxTrack& track,
                                 std::optional<double> tolerance_m) {
  std::vector<TrackPoint> all;
  for (const PlanLeg& leg : track.legs) {
    const std::vector<Waypoint> points = WaypointsOf(network, leg);
    Polyline run;
    for (size_t i = 0; i < points.size(); ++i) {
      const Step* next = i + 1 < points.size() ? points[i + 1].step : nullptr;
      const bool starts = next != nullptr && (i == 0 || next->action != points[i].step->action);
      all.push_back(
          {points[i].point, points[i].time_s, starts ? std::optional(next->action) : std::nullopt});
      run.push_back(points[i].point);
      if (!tolerance_m || i == 0 || (next != nullptr && !starts)) continue;
      size_t end = all.size() - run.size();
      const size_t first = end;
      for (const size_t kept : PointsToKeep(Frame::kGeographic, run, *tolerance_m))
        all[end++] = all[first + kept];
      all.resize(end);
      run = {points[i].point};
    }
  }
  return all;
}

class TrackWriter {
 public:
  TrackWriter(const Plan& plan, const GpxOptions& options)
      : network_(*plan.network), calendar_(Calendar::Of(plan)), options_(options) {}

  void Add(const GpxTrack& track, std::string& out) {
    std::vector<TrackPoint> points = PointsOf(network_, track, std::nullopt);
    const size_t most = options_.max_points.value_or(points.size());
    if (points.size() > most) points = PointsOf(network_, track, options_.tolerance_m);
    // Each part starts at the point where the last one ends.
    const size_t parts = (points.size() + most - 3) / (most - 1);
    for (size_t part = 0; part < parts; ++part) {
      const std::string of = parts > 1 ? absl::StrCat(" (", part + 1, "/", parts, ")") : "";
      absl::StrAppend(&out, "<trk>", Element("name", track.name + of), "<number>", ++number_,
                      "</number>", Element("type", track.type), "\n", track.extensions,
                      "<trkseg>\n");
      for (size_t i = part * (most - 1); i < std::min(points.size(), part * (most - 1) + most); ++i)
        AddPoint(points[i], track.legs[0].day_index(), out);
      out += "</trkseg></trk>\n";
    }
  }

 private:
  void AddPoint(const TrackPoint& point, int day, std::string& out) const {
    std::string content;
    if (calendar_) {
      const absl::Time time = calendar_->At(day, point.time_s) + absl::Microseconds(500);
      content =
          Element("time", absl::FormatTime("%E4Y-%m-%dT%H:%M:%E3SZ", time, absl::UTCTimeZone()));
    }
    if (point.starts) content += Element("type", NameOf(*point.starts));
    absl::StrAppend(&out, "<trkpt ", Position(point.point),
                    content.empty() ? "/>\n" : ">" + content + "</trkpt>\n");
  }

  const Network& network_;
  const std::optional<Calendar> calendar_;
  const GpxOptions& options_;
  int number_ = 0;
};

GpxTrack TrackOf(const PlanLeg& leg) {
  std::string out = "<extensions>";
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
  return {LegTitleOf(leg, leg.as_tour),
          leg.tour > 0 ? "tour" : "drive",
          {leg},
          out + "</extensions>\n"};
}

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

std::vector<GpxTrack> RobotDaysOf(const Plan& plan, const Excerpt& excerpt) {
  std::map<std::tuple<int, int, int>, std::vector<PlanLeg>> days;
  for (const PlanLeg& leg : excerpt.legs) {
    if (leg.tour > 0) days[{leg.day, leg.team, leg.robot}].push_back(leg);
  }
  std::vector<GpxTrack> tracks;
  for (const auto& [owner, tours] : days) {
    const auto [day, team, robot] = owner;
    tracks.push_back(
        {TitleOf({.team = team, .robot = robot, .day = day}), "day", WithRides(plan, tours)});
  }
  return tracks;
}

std::vector<GpxTrack> DriverDaysOf(const Excerpt& excerpt) {
  std::vector<GpxTrack> tracks;
  for (const PlanLeg& leg : excerpt.legs) {
    if (leg.tour > 0) continue;
    if (tracks.empty() || tracks.back().legs[0].team != leg.team ||
        tracks.back().legs[0].day != leg.day)
      tracks.push_back({TitleOf({.team = leg.team, .day = leg.day}) + ", driver", "driver", {}});
    tracks.back().legs.push_back(leg);
  }
  return tracks;
}

// With the bases and depots of the part.
absl::StatusOr<std::string> GpxFile(
    const Plan& plan, Part part, absl::FunctionRef<std::vector<GpxTrack>(const Excerpt&)> tracks_of,
    const GpxOptions& options, const Context& context) {
  const Network& network = *plan.network;
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(plan, part));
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
  TrackWriter writer(plan, options);
  for (const GpxTrack& track : tracks_of(excerpt)) {
    RETURN_IF_ERROR(context.Check());
    writer.Add(track, out);
  }
  return out + "</gpx>\n";
}

std::vector<GpxTrack> EachLegOf(const Excerpt& excerpt) {
  std::vector<GpxTrack> tracks(excerpt.legs.size());
  std::ranges::transform(excerpt.legs, tracks.begin(), TrackOf);
  return tracks;
}

absl::StatusOr<std::string> GpxDays(const Plan& plan, Part part, bool with_drivers,
                                    const GpxOptions& options, const Context& context) {
  RETURN_IF_ERROR(ExcerptOf(plan, part).status());
  if (part.region != 0) return ToStatus({{"one_track", "is a robot's whole day, not a region's"}});
  if (plan.stage != Stage::kComplete)
    return absl::FailedPreconditionError("a robot has no day until teams are assigned");
  const auto days = [&](const Excerpt& excerpt) {
    std::vector<GpxTrack> tracks = RobotDaysOf(plan, excerpt);
    if (with_drivers) std::ranges::move(DriverDaysOf(excerpt), std::back_inserter(tracks));
    return tracks;
  };
  return GpxFile(plan, part, days, options, context);
}

absl::StatusOr<std::string> GpxZip(const Plan& plan, Part part, const GpxOptions& options,
                                   const Context& context) {
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(plan, part));
  RETURN_IF_ERROR(RequireSteps(plan));
  ZipWriter zip;
  for (const PlanLeg& leg : excerpt.legs) {
    if (leg.tour == 0) continue;
    ASSIGN_OR_RETURN(const std::string file, GpxFile(plan, {.region = leg.region, .tour = leg.tour},
                                                     EachLegOf, options, context));
    RETURN_IF_ERROR(zip.Add(FileNameOf(leg) + ".gpx", file));
  }
  for (const GpxTrack& track : DriverDaysOf(excerpt)) {
    const PlanLeg& leg = track.legs[0];
    ASSIGN_OR_RETURN(const std::string file, GpxFile(plan, {.team = leg.team, .day = leg.day},
                                                     DriverDaysOf, options, context));
    RETURN_IF_ERROR(zip.Add(FileNameOf(leg) + ".gpx", file));
  }
  return std::move(zip).Finish();
}

}  // namespace

void CheckGpxOptions(const GpxOptions& options, std::vector<Fault>& faults) {
  constexpr int kMostPoints = 10'000'000;
  if (const int most = options.max_points.value_or(2); most < 2 || most > kMostPoints)
    faults.push_back({"max_points", OutOfRange(most, 2, kMostPoints)});
}

absl::StatusOr<std::string> WriteGpx(const Plan& plan, Part part, const Context& context) {
  return WriteGpxTracks(plan, part, {}, context);
}

absl::StatusOr<std::string> WriteGpxDays(const Plan& plan, Part part, const Context& context) {
  return GpxDays(plan, part, /*with_drivers=*/false, {}, context);
}

absl::StatusOr<std::string> WriteGpxTracks(const Plan& plan, Part part, const GpxOptions& options,
                                           const Context& context) {
  std::vector<Fault> faults;
  CheckGpxOptions(options, faults);
  CheckOrderOptions({.tolerance_m = options.tolerance_m}, faults);
  if (options.zip && options.one_track) faults.push_back({"one_track", "is not for a .zip"});
  RETURN_IF_ERROR(ToStatus(faults));
  if (options.zip) return GpxZip(plan, part, options, context);
  if (options.one_track) return GpxDays(plan, part, /*with_drivers=*/true, options, context);
  return GpxFile(plan, part, EachLegOf, options, context);
}

}  // namespace linecover
