#include "core/export/page/data.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/export/colours.h"
#include "core/export/legs.h"
#include "core/export/markup.h"
#include "core/export/page/flights_data.h"
#include "core/export/page/priorities_data.h"
#include "core/export/page/sheets_data.h"
#include "core/export/sheet.h"
#include "core/export/style.h"
#include "core/model/calendar.h"
#include "core/model/job.h"

namespace linecover {
namespace {

using Json = nlohmann::json;
using Integers = std::vector<int64_t>;

// As in source maps: the sign goes into the lowest bit, and each digit of base 64 holds five bits,
// the lowest first, and whether more follow. That is under half as long as JSON's own numbers.
std::string Packed(const Integers& numbers) {
  static constexpr char kDigits[] =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (const int64_t number : numbers) {
    int64_t rest = 2 * std::abs(number) + (number < 0 ? 1 : 0);
    for (; rest >= 32; rest /= 32) text += kDigits[32 + rest % 32];
    text += kDigits[rest];
  }
  return text;
}

// 1 if the step covers the kerb to its right, -1 for that to its left, and else 0.
int SideOf(const Step& step) {
  const Kerb kerb = step.backward ? Opposite(step.kerb) : step.kerb;
  return kerb == Kerb::kRight ? 1 : (kerb == Kerb::kLeft ? -1 : 0);
}

// Writes places as whole units of the sheet. Without one, they are null and lines are empty.
class Plotter {
 public:
  Plotter(const Plan& plan, Part part, const Excerpt& excerpt) : network_(*plan.network) {
    if (network_.frame() == Frame::kUnplaced) return;
    sheet_.emplace(plan, part, excerpt);
    constexpr double kUnitsAcross = 400'000;
    unit_m_ = std::min(1.0, std::max(sheet_->size().x, sheet_->size().y) / kUnitsAcross);
  }

  Json Vertex(VertexId id) const {
    return sheet_ ? Json(Changes({network_.position(id)})) : Json();
  }

  std::string EdgeLine(EdgeId id) const { return sheet_ ? Line(network_.Line(id)) : ""; }

  // Adds the way of `leg`, and when it is where.
  void Trace(const PlanLeg& leg, Json& out) const {
    constexpr double kTicksInLeg = 100'000;
    const double tick_s = std::clamp(leg.duration_s() / kTicksInLeg, 1e-3, 1.0);
    Polyline line;
    Integers ticks;
    Integers kerbs;
    int64_t last = 0;
    for (const Waypoint& at : sheet_ ? WaypointsOf(network_, leg) : std::vector<Waypoint>()) {
      line.push_back(at.point);
      const int64_t tick = std::llround((at.time_s - leg.start_s) / tick_s);
      const bool cover = at.step != nullptr && at.step->action == Action::kCover;
      ticks.push_back(2 * (tick - std::exchange(last, tick)) + (cover ? 1 : 0));
      kerbs.push_back(cover ? SideOf(*at.step) : 0);
    }
    out["line"] = Line(line);
    out["ticks"] = Packed(ticks);
    out["tickS"] = tick_s;
    if (std::ranges::count(kerbs, 0) < std::ssize(kerbs)) out["kerbs"] = Packed(kerbs);
  }

  Json Map(const Plan& plan, const Excerpt& excerpt, const std::optional<Tiles>& tiles) const {
    if (!sheet_) return nullptr;
    Json map;
    map["unitM"] = unit_m_;
    map["cornerM"] = std::vector{sheet_->corner().x, sheet_->corner().y};
    map["size"] = std::vector{sheet_->size().x / unit_m_, sheet_->size().y / unit_m_};
    map["geographic"] = network_.frame() == Frame::kGeographic;
    map["yDown"] = HasYDown(network_);
    map["groundScale"] = sheet_->ground_scale();
    map["credit"] = CreditOf(network_);
    const Sheet::Surroundings surroundings = sheet_->SurroundingsOf(plan, excerpt);
    map["done"] = Lines(surroundings.done);
    map["other"] = Lines(surroundings.other);
    map["zones"] = Json::array();
    for (Zone& zone : ZonesOf(plan)) {
      for (Polyline& ring : zone.area) ring.push_back(Point(ring[0]));
      map["zones"].push_back({{"name", zone.name}, {"rings", Lines(zone.area)}});
    }
    if (const Backdrop& image = network_.backdrop(); !image.png.empty()) {
      map["backdrop"]["address"] = PngAddress(image.png);
      map["backdrop"]["corners"] = Line({image.top_left, image.top_right, image.bottom_left});
    }
    if (tiles) {
      map["tiles"]["urlTemplate"] = tiles->url_template;
      map["tiles"]["attribution"] = tiles->attribution;
    }
    return map;
  }

 private:
  // x and y in turn, each as the change from the last point.
  Integers Changes(const Polyline& line) const {
    Integers changes;
    int64_t last_x = 0;
    int64_t last_y = 0;
    for (const Point point : line) {
      const Point at = sheet_->Place(point);
      const int64_t x = std::llround(at.x / unit_m_);
      const int64_t y = std::llround(at.y / unit_m_);
      changes.push_back(x - std::exchange(last_x, x));
      changes.push_back(y - std::exchange(last_y, y));
    }
    return changes;
  }

  std::string Line(const Polyline& line) const { return Packed(Changes(line)); }

  Json Lines(const std::vector<Polyline>& lines) const {
    Json out = Json::array();
    for (const Polyline& line : lines) out.push_back(Line(line));
    return out;
  }

  const Network& network_;
  std::optional<Sheet> sheet_;
  double unit_m_ = 1;
};

Json MetricsData(const Plan& plan) {
  const Metrics& metrics = plan.metrics;
  Json out;
  out["missionTimeS"] = metrics.mission_time_s;
  out["lowerBoundS"] = metrics.lower_bound_s;
  out["totalDistanceM"] = ToMetres(metrics.total_distance);
  out["distanceLowerBoundM"] = ToMetres(metrics.distance_lower_bound);
  out["coverDistanceM"] = ToMetres(metrics.cover_distance);
  out["driveDistanceM"] = ToMetres(metrics.drive_distance);
  out["skippedLengthM"] = ToMetres(metrics.skipped_length);
  out["skippedCount"] = plan.skipped.size();
  out["regionCount"] = plan.regions.size();
  out["tourCount"] = metrics.tour_count;
  out["teamCount"] = plan.team_count();
  out["dayCount"] = plan.request.fleet.shift_s ? plan.day_count() : 0;
  out["openTourCount"] = metrics.open_tour_count;
  out["longestWaitS"] = metrics.longest_wait_s;
  int robots = 0;
  for (const Itinerary& team : plan.teams) robots += team.day == 0 ? team.robot_count : 0;
  out["robotCount"] = robots;
  out["utilisation"] = metrics.utilisation;
  out["regionRsd"] = metrics.region_rsd;
  return out;
}

// The page has one clock: the mission's.
double DayStart(const Plan& plan, int day_number) {
  return day_number > 1
             ? plan.teams[static_cast<size_t>(day_number - 1) * plan.team_count()].day_start_s
             : 0;
}

Json RegionData(const Plan& plan, int index, const Plotter& plotter) {
  const Region& region = plan.regions[index];
  Json out;
  out["number"] = index + 1;
  out["team"] = region.team + 1;
  out["depotId"] = plan.network->vertex_name(region.depot);
  out["depot"] = plotter.Vertex(region.depot);
  out["lengthM"] = ToMetres(region.length);
  out["day"] = DayNumber(plan, region.day);
  out["arrivalS"] = DayStart(plan, region.day + 1) + region.arrival_s;
  out["durationS"] = region.duration_s;
  Json& lines = out["lines"] = Json::array();
  if (plan.stage == Stage::kPartitioned) {
    for (const EdgeId edge : region.edges) lines.push_back(plotter.EdgeLine(edge));
  }
  return out;
}

Json LegData(const PlanLeg& leg, double day_start_s, const Plotter& plotter) {
  Length cover = 0;
  for (const Step& step : leg.steps) cover += step.action == Action::kCover ? step.length : 0;
  Json out;
  out["team"] = leg.team;
  out["region"] = leg.region;
  out["robot"] = leg.robot;
  out["tour"] = leg.tour;
  out["day"] = leg.day;
  const bool rests = leg.tour == 0 && leg.steps[0].action == Action::kBreak;
  out["title"] = rests ? TitleOf(leg) + ", break" : LegTitleOf(leg, leg.as_tour);
  out["startS"] = day_start_s + leg.start_s;
  out["endS"] = day_start_s + leg.start_s + leg.duration_s();
  out["lengthM"] = ToMetres(leg.length());
  out["coverM"] = ToMetres(cover);
  double clock_s = day_start_s + leg.start_s;
  for (const Step& step : leg.steps) {
    const double start_s = std::exchange(clock_s, clock_s + step.duration_s);
    if (IsPause(step.action)) {
      out["pauses"].push_back(
          {{"action", NameOf(step.action)}, {"startS", start_s}, {"endS", clock_s}});
    }
  }
  if (const Tour* tour = leg.as_tour) {
    out["battery"] = {{"start", tour->start_charge},
                      {"end", tour->end_charge},
                      {"chargingStartS", day_start_s + tour->charging_start_s},
                      {"chargingS", tour->charging_s}};
    out["resumed"] = tour->resumed;
    out["collectRegion"] = tour->collect_region + 1;
    out["waitS"] = tour->wait_s;
  }
  plotter.Trace(leg, out);
  return out;
}

// Of a robot that is not on board.
Json AwayData(const Network& network, const RobotStart& robot, Numbers numbers,
              const Plotter& plotter) {
  Json out;
  out["robot"] = numbers.robot;
  out["status"] = robot.status == RobotStatus::kOut
                      ? "out"
                      : (robot.status == RobotStatus::kLost ? "lost" : "stranded");
  if (robot.vertex == kNone) return out;
  out["vertexId"] = network.vertex_name(robot.vertex);
  out["place"] = plotter.Vertex(robot.vertex);
  if (const std::optional<Step>& step = robot.last_step; step && step->to == robot.vertex) {
    out["lastStep"] = LegData({numbers, robot.start_s - step->duration_s, {&*step, 1}}, 0, plotter);
  }
  return out;
}

Json TeamData(const Plan& plan, int index, Part part, const Plotter& plotter) {
  const Itinerary& team = plan.teams[index];
  Json out;
  out["number"] = index % plan.team_count() + 1;
  out["robotCount"] = RobotNumbersOf(team);
  out["baseId"] = plan.network->vertex_name(team.base);
  out["base"] = plotter.Vertex(team.base);
  Json& away = out["away"] = Json::array();
  if (!team.start) return out;
  Numbers numbers = {.team = index % plan.team_count() + 1};
  for (const RobotStart& robot : team.start->robots) {
    ++numbers.robot;
    if (robot.status != RobotStatus::kAboard && (part.robot == 0 || part.robot == numbers.robot)) {
      away.push_back(AwayData(*plan.network, robot, numbers, plotter));
    }
  }
  return out;
}

Json FleetData(const Plan& plan) {
  const Fleet& fleet = plan.request.fleet;
  Json out;
  for (const TeamFigures& team : FiguresOfTeams(plan.network, plan.request)) {
    Json& figures = out["teams"].emplace_back();
    figures["rangeM"] = team.range_m;
    figures["speedMps"] = team.speed_mps;
    figures["travelSpeedMps"] = team.travel_speed_mps;
    figures["transportSpeedMps"] = team.transport_speed_mps;
  }
  out["drones"] = fleet.travel == Travel::kStraight;
  out["noCarrier"] = fleet.no_carrier;
  out["setupS"] = fleet.setup_s;
  out["rechargeS"] = fleet.recharge_s;
  out["chargeTimeS"] = fleet.charge_time_s;
  out["shiftS"] = fleet.shift_s.value_or(0);
  if (const std::optional<Break>& rest = fleet.daily_break) {
    out["break"] = {
        {"lengthS", rest->length_s}, {"earliestS", rest->earliest_s}, {"latestS", rest->latest_s}};
  }
  out["dropAndCollect"] = fleet.drop_and_collect;
  out["windMps"] = fleet.wind.value_or(Wind()).speed_mps;
  out["windDegrees"] = fleet.wind.value_or(Wind()).from_degrees;
  return out;
}

Json CalendarData(const Plan& plan) {
  const std::optional<Calendar> calendar = Calendar::Of(plan);
  if (!calendar) return nullptr;
  const auto seconds = [](absl::Time time) {
    return absl::ToDoubleSeconds(time - absl::UnixEpoch());
  };
  Json out;
  out["zone"] = calendar->zone_name();
  for (int day = 0; day < plan.day_count(); ++day)
    out["dayStartsS"].push_back(seconds(calendar->At(day, 0)));
  const absl::TimeZone& zone = calendar->zone();
  const absl::Time end = calendar->At(plan.day_count() - 1, plan.metrics.mission_time_s);
  constexpr size_t kMostOffsets = 1000;
  absl::TimeZone::CivilTransition change;
  for (absl::Time time = calendar->At(0, 0); time <= end && out["offsets"].size() < kMostOffsets;
       time = zone.At(change.to).trans) {
    out["offsets"].push_back(std::array<double, 2>{seconds(time), 1.0 * zone.At(time).offset});
    if (!zone.NextTransition(time, &change)) break;
  }
  return out;
}

Json SkippedData(const Network& network, const SkippedEdge& skipped, const Plotter& plotter,
                 Phrasebook& streets) {
  Json out;
  out["street"] = streets.NumberOf(network.street_name(skipped.edge));
  out["id"] = network.edge_name(skipped.edge);
  out["reason"] = Describe(skipped.reason);
  out["lengthM"] = ToMetres(network.edge(skipped.edge).length);
  out["line"] = plotter.EdgeLine(skipped.edge);
  return out;
}

}  // namespace

absl::StatusOr<std::string> PageData(const Plan& plan, Part part, const std::optional<Tiles>& tiles,
                                     const Caption& caption, const Context& context) {
  ASSIGN_OR_RETURN(const Excerpt excerpt, ExcerptOf(plan, part));
  part = WithOwners(plan, part);
  const Plotter plotter(plan, part, excerpt);
  const std::vector<std::string> colours = ColourRegions(plan);
  Json data;
  data["stage"] = plan.stage == Stage::kComplete
                      ? "complete"
                      : (plan.stage == Stage::kToured ? "toured" : "partitioned");
  data["replanned"] = !plan.done.empty() || (!plan.teams.empty() && plan.teams.front().start);
  data["baseWarning"] = plan.base_warning ? plan.base_warning->description : "";
  data["violations"] = Json::array();
  for (const Violation& violation : plan.violations)
    data["violations"].push_back(violation.description);
  data["part"]["team"] = part.team;
  data["part"]["robot"] = part.robot;
  data["part"]["day"] = part.day;
  data["part"]["region"] = part.region;
  data["part"]["tour"] = part.tour;
  data["planId"] = caption.plan_id;
  data["graphId"] = caption.graph_id;
  data["mapName"] = caption.map_name;
  data["fleet"] = FleetData(plan);
  data["flights"] = FlightsData(plan, excerpt);
  data["calendar"] = CalendarData(plan);
  data["dayStartsS"] = Json::array();
  for (int day = 1; day <= DayNumber(plan, plan.day_count() - 1); ++day)
    data["dayStartsS"].push_back(DayStart(plan, day));
  data["priorities"] = PrioritiesData(plan);
  data["palette"] = kPalette;
  data["teamColours"] = ColourTeams(plan);
  data["robotColours"] = ColourRobots(plan);
  data["metrics"] = MetricsData(plan);
  data["map"] = plotter.Map(plan, excerpt, tiles);
  for (const char* list : {"teams", "regions", "legs", "sheets", "skipped"})
    data[list] = Json::array();
  for (const int team : excerpt.teams) data["teams"].push_back(TeamData(plan, team, part, plotter));
  for (const int region : excerpt.regions) {
    RETURN_IF_ERROR(context.Check());
    data["regions"].emplace_back(RegionData(plan, region, plotter))["colour"] = colours[region];
  }
  for (const PlanLeg& leg : excerpt.legs) {
    RETURN_IF_ERROR(context.Check());
    data["legs"].push_back(LegData(leg, DayStart(plan, leg.day), plotter));
  }
  Phrasebook words;
  Phrasebook streets;
  const Junctions junctions(plan);
  for (const CueSheet& sheet : SheetsOf(plan, part)) {
    RETURN_IF_ERROR(context.Check());
    data["sheets"].push_back(SheetData(plan, junctions, sheet, words, streets));
  }
  for (const SkippedEdge& skipped : excerpt.skipped) {
    RETURN_IF_ERROR(context.Check());
    data["skipped"].push_back(SkippedData(*plan.network, skipped, plotter, streets));
  }
  std::set<int> done;
  for (const Pass& pass : plan.done)
    done.insert(streets.NumberOf(plan.network->street_name(pass.edge)));
  data["doneStreets"] = done;
  data["words"] = words.texts();
  data["streets"] = streets.texts();
  return data.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace linecover
