#pragma once

// One reading order for a plan's steps, and one way to pick a part of them, shared by the exports
// and the API.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/fault.h"
#include "core/export/part.h"
#include "core/model/plan.h"

namespace linecover {

// What something in a plan belongs to. Each counts from 1, and is 0 where it does not apply.
struct Numbers {
  int team = 0;    // 0 until teams are assigned.
  int region = 0;  // For a drive, where it leads: 0 on the way home.
  int robot = 0;   // 0 for a drive.
  int tour = 0;    // Within its region. 0 for a drive.
  int day = 0;     // 0 without a shift.

  // As a Calendar takes it.
  int day_index() const { return day > 0 ? day - 1 : 0; }
};

// A tour, a drive, or a transport robot's break.
struct PlanLeg : Numbers {
  double start_s = 0;             // From the start of its day.
  std::span<const Step> steps;    // Into the plan, which must outlive it. Never empty.
  const Tour* as_tour = nullptr;  // Likewise. None for a drive.

  Length length() const;
  double duration_s() const;
};

// How far a team's robots are numbered. In a re-plan, that includes those that are out of action.
int RobotNumbersOf(const Itinerary& team);

// A day as Numbers have it, from its position.
int DayNumber(const Plan& plan, int day);
// Of a region, by its position.
Numbers NumbersOf(const Plan& plan, int region);

// Adds a fault at "team", "robot", "day", "region" or "tour" if the plan has no such one.
void CheckPart(const Plan& plan, Part part, std::vector<Fault>& faults);

// Day by day and team by team: the drive to a region, its tours, the next drive, and last the drive
// home. Until teams are assigned, the tours region by region. O(tours).
std::vector<PlanLeg> LegsOf(const Plan& plan, Part part = {});

// A checked part, with the team, day and robot that its region and tour imply.
Part WithOwners(const Plan& plan, Part part);

// What a file for one part of a plan holds.
struct Excerpt {
  std::vector<PlanLeg> legs;
  std::vector<int> regions;              // Where the part works, as ascending indices.
  std::vector<int> teams;                // Whose work it is: their itineraries on its first day.
  std::span<const SkippedEdge> skipped;  // They are nobody's, so only the whole has them.
};

// INVALID_ARGUMENT as CheckPart has it, or FAILED_PRECONDITION for a robot before the tours stage.
absl::StatusOr<Excerpt> ExcerptOf(const Plan& plan, Part part);

// Such as "Team 1, region 3, robot 2, tour 4". Empty if no number applies.
std::string TitleOf(const Numbers& numbers);
std::string TitleOfPart(const Plan& plan, Part part);
// As above for a tour, with ", to region 5" if it is collected there. For a drive, such as "Team 1,
// drive to region 3" or "Team 1, drive home".
std::string LegTitleOf(const Numbers& numbers, const Tour* tour = nullptr);

// The points of a step in the order of travel, with both ends. The network needs coordinates.
std::vector<Point> LineOf(const Network& network, const Step& step);

// A point that a robot passes.
struct Waypoint {
  Point point;
  double time_s = 0;
  Length distance = 0;                  // From the start of the leg.
  const Step* step = nullptr;           // The step that leads here. None for the first point.
  VertexId vertex = kNone;              // None between the ends of an edge.
  std::optional<double> height_m = {};  // If it is planned.
};

// The points of a leg in order. Within a step the pace is even, unless it is flown. The network
// needs coordinates.
std::vector<Waypoint> WaypointsOf(const Network& network, const PlanLeg& leg);

// Whether its drones' heights are planned.
bool HasHeights(const Plan& plan);
// The areas that its drones keep out of: the no-fly zones, and then the closed areas.
std::vector<Zone> ZonesOf(const Plan& plan);

// OK, or FAILED_PRECONDITION with what to do about it.
absl::Status RequireSteps(const Plan& plan);
absl::Status RequireCoordinates(const Network& network);
absl::Status RequireGeographic(const Network& network, const char* format);

}  // namespace linecover
