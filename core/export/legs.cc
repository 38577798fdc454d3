#include "core/export/legs.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace linecover {
namespace {

void AddTours(const Plan& plan, int region, int team_number, std::vector<PlanLeg>& legs) {
  int number = 0;
  for (const Tour& tour : plan.regions[region].tours) {
    legs.push_back(
        {{team_number, region + 1, tour.robot + 1, ++number, NumbersOf(plan, region).day},
         tour.start_s,
         tour.steps,
         &tour});
  }
}

// Whether `number` is the one that is `wanted`, or any will do.
bool Matches(int wanted, int number) { return wanted == 0 || wanted == number; }

void CheckTourOfRegion(const Plan& plan, Part part, std::vector<Fault>& faults) {
  const Region& region = plan.regions[part.region - 1];
  if (part.tour < 0 || part.tour > std::ssize(region.tours)) {
    return faults.push_back(
        {"tour", absl::StrCat("there is no tour ", part.region, ".", part.tour, ": region ",
                              part.region, " has ", region.tours.size())});
  }
  if (!Matches(part.team, region.team + 1) || !Matches(part.day, region.day + 1) ||
      (part.tour > 0 && !Matches(part.robot, region.tours[part.tour - 1].robot + 1))) {
    faults.push_back(
        {"region", "is the work of another team, robot or day than the one asked for"});
  }
}

}  // namespace

Length PlanLeg::length() const {
  Length sum = 0;
  for (const Step& step : steps) sum += step.length;
  return sum;
}

double PlanLeg::duration_s() const {
  double sum = 0;
  for (const Step& step : steps) sum += step.duration_s;
  return sum;
}

int RobotNumbersOf(const Itinerary& team) {
  return team.start ? static_cast<int>(team.start->robots.size()) : team.robot_count;
}

int DayNumber(const Plan& plan, int day) { return plan.request.fleet.shift_s ? day + 1 : 0; }

Numbers NumbersOf(const Plan& plan, int region) {
  const Region& own = plan.regions[region];
  return {.team = own.team + 1, .region = region + 1, .day = DayNumber(plan, own.day)};
}

void CheckPart(const Plan& plan, Part part, std::vector<Fault>& faults) {
  if (part.day < 0 || part.day > plan.day_count()) {
    faults.push_back(
        {"day", absl::StrCat("is ", part.day, ", but the plan ends on day ", plan.day_count())});
  }
  if (part.team < 0 || part.team > plan.team_count()) {
    faults.push_back({"team", absl::StrCat("is ", part.team, ", but the plan has ",
                                           plan.team_count(), " teams")});
  }
  int most_robots = 0;
  for (int team = 1; team <= plan.team_count(); ++team) {
    if (!Matches(part.team, team)) continue;
    most_robots = std::max(most_robots, RobotNumbersOf(plan.teams[team - 1]));
  }
  if (part.robot < 0 || (most_robots > 0 && part.robot > most_robots)) {
    faults.push_back({"robot", absl::StrCat("there is no robot ", part.robot)});
  }
  if (part.region < 0 || part.region > std::ssize(plan.regions)) {
    faults.push_back({"region", absl::StrCat("is ", part.region, ", but the plan has ",
                                             plan.regions.size(), " regions")});
  } else if (part.region == 0) {
    if (part.tour != 0) faults.push_back({"tour", "needs the region that it is a tour of"});
  } else {
    CheckTourOfRegion(plan, part, faults);
  }
}

std::vector<PlanLeg> LegsOf(const Plan& plan, Part part) {
  std::vector<PlanLeg> legs;
  if (part.region != 0) {
    AddTours(plan, part.region - 1, plan.regions[part.region - 1].team + 1, legs);
  } else if (plan.stage != Stage::kComplete) {
    for (int region = 0; region < std::ssize(plan.regions); ++region) {
      AddTours(plan, region, 0, legs);
    }
  }
  int team = 0;
  for (const Itinerary& itinerary : plan.teams) {
    if (part.region != 0) break;
    team = team % plan.team_count() + 1;
    const Step* pause = itinerary.pause ? &*itinerary.pause : nullptr;
    for (size_t i = 0; i < itinerary.drives.size(); ++i) {
      const Drive& drive = itinerary.drives[i];
      const bool home = i >= itinerary.regions.size();
      if (pause != nullptr && (home || drive.start_s > itinerary.pause_start_s)) {
        legs.push_back({{.team = team, .day = DayNumber(plan, itinerary.day)},
                        itinerary.pause_start_s,
                        {std::exchange(pause, nullptr), 1}});
      }
      legs.push_back({{.team = team,
                       .region = home ? 0 : itinerary.regions[i] + 1,
                       .day = DayNumber(plan, itinerary.day)},
                      drive.start_s,
                      drive.steps});
      if (!home) AddTours(plan, itinerary.regions[i], team, legs);
    }
  }
  std::erase_if(legs, [&](const PlanLeg& leg) {
    return leg.steps.empty() || !Matches(part.team, leg.team) || !Matches(part.robot, leg.robot) ||
           !Matches(part.day, std::max(1, leg.day)) || !Matches(part.tour, leg.tour);
  });
  return legs;
}

Part WithOwners(const Plan& plan, Part part) {
  if (part.region == 0) return part;
  const Numbers numbers = NumbersOf(plan, part.region - 1);
  part.team = numbers.team;
  part.day = numbers.day;
  if (part.tour > 0) part.robot = plan.regions[part.region - 1].tours[part.tour - 1].robot + 1;
  return part;
}

absl::StatusOr<Excerpt> ExcerptOf(const Plan& plan, Part part) {
  std::vector<Fault> faults;
  CheckPart(plan, part, faults);
  RETURN_IF_ERROR(ToStatus(faults));
  if (part.only_tours()) RETURN_IF_ERROR(RequireSteps(plan));

  Excerpt excerpt;
  excerpt.legs = LegsOf(plan, part);
  std::vector<bool> used(plan.regions.size(), !part.only_tours());
  for (size_t index = 0; index < plan.regions.size(); ++index) {
    if (!Matches(part.region, static_cast<int>(index) + 1)) continue;
    used[index] = used[index] || part.region != 0;
    int number = 0;
    for (const Tour& tour : plan.regions[index].tours) {
      if (!Matches(part.tour, ++number) || !Matches(part.robot, tour.robot + 1)) continue;
      used[index] = true;
      if (tour.collect_region != kNone) used[tour.collect_region] = true;
    }
  }
  for (int index = 0; index < std::ssize(plan.regions); ++index) {
    const Region& region = plan.regions[index];
    if (Matches(part.team, region.team + 1) && Matches(part.day, region.day + 1) && used[index]) {
      excerpt.regions.push_back(index);
    }
  }
  part = WithOwners(plan, part);
  for (int team = 0; team < plan.team_count(); ++team) {
    const int index = std::max(0, part.day - 1) * plan.team_count() + team;
    if (Matches(part.team, team + 1) && part.robot <= RobotNumbersOf(plan.teams[index])) {
      excerpt.teams.push_back(index);
    }
  }
  if (part.whole()) excerpt.skipped = plan.skipped;
  return excerpt;
}

std::string TitleOf(const Numbers& numbers) {
  std::string title;
  const auto add = [&](const char* name, int number) {
    if (number > 0) absl::StrAppend(&title, title.empty() ? "" : ", ", name, " ", number);
  };
  add("day", numbers.day);
  add("team", numbers.team);
  add("region", numbers.region);
  add("robot", numbers.robot);
  add("tour", numbers.tour);
  if (!title.empty()) title[0] = absl::ascii_toupper(title[0]);
  return title;
}

std::string TitleOfPart(const Plan& plan, Part part) {
  part = WithOwners(plan, part);
  return TitleOf({part.team, part.region, part.robot, part.tour, part.day});
}

std::string LegTitleOf(const Numbers& numbers, const Tour* tour) {
  if (tour != nullptr && tour->collect_region != kNone)
    return absl::StrCat(TitleOf(numbers), ", to region ", tour->collect_region + 1);
  if (numbers.tour > 0) return TitleOf(numbers);
  return absl::StrCat(TitleOf({.team = numbers.team, .day = numbers.day}), ", drive ",
                      numbers.region > 0 ? absl::StrCat("to region ", numbers.region) : "home");
}

std::vector<Point> LineOf(const Network& network, const Step& step) {
  if (step.path) {
    std::vector<Point> line;
    for (const FlightPoint& point : *step.path) line.push_back(point.at);
    return line;
  }
  if (step.edge != kNone) return network.Line(step.edge, step.backward);
  return {network.position(step.from), network.position(step.to)};
}

std::vector<Waypoint> WaypointsOf(const Network& network, const PlanLeg& leg) {
  const VertexId first = leg.steps.front().from;
  std::vector<Waypoint> points = {{network.position(first), leg.start_s, 0, nullptr, first}};
  for (const Step& step : leg.steps) {
    const Waypoint start = points.back();
    const std::vector<Point> line = LineOf(network, step);
    const double line_m = line.size() > 2 ? LineLengthM(network.frame(), line) : 0;
    double done_m = 0;
    for (size_t i = 1; i + 1 < line.size(); ++i) {
      done_m += DistanceM(network.frame(), line[i - 1], line[i]);
      const double share = line_m > 0 ? done_m / line_m : 0;
      points.push_back(
          {line[i], start.time_s + (step.path ? (*step.path)[i].time_s : share * step.duration_s),
           start.distance + std::llround(share * static_cast<double>(step.length)), &step, kNone});
    }
    points.push_back({line.back(), start.time_s + step.duration_s, start.distance + step.length,
                      &step, step.to});
    for (size_t i = 0; HasHeights(step) && i < line.size(); ++i)
      points[points.size() - line.size() + i].height_m = (*step.path)[i].height_m;
  }
  return points;
}

bool HasHeights(const Plan& plan) {
  return std::ranges::any_of(plan.regions, [](const Region& region) {
    return std::ranges::any_of(region.tours, [](const Tour& tour) {
      return !tour.steps.empty() && HasHeights(tour.steps[0]);
    });
  });
}

std::vector<Zone> ZonesOf(const Plan& plan) {
  if (plan.request.fleet.travel != Travel::kStraight) return {};
  std::vector<Zone> zones = plan.request.scope.no_fly;
  for (const Polygon& area : plan.request.scope.closed.polygons)
    zones.push_back({area, "Closed area"});
  return zones;
}

absl::Status RequireSteps(const Plan& plan) {
  if (plan.stage != Stage::kPartitioned) return absl::OkStatus();
  return absl::FailedPreconditionError("the plan has only regions: plan its tours to get steps");
}

absl::Status RequireCoordinates(const Network& network) {
  if (network.frame() != Frame::kUnplaced) return absl::OkStatus();
  return absl::FailedPreconditionError("the graph has no coordinates, so it has no geometry");
}

absl::Status RequireGeographic(const Network& network, const char* format) {
  RETURN_IF_ERROR(RequireCoordinates(network));
  if (network.frame() == Frame::kGeographic) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat(format, " needs longitudes and latitudes, but the graph is planar: ",
                   "write waypoints, GeoJSON, SVG or HTML"));
}

}  // namespace linecover
